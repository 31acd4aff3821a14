// The extended Kalman filter on the motion of relative_motion.hpp. It is plain data.
#pragma once

#include <bit>

#include "nodes/robots/ames/pose_covariance.hpp"
#include "nodes/robots/ames/relative_motion.hpp"
#include "nodes/robots/ames/signals.hpp"

namespace ames {

using StateCovariance = kalman::Covariance<state_count>;

/// The standard deviation of one sample.
struct InertialNoise {
  double gyro = 0;
  double frame_rate = 0;
  double accelerometer = 0;
  double frame_acceleration = 0;
};

/// The body's gyro = ωb + its bias, ωv, the body's accelerometer = ab + its bias - R' g, and av.
/// Gravity is part of the model, so this needs no pose and works while the markers are hidden.
inline kalman::Measurement<12, state_count> inertial_measurement(const StateVector& x,
                                                                 const spatial::Imu& body,
                                                                 const FrameMotion& frame,
                                                                 const InertialNoise& noise) {
  using spatial::vector;
  const spatial::Euler attitude(part(x, at::angles));
  const Matrix3 back = attitude.rotation().transpose();
  const Vector3 down = vector(frame.gravity);
  const Vector3 felt = back * down;

  kalman::Measurement<12, state_count> m;
  set_part(m.innovation, 0,
           vector(body.angular_velocity) - part(x, at::body_rate) - part(x, at::gyro_bias));
  set_part(m.innovation, 3, vector(frame.angular_velocity) - part(x, at::frame_rate));
  set_part(m.innovation, 6,
           vector(body.specific_force) + felt - part(x, at::body_acceleration) -
               part(x, at::accelerometer_bias));
  set_part(m.innovation, 9, vector(frame.acceleration) - part(x, at::frame_acceleration));

  const Matrix3 swing = spatial::skew(down) * attitude.rates_to_velocity();
  const Matrix3 by_angles = -(back * swing);
  m.jacobian.set_diagonal(0, at::body_rate, 3, 1);
  m.jacobian.set_diagonal(0, at::gyro_bias, 3, 1);
  m.jacobian.set_diagonal(3, at::frame_rate, 3, 1);
  m.jacobian.set_block(6, at::angles, by_angles);
  m.jacobian.set_diagonal(6, at::body_acceleration, 3, 1);
  m.jacobian.set_diagonal(6, at::accelerometer_bias, 3, 1);
  m.jacobian.set_diagonal(9, at::frame_acceleration, 3, 1);

  const std::array deviations{noise.gyro, noise.frame_rate, noise.accelerometer,
                              noise.frame_acceleration};
  for (std::size_t i = 0; i < 12; ++i) {
    m.noise[i][i] = deviations[i / 3] * deviations[i / 3];
  }
  return m;
}

/// A pose that was true `age` seconds ago, held against the state run back by that much.
inline kalman::Measurement<6, state_count> pose_measurement(const StateVector& x,
                                                            const spatial::PoseWithCovariance& pose,
                                                            double age) {
  const StateVector then = advanced(x, -age);
  const Vector3 angles = spatial::roll_pitch_yaw(spatial::rotation(pose.orientation));

  kalman::Measurement<6, state_count> m;
  set_part(m.innovation, 0, spatial::vector(pose.position) - part(then, at::position));
  set_part(m.innovation, 3, spatial::wrap(angles - part(then, at::angles)));
  Linearised(x).expand(m.jacobian, -age, 1);
  PoseCovariance noise(pose.covariance);
  noise.map(Matrix3::Identity(), spatial::Euler(angles).velocity_to_rates());
  m.noise = std::bit_cast<kalman::Covariance<6>>(noise.cells());
  return m;
}

struct RelativeFilter {
  StateVector state{};
  StateCovariance covariance{};

  /// Starts at this pose and at rest. The biases are kept.
  void restart(const spatial::PoseWithCovariance& pose, const StateVector& deviations) {
    std::fill_n(state.begin(), at::gyro_bias, 0.0);
    set_part(state, at::position, spatial::vector(pose.position));
    set_part(state, at::angles, spatial::roll_pitch_yaw(spatial::rotation(pose.orientation)));
    covariance = kalman::independent(deviations);
  }

  /// P = F (P + Q h / 2) F' + Q h / 2, where `noise` is the diagonal of Q.
  void predict(double h, const StateVector& noise) {
    kalman::Sparse<state_count, state_count> change;
    Linearised(state).expand(change, h);
    state = advanced(state, h);
    kalman::add_noise(covariance, noise, h / 2);
    kalman::predict(covariance, change);
    kalman::add_noise(covariance, noise, h / 2);
  }

  template <std::size_t M>
  kalman::Outcome update(const kalman::Measurement<M, state_count>& measurement,
                         double gate = std::numeric_limits<double>::infinity()) {
    StateVector correction{};
    const kalman::Outcome outcome = kalman::update(covariance, correction, measurement, gate);
    for (std::size_t i = 0; i < state_count; ++i) {
      state[i] += correction[i];
    }
    set_part(state, at::angles, spatial::wrap(part(state, at::angles)));
    return outcome;
  }
};

}  // namespace ames
