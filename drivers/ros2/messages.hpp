// Short names for the structs that idlc makes of messages.idl.
#pragma once

#include <messages.h>

#include <span>

namespace device::ros2::wire {

using Header = std_msgs_msg_dds__Header_;
using Float64 = std_msgs_msg_dds__Float64_;
using MultiArray = std_msgs_msg_dds__Float64MultiArray_;
using Vector = geometry_msgs_msg_dds__Vector3_;
using Quaternion = geometry_msgs_msg_dds__Quaternion_;
using Pose = geometry_msgs_msg_dds__Pose_;
using Twist = geometry_msgs_msg_dds__Twist_;
using PoseStamped = geometry_msgs_msg_dds__PoseStamped_;
using WrenchStamped = geometry_msgs_msg_dds__WrenchStamped_;
using Imu = sensor_msgs_msg_dds__Imu_;
using Joy = sensor_msgs_msg_dds__Joy_;
using JointState = sensor_msgs_msg_dds__JointState_;
using Odometry = nav_msgs_msg_dds__Odometry_;

using Numbers = std::span<double>;
using Given = std::span<const double>;

inline constexpr double unknown = -1;  // first in a covariance of an Imu

/// Turns v by q, or by its inverse if `sense` is -1.
inline Vector turned(const Quaternion& q, const Vector& v, double sense) {
  const auto cross = [&](const Vector& b) {
    return Vector{q.y * b.z - q.z * b.y, q.z * b.x - q.x * b.z, q.x * b.y - q.y * b.x};
  };
  const Vector once = cross(v);
  const Vector twice = cross(once);
  const double w = sense * q.w;
  return {v.x + 2 * (w * once.x + twice.x), v.y + 2 * (w * once.y + twice.y),
          v.z + 2 * (w * once.z + twice.z)};
}

}  // namespace device::ros2::wire
