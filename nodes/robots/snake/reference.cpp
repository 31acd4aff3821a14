#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/planning/swarm.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// The swarm alone (planning/swarm.hpp). It allocates, so give it a latency.
struct ReferenceNode {
  kg::Input<kg::Values> target{"target", "where the path ends", kg::unit("m")};
  WorldInput world;
  kg::Output<kg::Values> reference{"reference", "one point more than there are links; not safe",
                                   kg::unit("m")};
  ArmParam arm_param;
  RulesParams rules_params;
  kg::Param<std::uint32_t> attempt{"attempt", "with the run's seed, picks the random numbers",
                                   kg::defaults_to(0)};
  Arm arm;
  Rules rules;
  std::uint64_t seed = 0;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    rules = rules_params.read(setup, arm);
    seed = setup.seed();
    setup.expect_length(target, arm.dimensions());
    setup.set_length(reference, points_length(arm));
  }

  void step(kg::Tick tick) const {
    const Vec3 end = point_at(arm, *target, 0);
    if (!is_sound(*world) || !is_sound(std::array{Obstacle::sphere(end, 0)})) {
      tick.warn("its target or an obstacle is not finite, or is more than 1 km away");
      return;
    }
    publish_points(arm, find_reference({arm, *world, rules}, end, seed, *attempt), reference);
  }
};

KINEGRAPH_NODE(ReferenceNode, "snake.reference",
               "A rough path for a snake arm's tip, by particle swarm and bee colony");

}  // namespace snake
