#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// Measures how well the simulated drone presses, from its true state. A push lasts from RAMP_UP to
/// the end of RAMP_DOWN.
struct ContactMonitor {
  static constexpr kg::Time touchdown_time = 5e8;  // ns into a push

  kg::Input<Phase> phase{"state", "of the task"};
  kg::Input<double> force{"force", "true, normal to the wall", kg::unit("N")};
  kg::Input<double> target{"target", "the force that the task asks for", kg::unit("N")};
  kg::Input<Vec3> position{"position", "true, of the body", kg::unit("m")};
  kg::Input<Vec3> attitude{"attitude", "true [roll, pitch, yaw]", kg::unit("rad")};

  kg::Output<double> force_error{"force_error", "throughout each push", kg::unit("N")};
  kg::Output<Vec3> lean{"attitude", "throughout each push", kg::unit("rad")};
  kg::Output<Vec3> drift{"drift", "of the body, since the push began", kg::unit("m")};
  kg::Output<double> touchdown{"touchdown", "the force, from APPROACH until 0.5 s into the push",
                               kg::unit("N")};
  kg::Output<double> hold_force{"hold_force", "throughout HOLD", kg::unit("N")};
  kg::Output<double> hold_rms{"hold_rms", "of the error, as each HOLD ends", kg::unit("N")};
  kg::Output<double> hold_mean{"hold_mean", "of the error, as each HOLD ends", kg::unit("N")};
  kg::Output<double> slide_force{"slide_force", "throughout SLIDE", kg::unit("N")};
  kg::Output<double> slide_error{"slide_error", "throughout SLIDE", kg::unit("N")};

  struct State {
    Vec3 anchor{};
    kg::Time began = 0;
    double sum = 0;
    double squares = 0;
    double count = 0;
    bool pushing = false;
  };

  void step(State& state, kg::Tick tick) const {
    const double error = *force - *target;
    if (pressing(*phase) && !state.pushing) {
      state.anchor = *position;
      state.began = tick.now;
    }
    state.pushing = pressing(*phase);
    if (state.pushing) {
      force_error.publish(error);
      lean.publish(*attitude);
      drift.publish(*position - state.anchor);
    }
    if (*phase == Phase::approach || (state.pushing && tick.now - state.began < touchdown_time)) {
      touchdown.publish(*force);
    }
    if (*phase == Phase::hold) {
      hold_force.publish(*force);
      state.sum += error;
      state.squares += error * error;
      ++state.count;
    } else if (state.count > 0) {
      hold_rms.publish(std::sqrt(state.squares / state.count));
      hold_mean.publish(state.sum / state.count);
      state.sum = state.squares = state.count = 0;
    }
    if (*phase == Phase::slide) {
      slide_force.publish(*force);
      slide_error.publish(error);
    }
  }
};

KINEGRAPH_NODE(ContactMonitor, "ndt_drone.contact_monitor",
               "Measures the simulated drone's force and steadiness at the wall");

}  // namespace ndt_drone
