// The error of a relative pose, and its rate, both in the body's frame.
#pragma once

#include "nodes/robots/ames/relative_motion.hpp"
#include "nodes/robots/ames/signals.hpp"

namespace ames {

/// [R' (reference - p), the angles of R' R_reference]
inline Six pose_error(const spatial::Transform& reference, const spatial::Transform& pose) {
  const Matrix3 back = pose.rotation.transpose();
  const Vector3 offset = reference.position - pose.position;
  Six error{};
  set_part(error, 0, back * offset);
  set_part(error, 3, spatial::roll_pitch_yaw(back * reference.rotation));
  return error;
}

/// [-R' u, S(error)^-1 (R' ωv - ωb)]. The first leaves out a term that vanishes with the error.
inline Six pose_error_rate(const Six& error, const Estimate& estimate) {
  using spatial::vector;
  const Matrix3 back = spatial::rotation(estimate.orientation).transpose();
  const Vector3 turning = back * vector(estimate.frame_rate) - vector(estimate.body_rate);
  Vector3 angles = part(error, 3);
  angles[1] = std::clamp(angles[1], -steepest_pitch, steepest_pitch);
  Six rate{};
  set_part(rate, 0, -(back * vector(estimate.velocity)));
  set_part(rate, 3, spatial::Euler(angles).velocity_to_rates() * turning);
  return rate;
}

struct Gains {
  Six kp;
  Six ki;
  Six kd;
};

/// integral += ki e dt, and then kp e + integral + kd e'.
inline Six pid_wrench(const Gains& gains, const spatial::Pose& reference, const Estimate& estimate,
                      Six& integral, double dt) {
  const Six error = pose_error(spatial::transform(reference), spatial::transform(estimate));
  const Six rate = pose_error_rate(error, estimate);
  Six wrench{};
  for (std::size_t i = 0; i < 6; ++i) {
    integral[i] += gains.ki[i] * error[i] * dt;
    wrench[i] = gains.kp[i] * error[i] + integral[i] + gains.kd[i] * rate[i];
  }
  return wrench;
}

}  // namespace ames
