#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace ndt_drone {

/// Keeps a fully actuated drone level at a place and heading. With e = p_D - p, R_D = Rz(yaw_D) and
/// e_R = vee(R_D' R - R' R_D) / 2, and with x and z unit vectors:
///
///   force  = M R' (kp e + kd (v_D - v) + ki int e + g z) + F_D x
///   torque = I (-kp e_R - kd (w - r_D R' z) - ki int e_R) + w x I w + tip x F_D x
///
/// The length of e is limited. A long jump would otherwise ask the tilt servos for more than their
/// rate, and the lag that this adds makes the drone swing.
struct PoseControl {
  kg::Input<Vec3> target_position{"target_position", "p_D, in the world", kg::unit("m")};
  kg::Input<Vec3> target_velocity{"target_velocity", "v_D, in the world", kg::unit("m/s"),
                                  kg::optional};
  kg::Input<double> target_yaw{"target_yaw", "yaw_D", kg::unit("rad"), kg::optional};
  kg::Input<double> target_yaw_rate{"target_yaw_rate", "r_D", kg::unit("rad/s"), kg::optional};
  kg::Input<spatial::Pose> pose{"pose", "estimated, in the world"};
  kg::Input<Vec3> velocity{"velocity", "estimated, in the world", kg::unit("m/s")};
  kg::Input<Vec3> spin{"angular_velocity", "w, in the body's frame", kg::unit("rad/s")};
  kg::Input<double> push{"push", "F_D, with which the tool is to press forward", kg::unit("N"),
                         kg::optional};
  kg::Input<Vec3> tip{"tip", "where it presses, in the body's frame", kg::unit("m"), kg::optional};
  kg::Output<Wrench> demand{"demand", "for the rotors"};

  kg::Param<double> mass{"mass", "M", kg::unit("kg"), kg::positive};
  kg::Param<Vec3> inertia{"inertia", "I, about the body's axes", kg::unit("kg*m^2"), kg::positive};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::non_negative,
                            kg::defaults_to(default_gravity)};
  kg::Param<double> position_kp{"position_kp",    "on the position's error", kg::unit("1/s^2"),
                                kg::non_negative, kg::defaults_to(25),       kg::tunable};
  kg::Param<double> position_kd{"position_kd",    "on the velocity's error", kg::unit("1/s"),
                                kg::non_negative, kg::defaults_to(9),        kg::tunable};
  kg::Param<double> position_ki{"position_ki",    "on the position's integral", kg::unit("1/s^3"),
                                kg::non_negative, kg::defaults_to(20),          kg::tunable};
  kg::Param<double> max_error{"max_error",          "a longer e is shortened to this",
                              kg::unit("m"),        kg::positive,
                              kg::defaults_to(0.1), kg::tunable};
  kg::Param<double> position_windup{"position_windup", "the limit of that integral, on each axis",
                                    kg::unit("m*s"), kg::non_negative, kg::defaults_to(0.25)};
  kg::Param<double> attitude_kp{"attitude_kp",    "on the attitude's error", kg::unit("1/s^2"),
                                kg::non_negative, kg::defaults_to(50),       kg::tunable};
  kg::Param<double> attitude_kd{"attitude_kd",    "on the angular velocity's", kg::unit("1/s"),
                                kg::non_negative, kg::defaults_to(11),         kg::tunable};
  kg::Param<double> attitude_ki{"attitude_ki",    "on the attitude's integral", kg::unit("1/s^3"),
                                kg::non_negative, kg::defaults_to(60),          kg::tunable};
  kg::Param<double> attitude_windup{"attitude_windup", "the limit of that integral, on each axis",
                                    kg::unit("rad*s"), kg::non_negative, kg::defaults_to(0.15)};
  stock::ResetHold controls{stock::OnArm::reset};

  struct State {
    stock::ResetHold::State controls;
    Vec3 position_sum{};
    Vec3 attitude_sum{};
    Wrench last;
  };

  static void integrate(Vec3& sum, const Vec3& error, double dt, double limit) {
    for (std::size_t i = 0; i < 3; ++i) {
      sum[i] = std::clamp(sum[i] + dt * error[i], -limit, limit);
    }
  }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (turn.restart) {
      state.position_sum = {};
      state.attitude_sum = {};
    }
    if (!turn.held) {
      state.last = law(state, turn.dt);
    }
    demand.publish(state.last);
  }

  Wrench law(State& state, double dt) const {
    const Quaternion attitude = normalized(pose->orientation);
    const Quaternion off = from_yaw(-*target_yaw) * attitude;
    const Vec3 lean = (2 * off.w) * Vec3{off.x, off.y, off.z};
    const Vec3 way = *target_position - pose->position;
    const Vec3 miss = (*max_error / std::max(norm(way), *max_error)) * way;
    integrate(state.position_sum, miss, dt, *position_windup);
    integrate(state.attitude_sum, lean, dt, *attitude_windup);

    const Vec3 linear = *position_kp * miss + *position_kd * (*target_velocity - *velocity) +
                        *position_ki * state.position_sum + Vec3{0, 0, *gravity};
    const Vec3 spin_error = *spin - rotate_back(attitude, {0, 0, *target_yaw_rate});
    const Vec3 angular =
        *attitude_kp * lean + *attitude_kd * spin_error + *attitude_ki * state.attitude_sum;
    const Vec3 press{*push, 0, 0};
    return {*mass * rotate_back(attitude, linear) + press,
            cross(*spin, each_times(*inertia, *spin)) + cross(*tip, press) -
                each_times(*inertia, angular)};
  }
};

KINEGRAPH_NODE(PoseControl, "ndt_drone.pose_control",
               "Holds a fully actuated drone level at a place and heading");

}  // namespace ndt_drone
