#include <doctest/doctest.h>

#include "tests/nodes/estimate/imu_rows.hpp"

namespace estimate::test {

TEST_CASE("rotations are right-handed and compose from the right") {
  const Quaternion x = from_rotation_vector({kg::pi / 2, 0, 0});
  const Quaternion z = from_rotation_vector({0, 0, kg::pi / 2});
  CHECK(norm(rotate(z, {1, 0, 0}) - Vec3{0, 1, 0}) < 1e-15);
  CHECK(norm(rotate(x * z, {1, 0, 0}) - Vec3{0, 0, 1}) < 1e-15);
  CHECK(norm(rotate(z * x, {1, 2, 3}) - Vec3{3, 1, 2}) < 1e-14);
}

TEST_CASE("levelling turns any vector up, about a horizontal axis") {
  kg::Random random(1);
  std::vector<Vec3> vectors{{0, 0, 2}, {0, 0, -2}, {1e-12, 0, -1}, {0, 0, 0}};
  for (int i = 0; i < 100; ++i) {
    vectors.push_back(random_vector(random));
  }
  for (const Vec3& v : vectors) {
    CHECK(norm(rotate(levelling(v), v) - Vec3{0, 0, norm(v)}) < 1e-10);
    CHECK(levelling(v).z == 0);
  }
}

TEST_CASE("roll, pitch and yaw rebuild their rotation, with the nose straight up or down too") {
  kg::Random random(2);
  for (int i = 0; i < 100; ++i) {
    for (const double pitch : {random.uniform(-1.57, 1.57), kg::pi / 2, -kg::pi / 2}) {
      const Quaternion q =
          about_z(random.uniform(-3, 3)) * about_y(pitch) * about_x(random.uniform(-3, 3));
      const Vec3 angles = roll_pitch_yaw(q);
      CHECK(angles[1] == doctest::Approx(pitch));
      CHECK(total_error(about_z(angles[2]) * about_y(angles[1]) * about_x(angles[0]), q) < 1e-9);
    }
  }
}

}  // namespace estimate::test
