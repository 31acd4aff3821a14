#include "nodes/localise/ports.hpp"
#include "nodes/shared/dynamics/gravity.hpp"

namespace localise {

/// An IMU at the body's origin. Like a real one it gives the mean since its last sample:
///   angular_velocity = turn / dt,  specific_force = R' (dv / dt + g z),  with R taken midway,
/// each with white noise and a bias that walks. The first sample is that of a body at rest.
struct ImuModel {
  kg::Input<Pose> pose{"pose", "the body's true pose, with z up"};
  kg::Input<Vec3> velocity{"velocity", "its true velocity, in the same frame", kg::unit("m/s")};
  kg::Output<spatial::Imu> out{"out", "in the body's frame"};
  Size accelerometer_noise{"accelerometer_noise", "the error in velocity that it gives in 1 s",
                           "m/s", 0.004};
  Size gyro_noise{"gyro_noise", "the error in angle that it gives in 1 s", "rad", 2.5e-4};
  Size accelerometer_bias{"accelerometer_bias", "the spread of its first value", "m/s^2", 0.05};
  Size gyro_bias{"gyro_bias", "the spread of its first value", "rad/s", 0.003};
  Size accelerometer_walk{"accelerometer_walk", "how far that bias walks in 1 s", "m/s^2", 5e-4};
  Size gyro_walk{"gyro_walk", "how far that bias walks in 1 s", "rad/s", 2e-5};
  kg::Noise noise;

  struct State {
    Quaternion orientation;
    Vec3 velocity{};
    spatial::Imu draw;  // the first biases, in standard deviations
    spatial::Imu walked;
    bool started = false;
  };

  void configure(kg::Setup setup) const {
    if (setup.period() == 0) {
      setup.fail("an IMU needs a rate, not a trigger");
    }
  }

  void step(State& state, kg::Tick tick) const {
    if (!state.started) {
      state = {
          pose->orientation, *velocity, {normal_vector(*noise), normal_vector(*noise)}, {}, true};
    }
    const Vec3 turn = rotation_vector(inverse(state.orientation) * pose->orientation);
    const Quaternion midway = state.orientation * from_rotation_vector(0.5 * turn);
    const Vec3 force =
        (1 / tick.dt) * (*velocity - state.velocity) + Vec3{0, 0, dynamics::default_gravity};
    state.orientation = pose->orientation;
    state.velocity = *velocity;

    const double root = std::sqrt(tick.dt);
    const auto error = [&](const Vec3& first, Vec3& walked, double walk, double white) {
      walked = walked + (walk * root) * normal_vector(*noise);
      return first + walked + (white / root) * normal_vector(*noise);
    };
    out.publish(
        {(1 / tick.dt) * turn + error(*gyro_bias * state.draw.angular_velocity,
                                      state.walked.angular_velocity, *gyro_walk, *gyro_noise),
         rotate(inverse(midway), force) + error(*accelerometer_bias * state.draw.specific_force,
                                                state.walked.specific_force, *accelerometer_walk,
                                                *accelerometer_noise)});
  }
};

KINEGRAPH_NODE(ImuModel, "sensor.imu",
               "A gyro and an accelerometer, with noise and walking biases");

}  // namespace localise
