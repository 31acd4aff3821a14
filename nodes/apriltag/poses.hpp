// Poses chained without Eigen, and a fixed one as a parameter.
#pragma once

#include <kinegraph/params.hpp>

#include "nodes/estimate/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace tags {

using namespace estimate;
using kg::Vec2;
using spatial::Pose;

inline Vec3 to_parent(const Pose& pose, const Vec3& point) {
  return pose.position + rotate(pose.orientation, point);
}

/// a_from_c, of a_from_b and b_from_c.
inline Pose chain(const Pose& outer, const Pose& inner) {
  return {to_parent(outer, inner.position), outer.orientation * inner.orientation};
}

inline Pose reversed(const Pose& pose) {
  const Quaternion back = inverse(pose.orientation);
  return {-1 * rotate(back, pose.position), back};
}

struct Placement {
  kg::Param<Vec3> position{"position", "of its origin", kg::unit("m"),
                           kg::defaults_to_json("[0, 0, 0]")};
  kg::Param<Vec3> angles{"roll_pitch_yaw", "it is turned by Rz(yaw) Ry(pitch) Rx(roll)",
                         kg::unit("rad"), kg::defaults_to_json("[0, 0, 0]")};

  Pose pose() const {
    return {*position, from_rotation_vector({0, 0, angles[2]}) *
                           from_rotation_vector({0, angles[1], 0}) *
                           from_rotation_vector({angles[0], 0, 0})};
  }
};

}  // namespace tags
