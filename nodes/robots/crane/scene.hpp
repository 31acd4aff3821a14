// Where the payload may be.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "nodes/robots/crane/signals.hpp"

namespace crane {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Forgives rounding, so that a point exactly on a limit counts as within it. In m.
inline constexpr double tolerance = 1e-9;

/// A box that reaches down to the floor.
struct Obstacle {
  double left = 0;
  double right = 0;
  double top = 0;

  /// The largest of the separations from the three faces; negative inside.
  double clearance(const Vec2& point) const {
    return std::max({left - point[0], point[0] - right, point[1] - top});
  }

  /// The least clearance of any point on a segment. Clearance along it is convex and piecewise
  /// linear, so the least lies at an end or where two separations are equal.
  double clearance(const Vec2& from, const Vec2& to) const {
    const Vec2 span{to[0] - from[0], to[1] - from[1]};
    double least = std::min(clearance(from), clearance(to));
    const auto try_share = [&](double gap, double closing) {
      if (gap * closing > 0 && std::abs(gap) < std::abs(closing)) {
        const double share = gap / closing;
        least = std::min(least, clearance({from[0] + share * span[0], from[1] + share * span[1]}));
      }
    };
    try_share((left + right) / 2 - from[0], span[0]);
    try_share(left + top - from[0] - from[1], span[0] + span[1]);
    try_share(right - top - from[0] + from[1], span[0] - span[1]);
    return least;
  }
};

struct Rectangle {
  double left = 0;
  double right = 0;
  double bottom = 0;
  double top = 0;

  /// How far a point lies beyond the nearest side; negative inside.
  double excess(const Vec2& point) const {
    return std::max({left - point[0], point[0] - right, bottom - point[1], point[1] - top});
  }
  Vec2 clamp(const Vec2& point) const {
    return {std::clamp(point[0], left, right), std::clamp(point[1], bottom, top)};
  }
  Rectangle including(const Vec2& point) const {
    return {std::min(left, point[0]), std::max(right, point[0]), std::min(bottom, point[1]),
            std::max(top, point[1])};
  }
};

struct Scene {
  Rectangle workspace;
  std::vector<Obstacle> obstacles;
  double margin = 0;  // δ: the clearance that every plan keeps

  /// Of a point or a segment, from the nearest obstacle. Infinite if there is none.
  template <class... Points>
  double clearance(const Points&... points) const {
    double least = infinity;
    for (const Obstacle& obstacle : obstacles) {
      least = std::min(least, obstacle.clearance(points...));
    }
    return least;
  }
};

}  // namespace crane
