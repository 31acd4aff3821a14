#include <kinegraph/node.hpp>

#include "nodes/robots/crane/guard.hpp"
#include "nodes/robots/crane/scene_params.hpp"
#include "nodes/robots/crane/steering.hpp"

namespace crane {

/// For each new target, draws the ninth-order curve from the plan in force to rest at the target
/// (curve.hpp), and follows it if the guard accepts it (guard.hpp). If not, the old plan runs on.
struct Planner {
  kg::Input<Vec2> target{"target", "where to come to rest; each sample is a replan", kg::unit("m"),
                         kg::optional};
  Restart restart;
  kg::Output<Motion> plan{"plan", "how the payload should move"};
  kg::Output<bool> refused{"refused", "at each replan, whether the guard turned it down"};
  kg::Output<std::array<Vec2, 9>> path{
      "path", "at each replan, points along the rest of the plan in force", kg::unit("m")};

  kg::Param<double> horizon{"horizon", "the time to reach a target", kg::unit("s"), kg::positive};
  kg::Param<double> gravity{"gravity", "g, which sets the cable's lean", kg::unit("m/s^2"),
                            kg::positive, kg::defaults_to(default_gravity)};
  SceneParams scene_params;
  Scene scene;

  struct State {
    Trajectory trajectory;
    kg::Time accepted_at = 0;
    bool running = false;
  };

  void configure(kg::Setup setup) { scene = scene_params.read(setup); }

  void on_arm(State& state) const { state.running = false; }

  void step(State& state, kg::Tick tick) const {
    if (!state.running || !tick.armed()) {
      begin(state, tick);  // A target of this instant was drawn from the old plan: leave it.
      return;
    }
    const Motion motion = state.trajectory.at(kg::seconds(tick.now - state.accepted_at));
    plan.publish(motion);
    if (target.fresh()) {
      const Curve candidate = curve_to_rest(motion, *target, *horizon);
      const bool safe = Guard::accepts(scene, *gravity, candidate);
      if (safe) {
        state.trajectory = Trajectory(candidate);
        state.accepted_at = tick.now;
      }
      refused.publish(!safe);
      state.trajectory.sample(kg::seconds(tick.now - state.accepted_at), path.write());
    }
  }

  void begin(State& state, const kg::Tick& tick) const {
    if (!restart.usable(tick)) {
      return;
    }
    const Vec2& point = *restart.point;
    state = {Trajectory(point), tick.now, scene.clearance(point) > 0};
    plan.publish({.position = point});
    path.write().fill(point);
    if (!state.running && tick.armed()) {
      tick.trip("the payload is measured inside an obstacle: move it out, or check the encoders");
    }
  }
};

KINEGRAPH_NODE(Planner, "crane.planner",
               "Plans a smooth motion to each target, and follows only those that are safe");

}  // namespace crane
