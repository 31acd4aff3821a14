// Points and segments in space. A planar world is one in which every z is 0.
#pragma once

#include <algorithm>
#include <cmath>

#include "nodes/shared/geometry/rotation.hpp"

namespace snake {

using namespace geometry;

/// Lengths that differ by less count as equal, in m.
inline constexpr double tolerance = 1e-9;

inline constexpr Vec3 x_axis{1, 0, 0};
inline constexpr Vec3 y_axis{0, 1, 0};
inline constexpr Vec3 z_axis{0, 0, 1};

inline double distance(const Vec3& a, const Vec3& b) { return norm(a - b); }

inline Vec3 unit_or(const Vec3& v, const Vec3& otherwise) {
  const double length = norm(v);
  return length > tolerance ? (1 / length) * v : otherwise;
}

/// The level unit vector to the left of a heading.
inline Vec3 left_of(const Vec3& heading) { return unit_or(cross(z_axis, heading), y_axis); }

struct Segment {
  Vec3 from;
  Vec3 to;

  Vec3 nearest_to(const Vec3& point) const {
    const Vec3 along = to - from;
    const double reach = dot(point - from, along);
    if (reach <= 0) {
      return from;
    }
    const double whole = squared_norm(along);
    return reach >= whole ? to : from + (reach / whole) * along;
  }

  double squared_distance(const Vec3& point) const {
    return squared_norm(point - nearest_to(point));
  }

  /// The shortest segment from this one to another.
  Segment bridge_to(const Segment& other) const {
    const Vec3 along = to - from;
    const Vec3 other_along = other.to - other.from;
    const Vec3 normal = cross(along, other_along);
    const double skew = squared_norm(normal);
    // From where the two lines are closest, one projection each way settles the ends.
    const double share = skew > 0 ? dot(cross(other.from - from, other_along), normal) / skew : 0;
    const Vec3 there = other.nearest_to(from + std::clamp(share, 0.0, 1.0) * along);
    return {nearest_to(there), there};
  }

  double squared_length() const { return squared_norm(to - from); }
  double length() const { return std::sqrt(squared_length()); }
};

}  // namespace snake
