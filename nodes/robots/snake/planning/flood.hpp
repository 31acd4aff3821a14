// Whether a point can get from the origin to a target once every obstacle is inflated.
#pragma once

#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

struct Flood {
  double inflation;
  double longest;  // only paths up to this length count
  bool planar;

  /// The side of a cell.
  double cell() const { return longest / (planar ? 1024 : 160); }
};

/// By flood fill. A cell counts as free if any point of it might be, so false is a proof.
bool is_joined(World world, const Vec3& target, const Flood& flood);

}  // namespace snake
