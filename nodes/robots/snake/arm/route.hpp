// The track that every joint follows, and the arm's pose anywhere along it.
#pragma once

#include <cstdint>
#include <span>

#include "nodes/robots/snake/arm/arm.hpp"

namespace snake {

/// Key points from the origin, one link apart, but for the last, which may be nearer. The arm comes
/// along the -x axis, and starts with its tip at the origin.
struct Route {
  std::uint64_t count = 1;  // of points; 0 is no route at all
  Points points{};

  std::span<const Vec3> keys() const { return {points.data(), count}; }
  const Vec3& end() const { return points[count - 1]; }
  void push(const Vec3& point) { points[count++] = point; }
  void pop() { points[--count] = {}; }

  /// The key point before `index`; before the first, a point on the way in.
  Vec3 before(std::size_t index, const Arm& arm) const {
    return index == 0 ? -arm.link_length * x_axis : points[index - 1];
  }

  double length(const Arm& arm) const;
};

/// Whether it has the form above, no more legs than the arm has links, and no corner sharper than
/// `corner_limit`, which is at most 90 deg.
bool is_followable(const Arm& arm, const Route& route, double corner_limit);

/// How far two routes are the same.
double shared_length(const Arm& arm, const Route& a, const Route& b);

/// Follow the leader: the joints and the tip, all on the route, with the tip `progress` along it.
void points_on_route(const Arm& arm, const Route& route, double progress, Points& points);

}  // namespace snake
