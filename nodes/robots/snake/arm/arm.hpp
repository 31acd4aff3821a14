// The arm's dimensions and limits. Its base moves along +x, and z is up.
#pragma once

#include <array>
#include <cstddef>

#include "nodes/robots/snake/arm/geometry.hpp"

namespace snake {

inline constexpr std::size_t max_links = 32;

/// Room for the centres of all joints and the tip, for the angles, and for the cables.
using Points = std::array<Vec3, max_links + 1>;
using Angles = std::array<double, 2 * max_links>;
using Lengths = std::array<double, 3 * max_links>;

struct Arm {
  std::size_t links = 8;
  double link_length = 0.1285;
  double half_width = 0.025;         // each link is a capsule of this radius
  double joint_limit = 45 * degree;  // about each axis
  double disc_offset = 0.015;        // from a joint's centre to the cable disc on either side
  double hole_radius = 0.021;        // of the circle on which the cables pass a disc
  bool planar = true;                // whether it keeps to the x-y plane

  std::size_t dimensions() const { return planar ? 2 : 3; }
  double reach() const { return static_cast<double>(links) * link_length; }

  /// The sharpest corner of a route on which no joint can pass 99% of its limit.
  ///
  /// A joint halfway between two corners of a bends by b = 2 a - 2 asin(sin(a) / 2), which is more
  /// than a, and no joint bends further. Solved for a: tan a = sin(b / 2) / (cos(b / 2) - 1 / 2).
  double sharpest_corner() const {
    const kg::SinCos half = kg::sincos(0.99 * joint_limit / 2);
    return kg::atan2(half.sin, half.cos - 0.5);
  }
};

}  // namespace snake
