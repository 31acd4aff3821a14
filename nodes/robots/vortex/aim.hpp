// Where a robot is on a straight leg, and which way it should head.
#pragma once

#include <algorithm>

#include "nodes/robots/vortex/geometry.hpp"

namespace vortex {

struct Progress {
  Vec2 direction{1, 0};  // of the leg, of length 1
  double done = 0;       // m along it
  double remaining = 0;  // m
  double offset = 0;     // m to the left of it

  Progress(const Vec2& from, const Vec2& to, const Vec2& position) {
    const double length = distance(from, to);
    if (length > 0) {
      direction = moved({}, way(from, to), 1 / length);
    }
    done = dot(direction, way(from, position));
    remaining = length - done;
    offset = cross(direction, way(from, position));
  }

  /// From the nearest point of the leg.
  double stray() const { return norm({std::min({done, remaining, 0.0}), offset}); }

  /// The bearing of the point on the leg's line that lies `look_ahead` further on.
  double aim(double look_ahead) const {
    return bearing(moved(moved({}, direction, look_ahead), {direction[1], -direction[0]}, offset));
  }
};

/// How far to turn left, to drive towards `aim` forwards (1) or backwards (-1).
inline double heading_error(double aim, double heading, int direction) {
  return wrap(aim - heading - (direction < 0 ? kg::pi : 0));
}

}  // namespace vortex
