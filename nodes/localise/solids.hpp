// A world of boxes and upright cylinders, and how far a ray gets in it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>

#include "nodes/shared/geometry/pose.hpp"

namespace localise {

using namespace geometry;

using Box = std::array<Vec3, 2>;         ///< Its lowest and its highest corner.
using Cylinder = std::array<double, 5>;  ///< x, y, radius, bottom, top

/// The stretch of a ray that lies within a solid.
struct Stretch {
  double enter = 0;
  double leave = std::numeric_limits<double>::infinity();

  void clip(double a, double b) {
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
  }
};

/// The distance along a unit `direction` to the first solid: 0 from within one, and `farthest` if
/// there is none that near.
inline double cast_ray(const Vec3& origin, const Vec3& direction, std::span<const Box> boxes,
                       std::span<const Cylinder> cylinders, double farthest) {
  const auto inverted = [](double x) { return 1 / (std::abs(x) < 1e-100 ? 1e-100 : x); };
  const Vec3 per{inverted(direction[0]), inverted(direction[1]), inverted(direction[2])};
  double nearest = farthest;
  for (const Box& box : boxes) {
    Stretch inside;
    inside.clip((box[0][0] - origin[0]) * per[0], (box[1][0] - origin[0]) * per[0]);
    inside.clip((box[0][1] - origin[1]) * per[1], (box[1][1] - origin[1]) * per[1]);
    inside.clip((box[0][2] - origin[2]) * per[2], (box[1][2] - origin[2]) * per[2]);
    nearest = inside.enter <= inside.leave ? std::min(nearest, inside.enter) : nearest;
  }
  const double level = square(direction[0]) + square(direction[1]);
  for (const auto& [x, y, radius, bottom, top] : cylinders) {
    const double ahead = (x - origin[0]) * direction[0] + (y - origin[1]) * direction[1];
    const double outside = square(x - origin[0]) + square(y - origin[1]) - square(radius);
    const double discriminant = square(ahead) - level * outside;
    if (level == 0 ? outside > 0 : discriminant < 0) {
      continue;
    }
    Stretch inside;
    if (level > 0) {
      const double root = std::sqrt(discriminant);
      inside.clip((ahead - root) / level, (ahead + root) / level);
    }
    inside.clip((bottom - origin[2]) * per[2], (top - origin[2]) * per[2]);
    nearest = inside.enter <= inside.leave ? std::min(nearest, inside.enter) : nearest;
  }
  return nearest;
}

}  // namespace localise
