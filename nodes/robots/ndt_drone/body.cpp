#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// A rigid body of constant mass M and inertia I, whose arm and battery move its weight:
///
///   M dv/dt = R force + gust - M g z
///   I dw/dt = torque + gust - w x I w + S x (-g R' z)
///   S = (m_arm x_g + m_battery (x_battery - x_0), m_arm y_g, 0)
///
/// Each step advances the velocities, and then the pose with the new ones. On the floor it stands
/// level until its rotors lift it.
struct Body {
  kg::Input<Wrench> rotors{"rotors", "the rotors' wrench"};
  kg::Input<Wrench> contact{"contact", "the wall's wrench", kg::optional};
  kg::Input<Vec3> gust_force{"gust_force", "in the world", kg::unit("N"), kg::optional};
  kg::Input<Vec3> gust_torque{"gust_torque", "in the body's frame", kg::unit("N*m"), kg::optional};
  kg::Input<Vec3> arm_centre{"arm_centre", "the arm's centre of mass, in the body's frame",
                             kg::unit("m")};
  kg::Input<double> battery{"battery", "its place along the body's x axis", kg::unit("m")};

  kg::Output<spatial::Pose> pose{"pose", "in the world"};
  kg::Output<Vec3> velocity{"velocity", "in the world", kg::unit("m/s")};
  kg::Output<Vec3> angular_velocity{"angular_velocity", "in the body's frame", kg::unit("rad/s")};
  kg::Output<Vec3> attitude{"attitude", "[roll, pitch, yaw]", kg::unit("rad")};
  kg::Output<bool> grounded{"grounded", "whether it stands on the floor"};

  kg::Param<Vec3> start_at{"start", "where it hovers at first", kg::unit("m")};
  kg::Param<double> start_yaw{"start_yaw", "its first heading, left of +x", kg::unit("rad"),
                              kg::defaults_to(0)};
  kg::Param<double> mass{"mass", "M, with arm and battery", kg::unit("kg"), kg::positive};
  kg::Param<Vec3> inertia{"inertia", "I, about the body's axes", kg::unit("kg*m^2"), kg::positive};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::non_negative,
                            kg::defaults_to(default_gravity)};
  kg::Param<double> arm_mass{"arm_mass", "m_arm", kg::unit("kg"), kg::non_negative,
                             kg::defaults_to(1.5)};
  kg::Param<double> battery_mass{"battery_mass", "m_battery", kg::unit("kg"), kg::non_negative,
                                 kg::defaults_to(1.75)};
  kg::Param<double> battery_origin{"battery_origin", "x_0, where it balances an arm with x_g = 0",
                                   kg::unit("m"), kg::defaults_to(0.2)};
  kg::Param<double> leg_height{"leg_height", "of the origin when it stands on the floor, z = 0",
                               kg::unit("m"), kg::defaults_to(0.6)};

  struct State {
    spatial::Pose pose;
    Vec3 velocity{};
    Vec3 spin{};
    bool running = false;
  };

  void configure(kg::Setup setup) const {
    if (start_at[2] < *leg_height) {
      setup.fail(start_at, "the start is in the floor: its z must be leg_height or more");
    }
  }

  void step(State& state, kg::Tick tick) const {
    if (state.running) {
      advance(state, tick.dt);
    } else {
      state = {.pose = {*start_at, from_yaw(*start_yaw)}, .running = true};
    }
    if (!finite(state.pose.position) || !finite(state.spin)) {
      tick.fault("the drone's state is no longer finite: put guards on its commands");
    }
    pose.publish(state.pose, tick.now);
    velocity.publish(state.velocity, tick.now);
    angular_velocity.publish(state.spin, tick.now);
    attitude.publish(roll_pitch_yaw(state.pose.orientation), tick.now);
    grounded.publish(state.pose.position[2] <= *leg_height, tick.now);
  }

  void advance(State& state, double dt) const {
    Quaternion& turn = state.pose.orientation;
    const Vec3 down{0, 0, -*gravity};
    const Vec3 imbalance{*arm_mass * arm_centre[0] + *battery_mass * (*battery - *battery_origin),
                         *arm_mass * arm_centre[1], 0};
    const Vec3 force = rotate(turn, rotors->force + contact->force) + *gust_force;
    const Vec3 torque = rotors->torque + contact->torque + *gust_torque +
                        cross(imbalance, rotate_back(turn, down)) -
                        cross(state.spin, each_times(*inertia, state.spin));
    state.velocity = state.velocity + dt * ((1 / *mass) * force + down);
    for (std::size_t i = 0; i < 3; ++i) {
      state.spin[i] += dt * torque[i] / inertia[i];
    }
    const Vec3 next = state.pose.position + dt * state.velocity;
    if (next[2] < *leg_height) {
      state.pose.position[2] = *leg_height;
      turn = from_yaw(yaw_of(turn));
      state.velocity = {};
      state.spin = {};
      return;
    }
    state.pose.position = next;
    turn = normalized(turn * geometry::from_rotation_vector(dt * state.spin));
  }
};

KINEGRAPH_NODE(Body, "ndt_drone.body", "Simulates the drone's body, with its arm and battery");

}  // namespace ndt_drone
