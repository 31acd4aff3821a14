#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/paths.hpp"

namespace snake {

/// The whole planner (planning/planning.hpp). Give it a rate and a latency. It plans when its
/// target or world has changed, and publishes its latest answer at every step, so a search that
/// outlasts the latency of a paced run only delays the plan.
struct PlannerNode {
  kg::Input<kg::Values> target{"target", "where the tip should go", kg::unit("m")};
  WorldInput world;
  AnswerOutputs outputs;
  kg::Output<kg::Values> reference{"reference", "the rough path that led to the plan",
                                   kg::unit("m")};
  kg::Output<std::uint32_t> attempts_used{"attempts", "the references that the swarm drew"};

  ArmParam arm_param;
  RulesParams rules_params;
  kg::Param<std::uint32_t> attempts{"attempts", "the most references that the swarm may draw",
                                    kg::between(0, 100), kg::defaults_to(10)};
  kg::Param<std::size_t> lattice_width{
      "lattice_width", "the routes that the last search keeps at each link; 0 leaves it out",
      kg::between(0, 20000), kg::defaults_to(2000)};
  kg::Param<std::optional<double>> spare{
      "spare", "the clearance to add to the margin where there is room; one margin if left out",
      kg::unit("m"), kg::between(0, 1)};
  kg::Param<std::vector<std::vector<double>>> via{
      "via", "waypoints between start and target, to try as the first reference", kg::unit("m"),
      kg::between(-world_extent, world_extent), kg::defaults_to_json("[]")};
  kg::StateArray<Vec3> path{"path", "the reference; its last point repeats"};

  Arm arm;
  Rules rules;
  std::vector<Vec3> waypoints;
  std::uint64_t seed = 0;

  struct State {
    Vec3 target{};
    kg::Time world_time = 0;
    Route route{0};
    Route last_found{};
    Finding finding = Finding::search_failed;
    std::uint32_t attempts = 0;
    bool planned = false;
  };

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    rules = rules_params.read(setup, arm);
    seed = setup.seed();
    if (via->size() > ReferenceInput::most) {
      setup.fail(via, "there may be at most " + std::to_string(ReferenceInput::most));
    }
    for (std::size_t i = 0; i < via->size(); ++i) {
      waypoints.push_back(
          read_point(setup, via, "via[" + std::to_string(i) + "]", via[i], arm.dimensions()));
    }
    path.resize(std::max(arm.links + 1, waypoints.size() + 2));
    setup.expect_length(target, arm.dimensions());
    setup.set_length(reference, path.size() * arm.dimensions());
    outputs.configure(setup, arm);
  }

  void step(State& state, kg::Tick tick) const {
    const Vec3 wanted = point_at(arm, *target, 0);
    if (!state.planned || wanted != state.target || world.published() != state.world_time) {
      replan(state, wanted);
      if (state.finding != Finding::found) {
        tick.warn(explain(state.finding));
      }
    }
    outputs.publish(arm, state.finding, state.route);
    publish_points(arm, *path, reference);
    attempts_used.publish(state.attempts);
  }

  void replan(State& state, const Vec3& wanted) const {
    Hints hints{state.last_found, {}};
    if (!waypoints.empty()) {
      hints.reference.assign(1, Vec3{});
      hints.reference.insert(hints.reference.end(), waypoints.begin(), waypoints.end());
      hints.reference.push_back(wanted);
    }
    const Effort effort{seed, *attempts, *lattice_width, spare->value_or(rules.margin)};
    const Answer answer = plan({arm, *world, rules}, wanted, effort, hints);
    const Route& kept = answer.finding == Finding::found ? answer.route : hints.previous;
    state = {wanted, world.published(), answer.route, kept, answer.finding, answer.attempts, true};
    std::fill(std::copy(answer.reference.begin(), answer.reference.end(), path.begin()), path.end(),
              answer.reference.empty() ? Vec3{} : answer.reference.back());
  }
};

KINEGRAPH_NODE(PlannerNode, "snake.planner",
               "Plans a snake arm's way to a target without contact, or says why it cannot");

}  // namespace snake
