#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace ndt_drone {

/// Shares the drone between the pilot and the wall. While `engaged`, the pilot keeps left and up,
/// and the wall sets the other two:
///
///   forward  = distance_gain (distance - x_D) - dx_D/dt
///   yaw rate = bearing_gain bearing
///
/// The feedback terms are zero while the wall is not `valid`. The targets are the integrals of
/// these velocities, from the pose at the first step. The position's target stays on a leash, so
/// that it does not run away from a drone that is held back.
struct WallControl {
  using Sticks = std::array<double, 4>;

  kg::Input<spatial::Pose> pose{"pose", "estimated, in the world"};
  kg::Input<double> distance{"distance", "to the wall", kg::unit("m"), kg::optional};
  kg::Input<double> bearing{"bearing", "of the wall's normal", kg::unit("rad"), kg::optional};
  kg::Input<bool> valid{"valid", "whether those two are to be trusted"};
  kg::Input<bool> engaged{"engaged", "whether the wall sets distance and heading"};
  kg::Input<double> target_distance{"target_distance", "x_D", kg::unit("m")};
  kg::Input<double> target_rate{"target_rate", "dx_D/dt", kg::unit("m/s"), kg::optional};
  kg::Input<double> slide{"slide", "a speed to the left, beside the pilot's", kg::unit("m/s"),
                          kg::optional};
  kg::Input<Sticks> stick{"stick", "[forward, left, up, turn left], each from -1 to 1",
                          kg::optional};
  kg::Input<bool> sticks_enabled{"sticks_enabled", "while false, the sticks count as centred"};

  kg::Output<Vec3> position{"position", "the target, in the world", kg::unit("m")};
  kg::Output<Vec3> velocity{"velocity", "the target, in the world", kg::unit("m/s")};
  kg::Output<double> yaw{"yaw", "the target", kg::unit("rad")};
  kg::Output<double> yaw_rate{"yaw_rate", "the target", kg::unit("rad/s")};

  kg::Param<double> distance_gain{"distance_gain",  "speed per error",    kg::unit("1/s"),
                                  kg::non_negative, kg::defaults_to(0.6), kg::tunable};
  kg::Param<double> bearing_gain{"bearing_gain",   "yaw rate per bearing", kg::unit("1/s"),
                                 kg::non_negative, kg::defaults_to(0.6),   kg::tunable};
  kg::Param<double> max_speed{"max_speed",  "that the wall may ask for", kg::unit("m/s"),
                              kg::positive, kg::defaults_to(0.3),        kg::tunable};
  kg::Param<double> max_yaw_rate{"max_yaw_rate", "that the wall may ask for", kg::unit("rad/s"),
                                 kg::positive,   kg::defaults_to(0.3),        kg::tunable};
  kg::Param<double> stick_speed{"stick_speed",    "at full stick",      kg::unit("m/s"),
                                kg::non_negative, kg::defaults_to(0.5), kg::tunable};
  kg::Param<double> stick_yaw_rate{"stick_yaw_rate", "at full stick",      kg::unit("rad/s"),
                                   kg::non_negative, kg::defaults_to(0.5), kg::tunable};
  kg::Param<double> stick_rise{"stick_rise",         "the least time from centred to full stick",
                               kg::unit("s"),        kg::positive,
                               kg::defaults_to(0.5), kg::tunable};
  kg::Param<double> leash{"leash", "the farthest that the target gets from the drone",
                          kg::unit("m"), kg::positive, kg::defaults_to(0.3)};
  stock::ResetHold controls{stock::OnArm::reset};

  struct State {
    stock::ResetHold::State controls;
    Sticks sticks{};
    Vec3 position{};
    double yaw = 0;
  };

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void follow_sticks(Sticks& sticks, double dt) const {
    const double reach = dt / *stick_rise;
    for (std::size_t i = 0; i < sticks.size(); ++i) {
      const bool the_walls = *engaged && (i == 0 || i == 3);
      const bool counts = *sticks_enabled && !the_walls && std::isfinite(stick[i]);
      const double wish = counts ? std::clamp(stick[i], -1.0, 1.0) : 0;
      sticks[i] = std::clamp(wish, sticks[i] - reach, sticks[i] + reach);
    }
  }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (turn.restart) {
      state = {state.controls, {}, pose->position, yaw_of(pose->orientation)};
    }
    follow_sticks(state.sticks, turn.dt);
    Vec3 ahead = *stick_speed * Vec3{state.sticks[0], state.sticks[1], state.sticks[2]};
    double turning = *stick_yaw_rate * state.sticks[3];
    if (*engaged) {
      const double closing = *valid ? *distance_gain * (*distance - *target_distance) : 0;
      ahead[0] = std::clamp(closing - *target_rate, -*max_speed, *max_speed);
      ahead[1] += *slide;
      turning = *valid ? std::clamp(*bearing_gain * *bearing, -*max_yaw_rate, *max_yaw_rate) : 0;
    }
    if (turn.held) {  // a target that stands still has no velocity
      ahead = {};
      turning = 0;
    }
    const Vec3 moving = rotate(from_yaw(state.yaw), ahead);
    state.position = state.position + turn.dt * moving;
    state.yaw = wrap(state.yaw + turn.dt * turning);
    const Vec3 lead = state.position - pose->position;
    if (const double length = norm(lead); length > *leash && !turn.held) {
      state.position = pose->position + (*leash / length) * lead;
    }
    position.publish(state.position);
    velocity.publish(moving);
    yaw.publish(state.yaw);
    yaw_rate.publish(turning);
  }
};

KINEGRAPH_NODE(WallControl, "ndt_drone.wall_control",
               "Shared control: the wall sets distance and heading, and the pilot the rest");

}  // namespace ndt_drone
