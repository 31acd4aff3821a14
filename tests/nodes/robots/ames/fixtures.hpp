// A state with known results, and comparisons.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <kinegraph/random.hpp>
#include <vector>

#include "nodes/robots/ames/relative_filter.hpp"
#include "tests/support/trials.hpp"

namespace ames::test {

inline constexpr double degree = kg::pi / 180;

/// Sanitizers slow a test severalfold, and learn nothing from its repeats.
constexpr int repeats(int full) { return kgtest::is_sanitized ? std::max(1, full / 10) : full; }

/// The values that the tests expect of it come from a separate prototype of the equations.
inline constexpr StateVector known_state{
    2.5, 0.1,  -0.05, 0.1, -0.2, 0.3,  0.1, -0.2, 0.05, 0.2,  0.1,   -0.3,  0.05, -0.1,  0.2,
    0.5, -0.3, 0.2,   0.1, 0.2,  -0.4, 0.3, -0.2, 0.5,  0.01, -0.02, 0.015, 0.1,  -0.15, 0.2};

/// The first elements of `found`, to the nine digits of the expected ones.
template <class Found>
void expect_digits(const Found& found, const std::vector<double>& expected) {
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double value = found[static_cast<int>(i)];
    INFO("element ", i, ": ", value);
    CHECK(std::abs(value - expected[i]) <= 1e-9 + 1e-8 * std::abs(expected[i]));
  }
}

inline Vector3 random_vector(kg::Random& random, double size) {
  return {random.uniform(-size, size), random.uniform(-size, size), random.uniform(-size, size)};
}

inline double gap(const Vector3& a, const Vector3& b) { return (a - b).norm(); }
inline double matrix_gap(const Matrix3& a, const Matrix3& b) { return (a - b).norm(); }

inline spatial::PoseWithCovariance pose_at(const Vector3& position, const Vector3& angles,
                                           double deviation = 1e-3) {
  spatial::PoseWithCovariance pose{spatial::plain(position),
                                   spatial::quaternion(spatial::from_roll_pitch_yaw(angles))};
  for (std::size_t i = 0; i < 6; ++i) {
    pose.covariance[7 * i] = deviation * deviation;
  }
  return pose;
}

}  // namespace ames::test
