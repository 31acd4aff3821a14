// What the arm must not touch.
#pragma once

#include <cstdint>
#include <span>

#include "nodes/robots/snake/arm/arm.hpp"

namespace snake {

/// All points within `radius` of the segment between `from` and `to`: a capsule, or a sphere.
struct Obstacle {
  /// The arm stays outside a solid, and inside a casing. A casing is open where the arm comes in:
  /// it does not bind the x axis further back than one link.
  enum class Kind : std::uint64_t { none, solid, casing };

  Kind kind = Kind::none;
  Vec3 from{};
  Vec3 to{};
  double radius = 0;

  static Obstacle sphere(const Vec3& centre, double radius) {
    return {Kind::solid, centre, centre, radius};
  }

  /// An upright cylinder about [x, y], taller than any arm is long.
  static Obstacle wall(Kind kind, const kg::Vec2& centre, double radius) {
    return {kind, {centre[0], centre[1], -128}, {centre[0], centre[1], 128}, radius};
  }

  Segment axis() const { return {from, to}; }

  /// From a point to its surface; negative on the wrong side.
  double gap(const Vec3& point) const {
    const double beyond = std::sqrt(axis().squared_distance(point)) - radius;
    return kind == Kind::casing ? -beyond : beyond;
  }

  /// Whether gap(point) > range, without a square root.
  bool is_beyond(const Vec3& point, double range) const {
    const double squared = axis().squared_distance(point);
    if (kind == Kind::casing) {
      return range < radius && squared < square(radius - range);
    }
    return kind == Kind::none || range < -radius || squared > square(radius + range);
  }
};

using World = std::span<const Obstacle>;

/// No coordinate or radius is larger, in m, so distances keep their digits.
inline constexpr double world_extent = 1000;

/// Whether every number is finite and within bounds. All else here takes that for granted.
bool is_sound(World world);

/// Whether a point is further than `gap` from everything.
bool is_free(World world, const Vec3& point, double gap);

struct Closest {
  double clearance;
  Segment bridge;  // from the arm's surface to the obstacle's
};

/// Where the links between these points come closest to anything, up to the arm's reach away.
Closest closest_approach(const Arm& arm, World world, const Points& points);

}  // namespace snake
