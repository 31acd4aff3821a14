// Angles, in rad.
#pragma once

#include <cmath>
#include <kinegraph/math.hpp>

namespace geometry {

inline constexpr double degree = kg::pi / 180;

/// The same angle in [-pi, pi].
inline double wrap(double angle) {
  return std::abs(angle) < kg::pi ? angle : std::remainder(angle, 2 * kg::pi);
}

/// The same, where half a turn must come out as one value: `half_turn` is pi or -pi.
inline double wrap(double angle, double half_turn) {
  const double wrapped = wrap(angle);
  return wrapped == -half_turn ? half_turn : wrapped;
}

}  // namespace geometry
