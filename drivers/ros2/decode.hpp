// From each message to its Parts.
#pragma once

#include <array>

#include "drivers/ros2/codec.hpp"
#include "drivers/ros2/messages.hpp"

namespace device::ros2::wire {

template <class Sequence>
auto items_of(const Sequence& sequence) {
  return std::span(sequence._buffer, sequence._length);
}

inline void expect_length(const std::string& field, std::size_t length, std::size_t wanted) {
  if (length != wanted) {
    throw Flaw(field + " has " + std::to_string(length) + " elements, not " +
               std::to_string(wanted));
  }
}

template <class Items>
void take(const std::string& field, const Items& items, Numbers part) {
  expect_length(field, std::size(items), part.size());
  std::copy(std::begin(items), std::end(items), part.begin());
  if (!std::all_of(part.begin(), part.end(), [](double x) { return std::isfinite(x); })) {
    throw Flaw(field + " is not finite");
  }
}

template <class Xyz>
void take_vector(const char* field, const Xyz& v, Numbers part) {
  take(field, std::array{v.x, v.y, v.z}, part.first(3));
}

inline void take_orientation(const Quaternion& q, Numbers part) {
  take("orientation", std::array{q.w, q.x, q.y, q.z}, part);
  if (!normalise(part)) {
    throw Flaw("orientation is not a quaternion of length 1");
  }
}

inline void take_pose(const Pose& pose, Numbers part) {
  take_vector("position", pose.position, part);
  take_orientation(pose.orientation, part.subspan(3, 4));
}

inline void join(Given first, Given second, Numbers both) {
  std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), both.begin()));
}

inline void expect_frame(const std::string& field, const char* frame, const std::string& wanted) {
  if (!wanted.empty() && wanted != frame) {
    std::string shown = std::string(frame).substr(0, 60);
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
    throw Flaw(field + " is \"" + shown + "\", not \"" + wanted + "\"");
  }
}

inline void take(const Float64& message, const Topic& /*topic*/, Parts& parts) {
  take("data", std::array{message.data}, parts[float64::data]);
}

inline void take(const MultiArray& message, const Topic& /*topic*/, Parts& parts) {
  const auto data = items_of(message.data);
  take("data", data.subspan(std::min<std::size_t>(message.layout.data_offset, data.size())),
       parts[float64::data]);
}

inline void take(const Imu& message, const Topic& /*topic*/, Parts& parts) {
  if (message.angular_velocity_covariance[0] != unknown) {
    take_vector("angular_velocity", message.angular_velocity, parts[imu::gyro]);
  }
  if (message.linear_acceleration_covariance[0] != unknown) {
    take_vector("linear_acceleration", message.linear_acceleration, parts[imu::accelerometer]);
  }
  if (parts.has(imu::gyro) && parts.has(imu::accelerometer)) {
    join(parts[imu::gyro], parts[imu::accelerometer], parts[imu::both]);
  }
  // Some drivers leave zeros in place of the mark.
  const Quaternion& q = message.orientation;
  if (message.orientation_covariance[0] != unknown &&
      (q.w != 0 || q.x != 0 || q.y != 0 || q.z != 0)) {
    take_orientation(q, parts[imu::orientation]);
  }
  if (!parts.has_any()) {
    throw Flaw("all of it is marked as unknown");
  }
}

inline void take(const Joy& message, const Topic& /*topic*/, Parts& parts) {
  take("axes", items_of(message.axes), parts[joy::axes]);
  take("buttons", items_of(message.buttons), parts[joy::buttons]);
}

inline void take(const JointState& message, const Topic& topic, Parts& parts) {
  const auto names = items_of(message.name);
  std::vector<std::size_t> places;
  const std::string* missing = nullptr;
  for (const std::string& joint : topic.joints) {
    const auto found = std::find(names.begin(), names.end(), joint);
    if (found == names.end()) {
      missing = &joint;
    } else if (std::find(found + 1, names.end(), joint) != names.end()) {
      throw Flaw("it has the joint \"" + joint + "\" twice");
    } else {
      places.push_back(found - names.begin());
    }
  }
  if (places.empty() && !names.empty()) {
    return;  // Publishers share this topic, each with its own joints.
  }
  if (missing != nullptr) {
    throw Flaw("it lacks the joint \"" + *missing + "\"");
  }
  const auto pick = [&](const char* field, Given all, Numbers part) {
    if (all.empty()) {
      return;
    }
    expect_length(field, all.size(), names.size());
    std::vector<double> ours;
    for (const std::size_t place : places) {
      ours.push_back(all[place]);
    }
    // ros2_control fills in NaN for what the joints do not measure.
    if (!std::all_of(ours.begin(), ours.end(), [](double x) { return std::isnan(x); })) {
      take(field, ours, part);
    }
  };
  pick("position", items_of(message.position), parts[joint_state::position]);
  pick("velocity", items_of(message.velocity), parts[joint_state::velocity]);
  pick("effort", items_of(message.effort), parts[joint_state::effort]);
  if (!parts.has_any()) {
    throw Flaw("it has no numbers for these joints");
  }
}

inline void take(const Twist& message, const Topic& /*topic*/, Parts& parts) {
  take_vector("linear", message.linear, parts[twist::linear]);
  take_vector("angular", message.angular, parts[twist::angular]);
  parts[twist::speed][0] = message.linear.x;
  parts[twist::turn_rate][0] = message.angular.z;
}

inline void take(const PoseStamped& message, const Topic& /*topic*/, Parts& parts) {
  take_pose(message.pose, parts[pose_stamped::pose]);
}

inline void take(const WrenchStamped& message, const Topic& /*topic*/, Parts& parts) {
  take_vector("force", message.wrench.force, parts[wrench_stamped::force]);
  take_vector("torque", message.wrench.torque, parts[wrench_stamped::torque]);
  join(parts[wrench_stamped::force], parts[wrench_stamped::torque], parts[wrench_stamped::both]);
}

inline void take(const Odometry& message, const Topic& topic, Parts& parts) {
  expect_frame("child_frame_id", message.child_frame_id, topic.child_frame_id);
  const Numbers pose = parts[odometry::pose];
  take_pose(message.pose.pose, pose);
  const Twist& motion = message.twist.twist;
  take_vector("twist.linear", motion.linear, parts[odometry::body_velocity]);
  take_vector("twist.angular", motion.angular, parts[odometry::angular_velocity]);
  take_vector("twist.linear", turned({pose[4], pose[5], pose[6], pose[3]}, motion.linear, 1),
              parts[odometry::velocity]);
  // A variance of 0 means that it was not filled in, and a filter would trust it without limit.
  const Given covariance(message.pose.covariance);
  bool known =
      std::all_of(covariance.begin(), covariance.end(), [](double x) { return std::isfinite(x); });
  for (std::size_t i = 0; i < 6; ++i) {
    known = known && covariance[7 * i] > 0;
  }
  if (known) {
    join(pose, covariance, parts[odometry::fix]);
  }
}

}  // namespace device::ros2::wire
