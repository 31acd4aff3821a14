// Rotations and poses as Eigen's vectors and matrices, with the same bits on every processor.
// For quaternions without Eigen, see nodes/shared/geometry/rotation.hpp.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <kinegraph/math.hpp>

#include "nodes/shared/geometry/angle.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace spatial {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;

inline Vector3 vector(const kg::Vec3& v) { return {v[0], v[1], v[2]}; }
inline kg::Vec3 plain(const Vector3& v) { return {v[0], v[1], v[2]}; }

inline Matrix3 from_rows(const kg::Vec3& a, const kg::Vec3& b, const kg::Vec3& c) {
  Matrix3 m;
  for (int j = 0; j < 3; ++j) {
    m(0, j) = a[j];
    m(1, j) = b[j];
    m(2, j) = c[j];
  }
  return m;
}

inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// [a], with [a] b = a x b.
inline Matrix3 skew(const Vector3& a) {
  return from_rows({0, -a[2], a[1]}, {a[2], 0, -a[0]}, {-a[1], a[0], 0});
}

/// The same angle in [-pi, pi).
inline double wrap(double angle) { return geometry::wrap(angle, -kg::pi); }

inline Vector3 wrap(const Vector3& angles) {
  return {wrap(angles[0]), wrap(angles[1]), wrap(angles[2])};
}

/// The matrix of a quaternion of any length but 0.
inline Matrix3 rotation(const kg::Quaternion& q) {
  const auto [w, x, y, z] = q;
  const double s = 2 / (w * w + x * x + y * y + z * z);
  return from_rows({1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)},
                   {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)},
                   {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)});
}

/// The unit quaternion of a rotation, with w >= 0.
inline kg::Quaternion quaternion(const Matrix3& r) {
  // Each row of 4 q q' is a multiple of q. The one with the largest diagonal loses no digits.
  const kg::Vec3 odd{r(2, 1) - r(1, 2), r(0, 2) - r(2, 0), r(1, 0) - r(0, 1)};
  const kg::Vec3 even{r(2, 1) + r(1, 2), r(0, 2) + r(2, 0), r(1, 0) + r(0, 1)};
  const double trace = r(0, 0) + r(1, 1) + r(2, 2);
  const std::array<std::array<double, 4>, 4> rows{
      {{1 + trace, odd[0], odd[1], odd[2]},
       {odd[0], 1 + 2 * r(0, 0) - trace, even[2], even[1]},
       {odd[1], even[2], 1 + 2 * r(1, 1) - trace, even[0]},
       {odd[2], even[1], even[0], 1 + 2 * r(2, 2) - trace}}};
  std::size_t best = 0;
  for (std::size_t i = 1; i < 4; ++i) {
    best = rows[i][i] > rows[best][best] ? i : best;
  }
  const auto [w, x, y, z] = rows[best];
  const double length = (w < 0 ? -1 : 1) * std::sqrt(w * w + x * x + y * y + z * z);
  return {w / length, x / length, y / length, z / length};
}

/// exp([turn]): a turn about `turn` by its length in rad.
inline Matrix3 from_rotation_vector(const Vector3& turn) {
  const double angle = turn.norm();
  if (angle == 0) {
    return Matrix3::Identity();
  }
  const kg::SinCos half = kg::sincos(angle / 2);
  const Vector3 axis = (half.sin / angle) * turn;
  return rotation({half.cos, axis[0], axis[1], axis[2]});
}

/// The inverse of from_rotation_vector, no longer than pi.
inline Vector3 rotation_vector(const Matrix3& r) {
  const kg::Quaternion q = quaternion(r);
  const Vector3 axis(q.x, q.y, q.z);
  const double sine = axis.norm();
  return (sine == 0 ? 2 : 2 * kg::atan2(sine, q.w) / sine) * axis;
}

/// The attitude Rz(yaw) Ry(pitch) Rx(roll), with each sine and cosine worked out once.
struct Euler {
  kg::SinCos roll;
  kg::SinCos pitch;
  kg::SinCos yaw;

  explicit Euler(const Vector3& angles)
      : roll(kg::sincos(angles[0])), pitch(kg::sincos(angles[1])), yaw(kg::sincos(angles[2])) {}

  Matrix3 rotation() const {
    const double a = pitch.sin * roll.sin;
    const double b = pitch.sin * roll.cos;
    return from_rows(
        {yaw.cos * pitch.cos, yaw.cos * a - yaw.sin * roll.cos, yaw.cos * b + yaw.sin * roll.sin},
        {yaw.sin * pitch.cos, yaw.sin * a + yaw.cos * roll.cos, yaw.sin * b - yaw.cos * roll.sin},
        {-pitch.sin, pitch.cos * roll.sin, pitch.cos * roll.cos});
  }

  /// S, which turns the angles' rates into the angular velocity in the parent frame.
  Matrix3 rates_to_velocity() const {
    return from_rows({yaw.cos * pitch.cos, -yaw.sin, 0}, {yaw.sin * pitch.cos, yaw.cos, 0},
                     {-pitch.sin, 0, 1});
  }

  /// The inverse of S. There is none at a pitch of 90 deg.
  Matrix3 velocity_to_rates() const {
    const double c = yaw.cos / pitch.cos;
    const double s = yaw.sin / pitch.cos;
    return from_rows({c, s, 0}, {-yaw.sin, yaw.cos, 0}, {c * pitch.sin, s * pitch.sin, 1});
  }
};

inline Matrix3 from_roll_pitch_yaw(const Vector3& angles) { return Euler(angles).rotation(); }

/// At a pitch of 90 deg, where only the sum or difference of the others counts, yaw is 0.
inline Vector3 roll_pitch_yaw(const Matrix3& r) {
  const double level = std::sqrt(r(0, 0) * r(0, 0) + r(1, 0) * r(1, 0));
  const double pitch = kg::atan2(-r(2, 0), level);
  if (level < 1e-8) {
    return {kg::atan2(-r(1, 2), r(1, 1)), pitch, 0};
  }
  return {kg::atan2(r(2, 1), r(2, 2)), pitch, kg::atan2(r(1, 0), r(0, 0))};
}

/// A pose to calculate with. a_from_b * b_from_c is a_from_c, and a_from_b * point is in a.
struct Transform {
  Vector3 position = Vector3::Zero();
  Matrix3 rotation = Matrix3::Identity();

  Vector3 operator*(const Vector3& point) const { return position + rotation * point; }
  Transform operator*(const Transform& other) const {
    return {*this * other.position, rotation * other.rotation};
  }
  Transform inverse() const {
    const Matrix3 back = rotation.transpose();
    return {-(back * position), back};
  }
  Pose pose() const { return {plain(position), quaternion(rotation)}; }
};

/// Of a Pose, or of any signal with its two fields.
template <class Signal>
Transform transform(const Signal& pose) {
  return {vector(pose.position), rotation(pose.orientation)};
}

}  // namespace spatial
