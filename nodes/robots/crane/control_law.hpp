// From a motion of the payload to the forces on the crane.
#pragma once

#include <cmath>
#include <kinegraph/math.hpp>
#include <optional>

#include "nodes/robots/crane/dynamics.hpp"

namespace crane {

struct Feedforward {
  CraneState desired;
  Vec2 force{};
};

/// The state and force under which the payload moves exactly so. The cable lies along y'' + g, so
/// with its slope r = y1'' / (y2'' + g) and q = sqrt(1 + r²):
///   x = y1 - r y2    θ = -atan r    l = -q y2    f1 = M x'' + m y1''    f2 = -m (y2'' + g) q
/// There is none if the cable would be slack or the payload not below the rail.
inline std::optional<Feedforward> invert_dynamics(const Model& model, const Motion& motion) {
  const auto& [y, v, a, jerk, snap] = motion;
  const double lift = a[1] + model.gravity;
  if (!(lift > 0 && y[1] < 0)) {
    return std::nullopt;
  }
  const double r = a[0] / lift;
  const double dr = (jerk[0] - r * jerk[1]) / lift;
  const double ddr = (snap[0] - 2 * dr * jerk[1] - r * snap[1]) / lift;
  const double q = std::sqrt(1 + r * r);
  const double cart_acceleration = a[0] - ddr * y[1] - 2 * dr * v[1] - r * a[1];
  return Feedforward{{y[0] - r * y[1], v[0] - dr * y[1] - r * v[1], -kg::atan(r), -dr / (q * q),
                      -q * y[1], -q * v[1] - y[1] * r * dr / q},
                     {model.cart_mass * cart_acceleration + model.payload_mass * a[0],
                      -model.payload_mass * lift * q}};
}

/// As if the payload always hung straight down: x = y1, l = -y2, f = [0, -m g].
inline std::optional<Feedforward> ignore_swing(const Model& model, const Motion& motion) {
  if (!(motion.position[1] < 0)) {
    return std::nullopt;
  }
  return Feedforward{
      {motion.position[0], motion.velocity[0], 0, 0, -motion.position[1], -motion.velocity[1]},
      {0, -model.payload_mass * model.gravity}};
}

/// The paper's k1, k2, k3, k5 and k6; its k4 is zero.
struct Gains {
  double cart_kp = 0;
  double cart_kd = 0;
  double swing_kp = 0;
  double cable_kp = 0;
  double cable_kd = 0;
};

inline Vec2 feedback_force(const Gains& gains, const Feedforward& ahead, const Estimate& measured) {
  const CraneState& desired = ahead.desired;
  return {ahead.force[0] - gains.cart_kp * (measured.cart_position - desired.cart_position) -
              gains.cart_kd * (measured.cart_velocity - desired.cart_velocity) -
              gains.swing_kp * (measured.swing - desired.swing),
          ahead.force[1] - gains.cable_kp * (measured.cable_length - desired.cable_length) -
              gains.cable_kd * (measured.cable_rate - desired.cable_rate)};
}

}  // namespace crane
