// The simulated wall, as its contact and the range sensors both know it.
#pragma once

#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// A rectangle on the floor in the plane x = shift, centred on y = 0. Its face looks towards -x.
struct WallParams {
  kg::Input<double> shift{"shift", "moves the wall along x", kg::unit("m"), kg::optional};
  kg::Param<kg::Vec2> size{"size", "the wall's [width, height]", kg::unit("m"), kg::positive,
                           kg::defaults_to_json("[8, 6]")};

  bool covers(const Vec3& point) const {
    return std::abs(point[1]) <= size[0] / 2 && point[2] >= 0 && point[2] <= size[1];
  }
};

}  // namespace ndt_drone
