// The dynamic safety envelope: what a rigid link sweeps as its ends slide round a corner.
//
// With the corner at the origin, arriving along +x and turning left by a, a link of heading g has
// its ends at L (u, 0) and L v (cos a, sin a), where u = -sin(a - g) / sin a and v = sin g / sin a.
// It touches the envelope of all its places at
//   E(g) = L (v cos a + u (1 - v^2 sin^2 a),  v (1 - u^2 + u v cos a) sin a).
// The region between E and the legs lies in the plane of the corner, in a planar world or not.
#pragma once

#include <array>
#include <limits>

#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

/// E(g) for a link of length 1.
kg::Vec2 envelope_point(const kg::SinCos& turn, const kg::SinCos& heading);

class Corner {
 public:
  /// E is drawn as chords between so many points. Chords lie outside the region, so they are safe.
  static constexpr std::size_t samples = 17;
  using Outline = std::array<Vec3, samples>;

  /// `from` is one link from `at`, and `to` is at most that far from it.
  Corner(const Vec3& from, const Vec3& at, const Vec3& to);

  double turn_cosine() const { return turn_.cos; }

  /// Points of E, from `from` onwards.
  Outline outline() const;

  struct Nearest {
    double clearance;
    const Obstacle* obstacle;  // null if none is nearer than `enough`
  };

  /// Never more than the least clearance of any link that passes. The search is quicker for
  /// knowing that `enough` will do, and that any answer below `too_little` will.
  Nearest nearest(World world, double half_width, double enough,
                  double too_little = -std::numeric_limits<double>::infinity()) const;

 private:
  /// The region in the corner's own frame: the corner, the end of the second leg, then E backwards.
  using Polygon = std::array<kg::Vec2, samples + 2>;

  Polygon polygon() const;
  Vec3 local(const Vec3& point) const;
  bool is_outside_bend(const Obstacle& solid) const;
  double distance_to_legs(const Obstacle& solid) const;
  double distance_to_region(const Polygon& region, const Obstacle& solid) const;

  Vec3 from_;
  Vec3 at_;
  Vec3 to_;
  double link_;
  double leg_;
  Vec3 ahead_;
  Vec3 inward_;
  kg::SinCos turn_{0, 1};
  bool curved_;   // whether E is defined: the turn is neither nil nor beyond 90 deg
  double depth_;  // no point of the region is further from the legs
};

}  // namespace snake
