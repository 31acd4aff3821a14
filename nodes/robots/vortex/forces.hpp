// What gravity asks of the suction. The tilt is 0 on a floor, pi / 2 on a wall and pi on a ceiling.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <kinegraph/math.hpp>

#include "nodes/robots/vortex/geometry.hpp"
#include "nodes/shared/dynamics/gravity.hpp"

namespace vortex {

using dynamics::default_gravity;

/// Which way gravity pulls, in the robot's frame: [forwards, to the left, into the surface].
using Down = std::array<double, 3>;

/// From [roll, pitch]. Unlike the angles, it has no jump at a roll of pi or a pitch of pi / 2.
inline Down down_from(const Vec2& attitude) {
  const kg::SinCos roll = kg::sincos(attitude[0]);
  const kg::SinCos pitch = kg::sincos(attitude[1]);
  return {pitch.sin, -roll.sin * pitch.cos, roll.cos * pitch.cos};
}

/// The [roll, pitch] on a slope whose downhill side lies at the angle `downhill` from the heading.
inline Vec2 attitude_on(const kg::SinCos& tilt, const kg::SinCos& downhill) {
  return {kg::atan2(-tilt.sin * downhill.sin, tilt.cos),
          kg::asin(std::clamp(tilt.sin * downhill.cos, -1.0, 1.0))};
}

/// The least suction that holds: max(0, weight (sin(tilt) / friction - cos(tilt))). `down` may have
/// any length. A NaN comes through.
inline double critical_force(const Down& down, double weight, double friction) {
  const double along = norm({down[0], down[1]});
  return std::max(weight * (along / friction - down[2]) / norm({along, down[2]}), 0.0);
}

struct Grip {
  double normal;  // N, between wheels and surface
  double margin;  // N of that to spare; below 0 the robot slips or falls
  double load;    // the share of the friction that gravity uses, signed as the tilt's sine
};

inline Grip grip_of(double suction, const kg::SinCos& tilt, double weight, double friction) {
  const double normal = suction + weight * tilt.cos;
  const double needed = weight * tilt.sin / friction;
  return {normal, normal - std::abs(needed), normal > 0 ? needed / normal : 0};
}

/// The share of the way to its input that a controller's filter moves in one step.
inline double smoothing_share(double dt, double tau) { return tau > 0 ? dt / (dt + tau) : 1; }

}  // namespace vortex
