// Points and rectangles in the surface, which is unrolled if it is curved and is seen from the
// robot's side. Headings run anticlockwise from +x.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <kinegraph/math.hpp>
#include <string>
#include <vector>

#include "nodes/shared/geometry/angle.hpp"

namespace vortex {

using Vec2 = std::array<double, 2>;

inline constexpr double full_turn = 2 * kg::pi;

/// The way from one point to another.
inline Vec2 way(const Vec2& from, const Vec2& to) { return {to[0] - from[0], to[1] - from[1]}; }
inline Vec2 moved(const Vec2& point, const Vec2& direction, double times) {
  return {point[0] + times * direction[0], point[1] + times * direction[1]};
}
inline double dot(const Vec2& a, const Vec2& b) { return a[0] * b[0] + a[1] * b[1]; }
/// Positive if b points to the left of a.
inline double cross(const Vec2& a, const Vec2& b) { return a[0] * b[1] - a[1] * b[0]; }
inline double norm(const Vec2& a) { return std::sqrt(dot(a, a)); }
inline double distance(const Vec2& a, const Vec2& b) { return norm(way(a, b)); }
inline double bearing(const Vec2& a) { return kg::atan2(a[1], a[0]); }

/// The same angle in (-pi, pi].
inline double wrap(double angle) { return geometry::wrap(angle, kg::pi); }

/// `angle`, plus the whole turns that bring it nearest to `near`.
inline double unwrap(double angle, double near) { return near + wrap(angle - near); }

struct Box {
  double left = 0;
  double right = 0;
  double bottom = 0;
  double top = 0;

  Vec2 centre() const { return {(left + right) / 2, (bottom + top) / 2}; }
  Box grown(double by) const { return {left - by, right + by, bottom - by, top + by}; }
  Box joined(const Box& other) const {
    return {std::min(left, other.left), std::max(right, other.right),
            std::min(bottom, other.bottom), std::max(top, other.top)};
  }
  bool meets(const Box& other) const {
    return left <= other.right && other.left <= right && bottom <= other.top && other.bottom <= top;
  }
  bool holds(const Vec2& point) const { return meets({point[0], point[0], point[1], point[1]}); }
  double distance_to(const Vec2& point) const {
    return norm({std::max({left - point[0], point[0] - right, 0.0}),
                 std::max({bottom - point[1], point[1] - top, 0.0})});
  }
};

inline Box box_round(const Vec2& a, const Vec2& b) {
  return {std::min(a[0], b[0]), std::max(a[0], b[0]), std::min(a[1], b[1]), std::max(a[1], b[1])};
}

/// Whether the segment from a to b has a point in the box.
inline bool touches(const Box& box, const Vec2& a, const Vec2& b) {
  const Vec2 along = way(a, b);
  const double offset = cross(along, way(a, box.centre()));
  const double reach =
      std::abs(along[0]) * (box.top - box.bottom) + std::abs(along[1]) * (box.right - box.left);
  return box.meets(box_round(a, b)) && 2 * std::abs(offset) <= reach;
}

/// How many times a closed polygon goes anticlockwise round a point that is not on it.
inline int winding(const std::vector<Vec2>& polygon, const Vec2& point) {
  int turns = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 a = way(point, polygon[i]);
    const Vec2 b = way(point, polygon[(i + 1) % polygon.size()]);
    const bool rises = b[1] > 0;
    if ((a[1] > 0) != rises && (cross(a, b) > 0) == rises) {
      turns += rises ? 1 : -1;
    }
  }
  return turns;
}

/// For a message or a label.
inline std::string text(double value, int digits = 6) {
  std::array<char, 32> letters{};
  char* const first = letters.data();
  return {
      first,
      std::to_chars(first, first + letters.size(), value, std::chars_format::general, digits).ptr};
}

}  // namespace vortex
