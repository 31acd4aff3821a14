// The virtual camera: the real one, with each angle of its attitude passed through two lags.
#pragma once

#include <algorithm>

#include "nodes/robots/ames/pose_covariance.hpp"
#include "nodes/robots/ames/signals.hpp"
#include "nodes/shared/spatial/rotation.hpp"

namespace ames {

using spatial::Matrix3;
using spatial::Vector3;

/// The time constants of one axis. With none, the axis is not filtered.
struct Lags {
  double first = 0;
  double second = 0;

  bool filtered() const { return first > 0; }
};

/// The lags that are 3 dB down at `cutoff` Hz. The second is as given, but never the longer one.
inline Lags lags_for(double cutoff, double second) {
  const double w = 2 * kg::pi * cutoff;
  second = std::min(second, std::sqrt(std::sqrt(2.0) - 1) / w);
  return {std::sqrt(2 / (1 + w * w * second * second) - 1) / w, second};
}

struct VirtualView {
  Matrix3 world_from_virtual;
  Matrix3 virtual_from_camera;
  FrameMotion motion;
};

/// The stages are never wrapped; only the difference that drives the first is. So a camera that
/// turns through a yaw of 180 deg takes the virtual one along by the short way.
class AttitudeFilter {
 public:
  /// `angles` are the camera's in the world, and `imu` is in its frame.
  VirtualView step(const kg::Vec3& angles, const spatial::Imu& imu, const std::array<Lags, 3>& lags,
                   double dt) {
    if (!started_) {
      first_ = angles;
      second_ = angles;
      started_ = true;
    }
    const spatial::Euler camera(spatial::vector(angles));
    const Matrix3 world_from_camera = camera.rotation();
    VirtualView view{world_from_camera, Matrix3::Identity(), {imu.angular_velocity, {}, {}}};
    if (std::any_of(lags.begin(), lags.end(), [](const Lags& lag) { return lag.filtered(); })) {
      const Vector3 spin = world_from_camera * spatial::vector(imu.angular_velocity);
      Vector3 rates = camera.velocity_to_rates() * spin;
      for (int i = 0; i < 3; ++i) {
        if (lags[i].filtered()) {
          first_[i] -= kg::expm1(-dt / lags[i].first) * spatial::wrap(angles[i] - first_[i]);
          const double change = -kg::expm1(-dt / lags[i].second) * (first_[i] - second_[i]);
          second_[i] += change;
          rates[i] = dt > 0 ? change / dt : 0;
        } else {
          second_[i] = angles[i];
        }
      }
      const spatial::Euler smooth(spatial::vector(second_));
      view.world_from_virtual = smooth.rotation();
      const Matrix3 back = view.world_from_virtual.transpose();
      const Vector3 smooth_spin = smooth.rates_to_velocity() * rates;
      view.virtual_from_camera = back * world_from_camera;
      view.motion.angular_velocity = spatial::plain(back * smooth_spin);
    }
    const Matrix3& r = view.world_from_virtual;
    const Vector3 down = -gravity * Vector3(r(2, 0), r(2, 1), r(2, 2));
    view.motion.gravity = spatial::plain(down);
    view.motion.acceleration =
        spatial::plain(view.virtual_from_camera * spatial::vector(imu.specific_force) + down);
    return view;
  }

  /// Turns the virtual camera by these angles at once, and without a rate.
  void shift(const Vector3& angles) {
    first_ = spatial::plain(spatial::vector(first_) + angles);
    second_ = spatial::plain(spatial::vector(second_) + angles);
  }

 private:
  kg::Vec3 first_{};
  kg::Vec3 second_{};
  bool started_ = false;
};

/// A pose in the camera's frame, as the virtual camera sees it. `attitude_noise` is the standard
/// deviation of the turn between the two, which swings the body on its long lever.
inline spatial::PoseWithCovariance seen_virtually(const spatial::PoseWithCovariance& pose,
                                                  const Matrix3& virtual_from_camera,
                                                  double attitude_noise) {
  const spatial::Transform seen =
      spatial::Transform{Vector3::Zero(), virtual_from_camera} * spatial::transform(pose);
  PoseCovariance covariance(pose.covariance);
  covariance.map(virtual_from_camera, virtual_from_camera);
  const double variance = attitude_noise * attitude_noise;
  const Matrix3 lever = spatial::skew(seen.position);
  const Matrix3 squared = lever * lever;
  covariance.shift -= variance * squared;
  covariance.mixed += variance * lever;
  covariance.turn += variance * Matrix3::Identity();
  return {spatial::plain(seen.position), spatial::quaternion(seen.rotation), covariance.cells()};
}

}  // namespace ames
