// Unit quaternions, with the order of every operation written out.
// For rotations as Eigen's matrices, see nodes/shared/spatial/rotation.hpp.
#pragma once

#include <cmath>
#include <kinegraph/math.hpp>

#include "nodes/shared/geometry/angle.hpp"
#include "nodes/shared/geometry/vector.hpp"

namespace geometry {

using kg::Quaternion;

/// The rotation b, then a.
inline Quaternion operator*(const Quaternion& a, const Quaternion& b) {
  return {
      a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z, a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
      a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x, a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w};
}

inline Quaternion inverse(const Quaternion& q) { return {q.w, -q.x, -q.y, -q.z}; }

inline Quaternion normalized(const Quaternion& q) {
  const double length = std::sqrt(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z);
  return {q.w / length, q.x / length, q.y / length, q.z / length};
}

inline Vec3 rotate(const Quaternion& q, const Vec3& v) {
  const Vec3 axis{q.x, q.y, q.z};
  const Vec3 twice = 2 * cross(axis, v);
  return v + q.w * twice + cross(axis, twice);
}

/// A turn about `turn` by its length in rad.
inline Quaternion from_rotation_vector(const Vec3& turn) {
  const double angle = norm(turn);
  if (angle == 0) {
    return {};
  }
  const kg::SinCos half = kg::sincos(angle / 2);
  const Vec3 axis = (half.sin / angle) * turn;
  return {half.cos, axis[0], axis[1], axis[2]};
}

/// The smallest rotation that turns `up` to +z. It turns about a horizontal axis.
inline Quaternion levelling(const Vec3& up) {
  const double w = norm(up) + up[2];
  if (square(w) + square(up[0]) + square(up[1]) == 0) {
    return up[2] < 0 ? Quaternion{0, 1, 0, 0} : Quaternion{};
  }
  return normalized({w, up[1], -up[0], 0});
}

/// [roll, pitch, yaw] with q = Rz(yaw) Ry(pitch) Rx(roll). At a pitch of 90 deg, where only their
/// sum or difference means anything, yaw is 0.
inline Vec3 roll_pitch_yaw(const Quaternion& q) {
  const Vec3 forward = rotate(q, {1, 0, 0});
  const double level = std::sqrt(square(forward[0]) + square(forward[1]));
  const double pitch = kg::atan2(-forward[2], level);
  if (level < 1e-8) {
    const Vec3 world_y = rotate(inverse(q), {0, 1, 0});
    return {kg::atan2(-world_y[2], world_y[1]), pitch, 0};
  }
  const Vec3 up = rotate(inverse(q), {0, 0, 1});
  return {kg::atan2(up[1], up[2]), pitch, kg::atan2(forward[1], forward[0])};
}

inline Vec3 rotate_back(const Quaternion& q, const Vec3& v) { return rotate(inverse(q), v); }

inline Quaternion from_yaw(double yaw) {
  const kg::SinCos half = kg::sincos(yaw / 2);
  return {half.cos, 0, 0, half.sin};
}

inline double yaw_of(const Quaternion& q) {
  const Vec3 forward = rotate(q, {1, 0, 0});
  return kg::atan2(forward[1], forward[0]);
}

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

}  // namespace geometry
