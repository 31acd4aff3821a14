#pragma once

#include <algorithm>
#include <cmath>

#include "nodes/estimate/running_mean.hpp"
#include "nodes/shared/dynamics/gravity.hpp"
#include "nodes/shared/geometry/rotation.hpp"

namespace estimate {

using namespace geometry;

/// Tells for how long a vector, smoothed against noise and vibration, has stayed in one place.
class Steadiness {
 public:
  void add(const Vec3& sample, double dt, double tolerance) {
    constexpr double smoothing = 0.2;  // s
    mean_.add(sample, dt, smoothing);
    duration_ += dt;
    // Nobody knows what happened during a step longer than the smoothing.
    if (dt > smoothing || norm(mean() - anchor_) > tolerance) {
      anchor_ = mean();
      duration_ = 0;
    }
  }

  const Vec3& mean() const { return mean_.value(); }
  double duration() const { return duration_; }

 private:
  RunningMean<Vec3> mean_;
  Vec3 anchor_{};
  double duration_ = 0;  // s
};

/// A sensor rests when both its readings are steady and it does not turn about the vertical. A
/// turn about any other axis moves gravity, so it needs no limit of its own.
class RestDetector {
 public:
  void add_gyro(const Vec3& gyro, double dt) { gyro_.add(gyro, dt, 0.7 * degree); }
  void add_accel(const Vec3& accel, double dt) { accel_.add(accel, dt, 0.15); }

  /// `max_rate` is the fastest steady turn about the vertical that counts as bias.
  bool at_rest(const Vec3& bias, double max_rate) const {
    return steady() && std::abs(dot(gyro() - bias, accel())) < max_rate * norm(accel());
  }

  /// Whether the gyro shows a steady turn that cannot be real. A real one is about the vertical, so
  /// the specific force along its axis is gravity, however wide the circle.
  bool contradicts(const Vec3& bias) const {
    constexpr double slowest = 1 * degree;   // per s; a slower tilt can pass for steady
    constexpr double fastest = 40 * degree;  // per s; no gyro has such a bias
    const double rate = norm(gyro() - bias);
    const double weight = std::min(norm(accel()), dynamics::standard_gravity);
    return steady() && rate > slowest && norm(gyro()) < fastest &&
           std::abs(dot(gyro() - bias, accel())) < 0.9 * weight * rate;
  }

  const Vec3& gyro() const { return gyro_.mean(); }
  const Vec3& accel() const { return accel_.mean(); }

 private:
  bool steady() const {
    constexpr double wait = 1.5;  // s
    return gyro_.duration() >= wait && accel_.duration() >= wait;
  }

  Steadiness gyro_;
  Steadiness accel_;
};

}  // namespace estimate
