// The drone's simulated sensors, and the wind.
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/wall_params.hpp"
#include "nodes/shared/dynamics/gauss_markov.hpp"

namespace ndt_drone {

inline Vec3 white(kg::Random& random) {
  return {random.normal(), random.normal(), random.normal()};
}

/// Three Gauss-Markov processes with a standard deviation of 1, from their first sample on.
struct Wander {
  Vec3 value{};
  bool running = false;

  /// `memory` is exp(-dt / correlation time).
  const Vec3& next(kg::Random& random, double memory) {
    dynamics::advance_gauss_markov(value, running ? memory : 0, random);
    running = true;
    return value;
  }
};

struct Gusts {
  kg::Output<Vec3> force{"force", "in the world", kg::unit("N")};
  kg::Output<Vec3> torque{"torque", "in the body's frame", kg::unit("N*m")};
  kg::Param<double> force_std{"force_std",      "on each axis",       kg::unit("N"),
                              kg::non_negative, kg::defaults_to(0.6), kg::tunable};
  kg::Param<double> torque_std{"torque_std",     "on each axis",        kg::unit("N*m"),
                               kg::non_negative, kg::defaults_to(0.05), kg::tunable};
  kg::Param<double> correlation_time{"correlation_time", "how long a gust lasts", kg::unit("s"),
                                     kg::positive, kg::defaults_to(1)};
  kg::Noise noise;

  struct State {
    Wander force;
    Wander torque;
  };

  void step(State& state, kg::Tick tick) const {
    const double memory = kg::exp(-tick.dt / *correlation_time);
    force.publish(*force_std * state.force.next(*noise, memory));
    torque.publish(*torque_std * state.torque.next(*noise, memory));
  }
};

KINEGRAPH_NODE(Gusts, "ndt_drone.gusts", "Wind, as a Gauss-Markov force and torque");

/// Stands in for an estimator: the pose has Gauss-Markov errors, and the velocities white ones.
struct PoseSensor {
  kg::Input<spatial::Pose> true_pose{"pose", "the truth"};
  kg::Input<Vec3> true_velocity{"velocity", "the truth", kg::unit("m/s")};
  kg::Input<Vec3> true_spin{"angular_velocity", "the truth", kg::unit("rad/s")};
  kg::Output<spatial::Pose> pose{"pose", "in the world"};
  kg::Output<Vec3> velocity{"velocity", "in the world", kg::unit("m/s")};
  kg::Output<Vec3> spin{"angular_velocity", "in the body's frame", kg::unit("rad/s")};

  kg::Param<double> position_std{"position_std", "on each axis", kg::unit("m"), kg::non_negative,
                                 kg::defaults_to(0.001)};
  kg::Param<double> attitude_std{"attitude_std", "about each axis", kg::unit("rad"),
                                 kg::non_negative, kg::defaults_to(0.05 * degree)};
  kg::Param<double> velocity_std{"velocity_std", "on each axis", kg::unit("m/s"), kg::non_negative,
                                 kg::defaults_to(0.005)};
  kg::Param<double> gyro_std{"gyro_std", "about each axis", kg::unit("rad/s"), kg::non_negative,
                             kg::defaults_to(0.003)};
  kg::Param<double> correlation_time{"correlation_time", "of the pose's errors", kg::unit("s"),
                                     kg::positive, kg::defaults_to(1)};
  kg::Noise noise;

  struct State {
    Wander shift;
    Wander turn;
  };

  void step(State& state, kg::Tick tick) const {
    const double memory = kg::exp(-tick.dt / *correlation_time);
    const Vec3 shift = *position_std * state.shift.next(*noise, memory);
    const Vec3 turn = *attitude_std * state.turn.next(*noise, memory);
    pose.publish(
        {true_pose->position + shift, true_pose->orientation * from_rotation_vector(turn)});
    velocity.publish(*true_velocity + *velocity_std * white(*noise));
    spin.publish(*true_spin + *gyro_std * white(*noise));
  }
};

KINEGRAPH_NODE(PoseSensor, "ndt_drone.pose_sensor",
               "Simulates an estimate of the drone's pose and velocities");

/// Looks along the body's x axis. It publishes only while it sees the wall's face within its span.
struct RangeSensor {
  kg::Input<spatial::Pose> pose{"pose", "of the body, in the world"};
  WallParams wall;
  kg::Output<double> range{"range", "along the beam", kg::unit("m")};

  kg::Param<Vec3> mount{"mount", "its place on the body", kg::unit("m")};
  kg::Param<kg::Vec2> span{"span", "the [shortest, longest] range that it reads", kg::unit("m"),
                           kg::positive, kg::defaults_to_json("[0.1, 4]")};
  kg::Param<double> deviation{"std", "of each reading", kg::unit("m"), kg::non_negative,
                              kg::defaults_to(0.003)};
  kg::Noise noise;

  void configure(kg::Setup setup) const {
    if (span[0] >= span[1]) {
      setup.fail(span, "the shortest range must be below the longest");
    }
  }

  void step() const {
    const double error = *deviation * noise->normal();
    const Vec3 origin = pose->position + rotate(pose->orientation, *mount);
    const Vec3 beam = rotate(pose->orientation, {1, 0, 0});
    if (beam[0] <= 0) {
      return;
    }
    const double length = (*wall.shift - origin[0]) / beam[0];
    const Vec3 hit = origin + length * beam;
    if (length >= span[0] && length <= span[1] && wall.covers(hit)) {
      range.publish(length + error);
    }
  }
};

KINEGRAPH_NODE(RangeSensor, "ndt_drone.range_sensor",
               "Simulates a time-of-flight sensor that looks at the wall");

}  // namespace ndt_drone
