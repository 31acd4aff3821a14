#include <Eigen/Geometry>

#include "tests/nodes/robots/ames/fixtures.hpp"

namespace ames::test {
namespace {

Matrix3 about(const Vector3& axis, double angle) {
  return Eigen::AngleAxisd(angle, axis).toRotationMatrix();
}

TEST_CASE("rotations agree with Eigen's, and every form comes back from its matrix") {
  kg::Random random(3);
  for (int round = 0; round < repeats(500); ++round) {
    const Vector3 angles(random.uniform(-3.14, 3.14), random.uniform(-1.5, 1.5),
                         random.uniform(-3.14, 3.14));
    const Matrix3 tilt = about({0, 1, 0}, angles[1]) * about({1, 0, 0}, angles[0]);
    const Matrix3 r = about({0, 0, 1}, angles[2]) * tilt;
    CHECK(matrix_gap(spatial::from_roll_pitch_yaw(angles), r) < 1e-14);
    CHECK(gap(spatial::roll_pitch_yaw(r), angles) < 1e-13);
    CHECK(matrix_gap(spatial::rotation(spatial::quaternion(r)), r) < 1e-14);
    CHECK(spatial::quaternion(r).w >= 0);

    const Vector3 axis = random_vector(random, 1).normalized();
    const double angle = std::array{1e-12, kg::pi - 1e-9, random.uniform(0, 3)}[round % 3];
    CHECK(matrix_gap(spatial::from_rotation_vector(angle * axis), about(axis, angle)) < 1e-14);
    CHECK(gap(spatial::rotation_vector(about(axis, angle)), angle * axis) < 1e-14);
  }
}

TEST_CASE("at a pitch of 90 degrees the angles still give the rotation") {
  for (const double pitch : {kg::pi / 2, -kg::pi / 2}) {
    const Matrix3 r = spatial::from_roll_pitch_yaw({0.3, pitch, -1.1});
    CHECK(matrix_gap(spatial::from_roll_pitch_yaw(spatial::roll_pitch_yaw(r)), r) < 1e-14);
  }
}

TEST_CASE("S turns the rates of the angles into the angular velocity in the parent frame") {
  const Vector3 angles(0.4, -0.9, 2.5);
  const Vector3 rates(0.3, 0.5, -0.7);
  const Matrix3 back = spatial::from_roll_pitch_yaw(angles - 1e-6 * rates).transpose();
  const Vector3 spin =
      spatial::rotation_vector(spatial::from_roll_pitch_yaw(angles + 1e-6 * rates) * back) / 2e-6;
  CHECK(gap(spatial::Euler(angles).rates_to_velocity() * rates, spin) < 1e-9);
  CHECK(gap(spatial::Euler(angles).velocity_to_rates() * spin, rates) < 1e-9);
}

TEST_CASE("transforms chain and invert, and angles wrap into [-pi, pi)") {
  const spatial::Transform a{{1, 2, 3}, about({0, 0, 1}, kg::pi / 2)};
  const spatial::Transform b{{1, 0, 0}, about({1, 0, 0}, kg::pi / 2)};
  CHECK(gap((a * b) * Vector3(0, 1, 0), {1, 3, 4}) < 1e-15);
  CHECK(gap(spatial::transform(a.inverse().pose()) * Vector3(1, 3, 3), {1, 0, 0}) < 1e-14);
  CHECK(spatial::wrap(kg::pi) == -kg::pi);
  CHECK(spatial::wrap(-kg::pi) == -kg::pi);
  CHECK(spatial::wrap(0.1) == 0.1);
  CHECK(spatial::wrap(0.1 - 6 * kg::pi) == doctest::Approx(0.1));
}

}  // namespace
}  // namespace ames::test
