// IMU recordings with a known attitude, and the error of an estimate of it.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <kinegraph/random.hpp>
#include <optional>
#include <vector>

#include "nodes/estimate/attitude_filter.hpp"

namespace estimate::test {

struct Row {
  double time = 0;
  std::optional<Vec3> gyro;
  std::optional<Vec3> accel;
  std::optional<Quaternion> truth;  // absent where the row does not count
};
using Rows = std::vector<Row>;

inline Quaternion about_x(double angle) { return {std::cos(angle / 2), std::sin(angle / 2), 0, 0}; }
inline Quaternion about_y(double angle) { return {std::cos(angle / 2), 0, std::sin(angle / 2), 0}; }
inline Quaternion about_z(double angle) { return {std::cos(angle / 2), 0, 0, std::sin(angle / 2)}; }

inline Vec3 random_vector(kg::Random& random) {
  return {random.normal(), random.normal(), random.normal()};
}
inline Quaternion random_rotation(kg::Random& random) {
  return normalized({random.normal(), random.normal(), random.normal(), random.normal()});
}

/// BROAD's inclination error, in degrees.
inline double tilt_error(const Quaternion& estimate, const Quaternion& truth) {
  const Quaternion d = estimate * inverse(truth);
  return 2 * std::atan2(std::hypot(d.x, d.y), std::hypot(d.w, d.z)) / degree;
}
inline double total_error(const Quaternion& estimate, const Quaternion& truth) {
  const Quaternion d = estimate * inverse(truth);
  return 2 * std::atan2(std::hypot(d.x, d.y, d.z), std::abs(d.w)) / degree;
}

struct Errors {
  double rms = 0;
  double max = 0;
};

/// Over the rows from time `from` on that have a truth.
inline Errors tilt_errors(const Rows& rows, const std::vector<Quaternion>& estimates,
                          double from = 0) {
  REQUIRE(estimates.size() == rows.size());
  Errors errors;
  double count = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (const auto& truth = rows[i].truth; truth && rows[i].time >= from) {
      const double error = tilt_error(estimates[i], *truth);
      errors.rms += square(error);
      errors.max = std::max(errors.max, error);
      ++count;
    }
  }
  errors.rms = std::sqrt(errors.rms / count);
  REQUIRE(std::isfinite(errors.rms));
  return errors;
}

inline std::vector<Quaternion> feed(AttitudeFilter& filter, const Rows& rows) {
  std::vector<Quaternion> estimates;
  for (const Row& row : rows) {
    if (row.gyro) {
      filter.add_gyro(row.time, *row.gyro);
    }
    if (row.accel) {
      filter.add_accel(row.time, *row.accel);
    }
    estimates.push_back(filter.orientation());
  }
  return estimates;
}

inline Errors filter_errors(const Rows& rows, double from = 0, const AttitudeTuning& tuning = {}) {
  AttitudeFilter filter(tuning);
  return tilt_errors(rows, feed(filter, rows), from);
}

/// `bias` is in deg/s.
inline Rows with_bias(Rows rows, const Vec3& bias) {
  for (Row& row : rows) {
    if (row.gyro) {
      row.gyro = *row.gyro + degree * bias;
    }
  }
  return rows;
}

/// What a sensor fixed to the first one at another angle would have recorded.
inline Rows remounted(Rows rows, const Quaternion& new_from_old) {
  for (Row& row : rows) {
    if (row.gyro) {
      row.gyro = rotate(new_from_old, *row.gyro);
    }
    if (row.accel) {
      row.accel = rotate(new_from_old, *row.accel);
    }
    if (row.truth) {
      row.truth = *row.truth * inverse(new_from_old);
    }
  }
  return rows;
}

inline Rows without(Rows rows, double from, double to) {
  std::erase_if(rows, [=](const Row& row) { return row.time >= from && row.time < to; });
  return rows;
}

/// A motion in closed form, and what perfect sensors read of it.
struct Motion {
  std::function<Quaternion(double)> attitude = [](double) { return Quaternion{}; };
  std::function<Vec3(double)> acceleration = [](double) { return Vec3{}; };  // in the world

  Row at(double time) const {
    constexpr double h = 1e-5;
    const Quaternion step = inverse(attitude(time - h)) * attitude(time + h);
    const Vec3 force = acceleration(time) + Vec3{0, 0, 9.81};
    return {time, Vec3{step.x / h, step.y / h, step.z / h}, rotate(inverse(attitude(time)), force),
            attitude(time)};
  }

  /// Each step is 1 / rate, give or take the share `jitter`.
  Rows record(double duration, double rate = 200, double jitter = 0) const {
    kg::Random random(1);
    Rows rows;
    double time = 0;
    while (time < duration) {
      rows.push_back(at(time));
      time += (1 + random.uniform(-jitter, jitter)) / rate;
    }
    return rows;
  }
};

inline Motion lying(const Quaternion& attitude) {
  return {[=](double) { return attitude; }};
}

/// Turns about all axes at up to 200 deg/s and passes upside down, while shaken at up to 0.5 g.
inline Motion tumbling() {
  return {[](double t) {
            return about_z(0.4 * t) * about_y(std::sin(1.3 * t)) * about_x(3 * std::sin(0.9 * t));
          },
          [](double t) {
            return Vec3{3 * std::sin(7 * t), 3 * std::cos(5.3 * t), 2 * std::sin(9 * t)};
          }};
}

}  // namespace estimate::test
