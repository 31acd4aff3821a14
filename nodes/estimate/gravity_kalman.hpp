#pragma once

#include <array>
#include <cstddef>

#include "nodes/shared/geometry/rotation.hpp"

namespace estimate {

using namespace geometry;

/// A Kalman filter in the frame that the integrated gyro holds almost still. With R the rotation
/// from the sensor to that frame and f the specific force,
///
///   d gravity / dt  = (R (true bias - bias)) x gravity     the frame drifts by the bias error
///   d velocity / dt = R f - gravity
///
/// `gravity` is what a resting accelerometer reads, so it points up. As a free vector it enters the
/// velocity linearly, and so converges from any error, upside down included.
class GravityKalman {
 public:
  enum Part : std::size_t { gravity, velocity, bias };

  const Vec3& operator[](Part part) const { return mean_[part]; }

  /// The variance of `part` along a unit vector.
  double variance(Part part, const Vec3& direction) const {
    return dot(direction, spread(part, direction)[part]);
  }
  /// The sum of its three variances.
  double variance(Part part) const {
    return covariance_[3 * part][part][0] + covariance_[3 * part + 1][part][1] +
           covariance_[3 * part + 2][part][2];
  }

  /// Forgets all that is known of `part`.
  void restart(Part part, const Vec3& value, double variance) {
    mean_[part] = value;
    for (State& row : covariance_) {
      row[part] = {};
    }
    for (std::size_t i = 0; i < 3; ++i) {
      covariance_[3 * part + i] = {};
    }
    add_noise(part, variance);
  }

  void add_noise(Part part, double variance) {
    for (std::size_t i = 0; i < 3; ++i) {
      covariance_[3 * part + i][part][i] += variance;
    }
  }

  /// The gyro was integrated for dt, with the sensor at `frame_from_sensor`.
  void drift(const Quaternion& frame_from_sensor, double dt) {
    const Vec3 x = dt * cross(rotate(frame_from_sensor, {1, 0, 0}), mean_[gravity]);
    const Vec3 y = dt * cross(rotate(frame_from_sensor, {0, 1, 0}), mean_[gravity]);
    const Vec3 z = dt * cross(rotate(frame_from_sensor, {0, 0, 1}), mean_[gravity]);
    propagate([&](State& error) {
      error[gravity] =
          error[gravity] + error[bias][0] * x + error[bias][1] * y + error[bias][2] * z;
    });
  }

  /// `force` is the mean specific force over dt, in the frame.
  void accelerate(const Vec3& force, double dt) {
    mean_[velocity] = mean_[velocity] + dt * (force - mean_[gravity]);
    propagate([dt](State& error) { error[velocity] = error[velocity] - dt * error[gravity]; });
  }

  /// Takes a measurement of `part` along a unit vector. `variance` is positive.
  void measure(Part part, const Vec3& direction, double value, double variance) {
    const State shared = spread(part, direction);
    const double weight = 1 / (dot(direction, shared[part]) + variance);
    const double surprise = value - dot(direction, mean_[part]);
    add_scaled(mean_, weight * surprise, shared);
    for (std::size_t i = 0; i < size; ++i) {
      add_scaled(covariance_[i], -weight * element(shared, i), shared);
    }
  }

 private:
  static constexpr std::size_t size = 9;
  using State = std::array<Vec3, 3>;

  static double element(const State& state, std::size_t i) { return state[i / 3][i % 3]; }

  static void add_scaled(State& sum, double scale, const State& term) {
    for (std::size_t part = 0; part < 3; ++part) {
      sum[part] = sum[part] + scale * term[part];
    }
  }

  /// The covariance of every element with `part` along `direction`.
  State spread(Part part, const Vec3& direction) const {
    State sum{};
    for (std::size_t i = 0; i < 3; ++i) {
      add_scaled(sum, direction[i], covariance_[3 * part + i]);
    }
    return sum;
  }

  /// P = F P F', where `step` multiplies a vector by F.
  template <class Step>
  void propagate(const Step& step) {
    std::array<State, size> half = covariance_;
    for (State& row : half) {
      step(row);
    }
    for (std::size_t i = 0; i < size; ++i) {
      State column{};
      for (std::size_t j = 0; j < size; ++j) {
        column[j / 3][j % 3] = element(half[j], i);
      }
      step(column);
      // Mirrored, since rounding would otherwise let P drift from symmetry.
      for (std::size_t j = 0; j <= i; ++j) {
        covariance_[i][j / 3][j % 3] = covariance_[j][i / 3][i % 3] = element(column, j);
      }
    }
  }

  State mean_{};
  std::array<State, size> covariance_{};
};

}  // namespace estimate
