// Poses as a position and a quaternion.
#pragma once

#include <cmath>

#include "nodes/shared/geometry/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace geometry {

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

inline Pose tidied(const Pose& pose) { return {pose.position, normalized(pose.orientation)}; }

/// As `chain`, but normalised, for a pose that is built up over many steps.
inline Pose compose(const Pose& outer, const Pose& inner) { return tidied(chain(outer, inner)); }

/// The pose `to`, seen from `from`.
inline Pose between(const Pose& from, const Pose& to) {
  const Quaternion back = inverse(from.orientation);
  return {rotate(back, to.position - from.position), normalized(back * to.orientation)};
}

/// Shifts and turns a pose about its own position. Both are in the parent frame.
inline Pose nudged(const Pose& pose, const Vec3& shift, const Vec3& turn) {
  return {pose.position + shift, normalized(from_rotation_vector(turn) * pose.orientation)};
}

/// Whether it lies within 10,000 km, and has a quaternion of about unit length.
inline bool usable(const Pose& pose) {
  const auto [w, x, y, z] = pose.orientation;
  return norm(pose.position) < 1e7 && std::abs(w * w + x * x + y * y + z * z - 1) < 0.1;
}

}  // namespace geometry
