// The signals for poses and inertial samples that all robots share. Needs no Eigen.
//
// A pose is that of a body in a parent frame: a point x of the body lies at position + R x.
#pragma once

#include <array>
#include <kinegraph/signal.hpp>

namespace spatial {

struct Pose {
  kg::Vec3 position{};
  kg::Quaternion orientation;
};

KINEGRAPH_SIGNAL(Pose, "spatial.Pose",
                 kg::field("position", &Pose::position, "of the body, in the parent frame",
                           kg::unit("m")),
                 kg::field("orientation", &Pose::orientation,
                           "turns the body's coordinates into the parent's"));

/// The error is a shift d and a small turn a, both in the parent frame: the true pose has
/// position + d and exp([a]) R.
struct PoseWithCovariance {
  kg::Vec3 position{};
  kg::Quaternion orientation;
  std::array<double, 36> covariance{};
};

KINEGRAPH_SIGNAL(PoseWithCovariance, "spatial.PoseWithCovariance",
                 kg::field("position", &PoseWithCovariance::position,
                           "of the body, in the parent frame", kg::unit("m")),
                 kg::field("orientation", &PoseWithCovariance::orientation,
                           "turns the body's coordinates into the parent's"),
                 kg::field("covariance", &PoseWithCovariance::covariance,
                           "6 x 6 by rows, of a shift (m) and a small turn (rad), both in the "
                           "parent frame"));

struct Imu {
  kg::Vec3 angular_velocity{};
  kg::Vec3 specific_force{};
};

KINEGRAPH_SIGNAL(Imu, "spatial.Imu",
                 kg::field("angular_velocity", &Imu::angular_velocity, "in the sensor's frame",
                           kg::unit("rad/s")),
                 kg::field("specific_force", &Imu::specific_force,
                           "acceleration less gravity, in the sensor's frame: up, at rest",
                           kg::unit("m/s^2")));

}  // namespace spatial
