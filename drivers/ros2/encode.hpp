// From its Parts to each message, which begins as zeros.
#pragma once

#include "drivers/ros2/codec.hpp"
#include "drivers/ros2/messages.hpp"

namespace device::ros2::wire {

/// Cyclone only reads what it is lent.
template <class Sequence, class Items>
void lend(Sequence& sequence, const Items& items) {
  sequence._length = sequence._maximum = static_cast<std::uint32_t>(items.size());
  sequence._buffer = const_cast<decltype(sequence._buffer)>(items.data());
}
inline char* lend(const std::string& text) { return const_cast<char*>(text.c_str()); }

inline Vector vector_of(Given part) { return {part[0], part[1], part[2]}; }
inline Quaternion orientation_of(Given part) { return {part[1], part[2], part[3], part[0]}; }
inline Pose pose_of(Given part) {
  return {{part[0], part[1], part[2]}, orientation_of(part.subspan(3))};
}

inline Vector vector_or_zero(const Parts& parts, std::size_t part) {
  return parts.has(part) ? vector_of(parts[part]) : Vector{};
}

/// What must last until the message has been written.
struct Lent {
  std::vector<float> axes;
  std::vector<std::int32_t> buttons;
  std::vector<char*> names;
};

inline void fill(Float64& message, const Topic& /*topic*/, const Parts& parts, Lent& /*lent*/) {
  message.data = parts[float64::data][0];
}

inline void fill(MultiArray& message, const Topic& /*topic*/, const Parts& parts, Lent& /*lent*/) {
  lend(message.data, parts[float64::data]);
}

inline void fill(Imu& message, const Topic& /*topic*/, const Parts& parts, Lent& /*lent*/) {
  const bool both = parts.has(imu::both);
  message.angular_velocity = vector_or_zero(parts, both ? imu::both : imu::gyro);
  message.angular_velocity_covariance[0] = both || parts.has(imu::gyro) ? 0 : unknown;
  message.linear_acceleration =
      both ? vector_of(parts[imu::both].last(3)) : vector_or_zero(parts, imu::accelerometer);
  message.linear_acceleration_covariance[0] = both || parts.has(imu::accelerometer) ? 0 : unknown;
  const bool oriented = parts.has(imu::orientation);
  message.orientation = oriented ? orientation_of(parts[imu::orientation]) : Quaternion{0, 0, 0, 1};
  message.orientation_covariance[0] = oriented ? 0 : unknown;
}

inline void fill(Joy& message, const Topic& /*topic*/, const Parts& parts, Lent& lent) {
  constexpr double most = std::numeric_limits<float>::max();
  for (const double axis : parts[joy::axes]) {
    lent.axes.push_back(static_cast<float>(std::clamp(axis, -most, most)));
  }
  for (const double button : parts[joy::buttons]) {
    lent.buttons.push_back(button != 0 ? 1 : 0);
  }
  lend(message.axes, lent.axes);
  lend(message.buttons, lent.buttons);
}

inline void fill(JointState& message, const Topic& topic, const Parts& parts, Lent& lent) {
  for (const std::string& joint : topic.joints) {
    lent.names.push_back(lend(joint));
  }
  lend(message.name, lent.names);
  const auto or_none = [&](std::size_t part) { return parts.has(part) ? parts[part] : Given(); };
  lend(message.position, or_none(joint_state::position));
  lend(message.velocity, or_none(joint_state::velocity));
  lend(message.effort, or_none(joint_state::effort));
}

inline void fill(Twist& message, const Topic& /*topic*/, const Parts& parts, Lent& /*lent*/) {
  message = {vector_or_zero(parts, twist::linear), vector_or_zero(parts, twist::angular)};
  if (parts.has(twist::speed)) {
    message.linear.x = parts[twist::speed][0];
  }
  if (parts.has(twist::turn_rate)) {
    message.angular.z = parts[twist::turn_rate][0];
  }
}

inline void fill(PoseStamped& message, const Topic& /*topic*/, const Parts& parts, Lent& /*lent*/) {
  message.pose = pose_of(parts[pose_stamped::pose]);
}

inline void fill(WrenchStamped& message, const Topic& /*topic*/, const Parts& parts,
                 Lent& /*lent*/) {
  const Given both = parts[wrench_stamped::both];
  if (parts.has(wrench_stamped::both)) {
    message.wrench = {vector_of(both), vector_of(both.last(3))};
  } else {
    message.wrench = {vector_or_zero(parts, wrench_stamped::force),
                      vector_or_zero(parts, wrench_stamped::torque)};
  }
}

inline void fill(Odometry& message, const Topic& topic, const Parts& parts, Lent& /*lent*/) {
  message.child_frame_id = lend(topic.child_frame_id);
  const Given pose = parts[parts.has(odometry::fix) ? odometry::fix : odometry::pose];
  message.pose.pose = pose_of(pose);
  std::copy(pose.begin() + 7, pose.end(), std::begin(message.pose.covariance));
  message.twist.twist = {
      parts.has(odometry::velocity)
          ? turned(message.pose.pose.orientation, vector_of(parts[odometry::velocity]), -1)
          : vector_or_zero(parts, odometry::body_velocity),
      vector_or_zero(parts, odometry::angular_velocity)};
}

}  // namespace device::ros2::wire
