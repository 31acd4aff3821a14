// A fixed pose as the parameters `position` and `roll_pitch_yaw`.
#pragma once

#include <kinegraph/params.hpp>

#include "nodes/shared/geometry/pose.hpp"

namespace geometry {

struct Placement {
  kg::Param<Vec3> position{"position", "of its origin", kg::unit("m"),
                           kg::defaults_to_json("[0, 0, 0]")};
  kg::Param<Vec3> angles{"roll_pitch_yaw", "it is turned by Rz(yaw) Ry(pitch) Rx(roll)",
                         kg::unit("rad"), kg::defaults_to_json("[0, 0, 0]")};

  Pose pose() const { return {*position, from_roll_pitch_yaw(*angles)}; }
};

}  // namespace geometry
