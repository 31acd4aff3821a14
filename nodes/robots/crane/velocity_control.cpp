#include <kinegraph/node.hpp>

#include "nodes/robots/crane/scene_params.hpp"
#include "nodes/robots/crane/steering.hpp"

namespace crane {

/// The conventional way to drive a crane: y' = speed · stick, stopping at the workspace's walls.
/// It knows no obstacles, and its higher derivatives are zero.
struct VelocityControl {
  Stick stick;
  Restart restart;
  kg::Output<Motion> plan{"plan", "how the payload should move"};

  WorkspaceParam workspace_param;
  Rectangle workspace;

  struct State {
    Motion motion;
    bool running = false;
  };

  void configure(kg::Setup setup) { workspace = workspace_param.read(setup); }

  void on_arm(State& state) const { state.running = false; }

  void step(State& state, kg::Tick tick) const {
    Motion& motion = state.motion;
    if (state.running && tick.armed()) {
      motion.velocity = stick.velocity();
      const Vec2 free{motion.position[0] + tick.dt * motion.velocity[0],
                      motion.position[1] + tick.dt * motion.velocity[1]};
      motion.position = workspace.including(motion.position).clamp(free);
      for (std::size_t i = 0; i < 2; ++i) {
        motion.velocity[i] = motion.position[i] == free[i] ? motion.velocity[i] : 0;
      }
    } else if (restart.usable(tick)) {
      state = {{.position = *restart.point}, true};
    } else {
      return;
    }
    plan.publish(motion);
  }
};

KINEGRAPH_NODE(VelocityControl, "crane.velocity_control",
               "The baseline: the stick sets the speeds, with no regard for swing or obstacles");

}  // namespace crane
