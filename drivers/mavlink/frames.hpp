// The one place where the graph's frames meet MAVLink's.
//
//           graph               MAVLink
//   world   east, north, up     north, east, down
//   body    forward, left, up   forward, right, down
//   yaw     from east, left     from north, right
#pragma once

#include <limits>
#include <numbers>

#include "drivers/mavlink/messages.hpp"
#include "nodes/shared/geometry/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace device::mavlink {

using kg::Quaternion;
using kg::Vec3;

// Each of these is its own inverse.
inline Vec3 other_world(const Vec3& v) { return {v[1], v[0], -v[2]}; }
inline Vec3 other_body(const Vec3& v) { return {v[0], -v[1], -v[2]}; }
inline double other_yaw(double yaw) { return std::remainder(kg::pi / 2 - yaw, 2 * kg::pi); }
inline Quaternion other_attitude(const Quaternion& q) {
  constexpr double scale = 1 / std::numbers::sqrt2;
  return {scale * (q.w + q.z), scale * (q.x + q.y), scale * (q.x - q.y), scale * (q.w - q.z)};
}

inline Floats narrow(const Vec3& v) {
  return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
}
inline Vec3 widen(const Floats& v) { return {v[0], v[1], v[2]}; }
inline bool finite(const Floats& v) {
  return std::isfinite(v[0]) && std::isfinite(v[1]) && std::isfinite(v[2]);
}

/// In the graph's frames.
struct Motion {
  spatial::Pose pose;
  std::optional<Vec3> velocity;          // in the world
  std::optional<Vec3> angular_velocity;  // in the body
};

/// `velocity_frame` is `body_frd`, or the same as `frame`.
inline Odometry odometry_of(const Motion& motion, LocalFrame frame, LocalFrame velocity_frame) {
  constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
  const Quaternion q = other_attitude(motion.pose.orientation);
  Odometry message{.position = narrow(other_world(motion.pose.position)),
                   .attitude = {static_cast<float>(q.w), static_cast<float>(q.x),
                                static_cast<float>(q.y), static_cast<float>(q.z)},
                   .velocity = {unknown, unknown, unknown},
                   .angular_velocity = {unknown, unknown, unknown},
                   .frame = frame,
                   .velocity_frame = velocity_frame};
  message.pose_covariance.fill(unknown);
  message.velocity_covariance.fill(unknown);
  if (motion.velocity) {
    const Vec3 ned = other_world(*motion.velocity);
    message.velocity =
        narrow(velocity_frame == body_frd ? geometry::rotate(geometry::inverse(q), ned) : ned);
  }
  if (motion.angular_velocity) {
    message.angular_velocity = narrow(other_body(*motion.angular_velocity));
  }
  return message;
}

/// Nothing, if it has no valid pose.
inline std::optional<Motion> motion_of(const Odometry& message) {
  const auto [w, x, y, z] = message.attitude;
  const bool is_rotation = std::abs(w * w + x * x + y * y + z * z - 1) < 0.01F;
  if (!is_rotation || !finite(message.position) || message.quality < 0 ||
      (message.frame != local_ned && message.frame != local_frd)) {
    return {};
  }
  const Quaternion q = geometry::normalized({w, x, y, z});
  Motion motion{{other_world(widen(message.position)), other_attitude(q)}, {}, {}};
  if (finite(message.velocity) && message.velocity_frame == body_frd) {
    motion.velocity = other_world(geometry::rotate(q, widen(message.velocity)));
  } else if (finite(message.velocity) && message.velocity_frame == message.frame) {
    motion.velocity = other_world(widen(message.velocity));
  }
  if (finite(message.angular_velocity)) {
    motion.angular_velocity = other_body(widen(message.angular_velocity));
  }
  return motion;
}

/// In the graph's world. What is missing is left to the autopilot.
struct SetPoint {
  std::optional<Vec3> position;
  std::optional<Vec3> velocity;
  std::optional<Vec3> acceleration;
  std::optional<double> yaw;
  std::optional<double> yaw_rate;
};

inline PositionTarget target_of(const SetPoint& point) {
  const auto part = [](const std::optional<Vec3>& v) {
    return v ? narrow(other_world(*v)) : Floats{};
  };
  const auto unless = [](const auto& given, unsigned bits) { return given ? 0 : bits; };
  return {.position = part(point.position),
          .velocity = part(point.velocity),
          .acceleration = part(point.acceleration),
          .yaw = static_cast<float>(point.yaw ? other_yaw(*point.yaw) : 0),
          .yaw_rate = static_cast<float>(point.yaw_rate ? -*point.yaw_rate : 0),
          .type_mask = static_cast<std::uint16_t>(
              unless(point.position, PositionTarget::no_position) |
              unless(point.velocity, PositionTarget::no_velocity) |
              unless(point.acceleration, PositionTarget::no_acceleration) |
              unless(point.yaw, PositionTarget::no_yaw) |
              unless(point.yaw_rate, PositionTarget::no_yaw_rate))};
}

/// Nothing, if it is a force, is not in `local_ned`, or says nothing of where to go.
inline std::optional<SetPoint> set_point_of(const PositionTarget& target) {
  const auto has = [&](unsigned bits) { return (target.type_mask & bits) == 0; };
  const auto part = [&](const Floats& v, unsigned bits) {
    return has(bits) && finite(v) ? std::optional(other_world(widen(v))) : std::nullopt;
  };
  SetPoint point{part(target.position, PositionTarget::no_position),
                 part(target.velocity, PositionTarget::no_velocity),
                 part(target.acceleration, PositionTarget::no_acceleration),
                 {},
                 {}};
  if (has(PositionTarget::no_yaw) && std::isfinite(target.yaw)) {
    point.yaw = other_yaw(target.yaw);
  }
  if (has(PositionTarget::no_yaw_rate) && std::isfinite(target.yaw_rate)) {
    point.yaw_rate = -target.yaw_rate;
  }
  if (target.frame != local_ned || !has(PositionTarget::is_force) ||
      !(point.position || point.velocity || point.acceleration)) {
    return {};
  }
  return point;
}

}  // namespace device::mavlink
