// Poses as a position and a quaternion, on top of nodes/estimate/rotation.hpp. Needs no Eigen.
#pragma once

#include <array>
#include <cmath>

#include "nodes/estimate/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace localise {

using estimate::operator+;
using estimate::operator-;
using estimate::operator*;
using estimate::cross;
using estimate::dot;
using estimate::from_rotation_vector;
using estimate::inverse;
using estimate::norm;
using estimate::normalized;
using estimate::rotate;
using estimate::square;
using estimate::squared_norm;
using kg::Quaternion;
using kg::Vec3;
using spatial::Pose;

/// The inverse of from_rotation_vector, no longer than pi.
inline Vec3 rotation_vector(const Quaternion& q) {
  const Vec3 axis = (q.w < 0 ? -1.0 : 1.0) * Vec3{q.x, q.y, q.z};
  const double sine = norm(axis);
  return (sine == 0 ? 2 : 2 * kg::atan2(sine, std::abs(q.w)) / sine) * axis;
}

/// Rz(yaw) Ry(pitch) Rx(roll).
inline Quaternion from_roll_pitch_yaw(const Vec3& angles) {
  return from_rotation_vector({0, 0, angles[2]}) * from_rotation_vector({0, angles[1], 0}) *
         from_rotation_vector({angles[0], 0, 0});
}

/// A rotation matrix, by rows: quicker than a quaternion for many points.
struct Rotation {
  std::array<Vec3, 3> rows;

  explicit Rotation(const Quaternion& q)
      : rows{rotate(inverse(q), {1, 0, 0}), rotate(inverse(q), {0, 1, 0}),
             rotate(inverse(q), {0, 0, 1})} {}

  Vec3 operator()(const Vec3& v) const {
    return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)};
  }
};

/// compose(a_from_b, b_from_c) is a_from_c.
inline Pose compose(const Pose& a, const Pose& b) {
  return {a.position + rotate(a.orientation, b.position),
          normalized(a.orientation * b.orientation)};
}

/// The pose `to`, seen from `from`.
inline Pose between(const Pose& from, const Pose& to) {
  const Quaternion back = inverse(from.orientation);
  return {rotate(back, to.position - from.position), normalized(back * to.orientation)};
}

/// Shifts and turns a pose about its own position. Both are in the parent frame.
inline Pose nudged(const Pose& pose, const Vec3& shift, const Vec3& turn) {
  return {pose.position + shift, normalized(from_rotation_vector(turn) * pose.orientation)};
}

inline bool finite(const Vec3& v) { return std::isfinite(squared_norm(v)); }

/// Whether it lies within 10,000 km, and has a quaternion of about unit length.
inline bool usable(const Pose& pose) {
  const auto [w, x, y, z] = pose.orientation;
  return norm(pose.position) < 1e7 && std::abs(w * w + x * x + y * y + z * z - 1) < 0.1;
}

inline Pose tidied(const Pose& pose) { return {pose.position, normalized(pose.orientation)}; }

}  // namespace localise
