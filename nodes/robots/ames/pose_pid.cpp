#include <kinegraph/node.hpp>

#include "nodes/robots/ames/control_law.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace ames {

/// Latches the pose at which a track begins, and keeps the body there:
///   Z += ki e dt, unless the thrusters are saturated;  wrench = kp e + Z + kd e'
/// The spring carries the weight. While the markers are lost, Z goes on balancing the spring and
/// the gyro damps the turning:  wrench = Z - [0, kd ωb]
struct PosePid {
  kg::Input<Estimate> estimate{"estimate", "of the body, as seen from the virtual camera"};
  kg::Input<double> scale{"scale", "the share of the last wrench that the thrusters made",
                          kg::unit("1"), kg::optional};
  stock::ResetHold control{stock::OnArm::reset};
  kg::Output<Six> wrench{"wrench", "force (N) and torque (N m), in the body's frame"};
  kg::Output<spatial::Pose> reference{"reference", "the latched pose; new only when it is latched"};
  kg::Output<Mode> mode{"mode", "0 waiting for the markers, 1 tracking, 2 coasting, 3 holding"};

  kg::Param<Six> kp{"kp", "three in N/m and three in N m/rad", kg::non_negative, kg::tunable};
  kg::Param<Six> ki{"ki", "the same, per second", kg::non_negative, kg::tunable};
  kg::Param<Six> kd{"kd", "the same, times seconds", kg::non_negative, kg::tunable};
  kg::Param<double> coasting_after{"coasting_after", "the silence that mode reports as coasting",
                                   kg::unit("s"), kg::non_negative, kg::defaults_to(0.02)};

  struct State {
    stock::ResetHold::State control;
    spatial::Pose reference;
    std::uint64_t track = 0;  // of the reference; 0 until there is one
    Six integral{};
    Six wrench{};
    Mode mode = Mode::waiting;
  };

  void on_arm(State& state) const { control.on_arm(state.control); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = control.begin(state.control, tick);
    if (turn.restart) {
      state.track = 0;
      state.integral = {};
      state.wrench = {};
      state.mode = Mode::waiting;
    }
    if (!turn.held && estimate->track != 0) {
      follow(state, turn.dt);
    } else if (!turn.held && state.track != 0) {
      state.mode = Mode::holding;
      state.wrench = state.integral;
      for (std::size_t i = 3; i < 6; ++i) {
        state.wrench[i] -= kd[i] * estimate->body_rate[i - 3];
      }
    }
    wrench.publish(state.wrench);
    mode.publish(state.mode);
  }

  void follow(State& state, double dt) const {
    if (state.track != estimate->track) {
      state.track = estimate->track;
      state.reference = {estimate->position, estimate->orientation};
      reference.publish(state.reference);
    }
    const bool saturated = scale.present() && !scale.stands_in() && *scale < 1;
    state.wrench =
        pid_wrench({*kp, *ki, *kd}, state.reference, *estimate, state.integral, saturated ? 0 : dt);
    state.mode = estimate->silence > *coasting_after ? Mode::coasting : Mode::tracking;
  }
};

KINEGRAPH_NODE(PosePid, "ames.pose_pid", "Keeps the body's pose relative to the virtual camera");

}  // namespace ames
