// Three-vectors and unit quaternions, with the order of every operation written out.
#pragma once

#include <cmath>
#include <kinegraph/math.hpp>
#include <kinegraph/signal.hpp>

namespace estimate {

using kg::Quaternion;
using kg::Vec3;

inline constexpr double degree = kg::pi / 180;
inline constexpr double standard_gravity = 9.80665;

constexpr double square(double x) { return x * x; }

inline Vec3 operator+(const Vec3& a, const Vec3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vec3 operator-(const Vec3& a, const Vec3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vec3 operator*(double s, const Vec3& a) { return {s * a[0], s * a[1], s * a[2]}; }

inline double dot(const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Vec3 cross(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double squared_norm(const Vec3& a) { return dot(a, a); }
inline double norm(const Vec3& a) { return std::sqrt(dot(a, a)); }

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

}  // namespace estimate
