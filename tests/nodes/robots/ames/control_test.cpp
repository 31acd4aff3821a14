// The virtual camera and the control law.
#include "nodes/robots/ames/control_law.hpp"
#include "nodes/robots/ames/virtual_camera.hpp"
#include "tests/nodes/robots/ames/fixtures.hpp"

namespace ames::test {
namespace {

TEST_CASE("the control law has the known values") {
  const auto pose = pose_at(part(known_state, at::position), part(known_state, at::angles));
  const auto wanted = pose_at({2.52, 0.07, -0.04}, {0.12, -0.17, 0.26});
  expect_digits(
      pose_error(spatial::transform(wanted), spatial::transform(pose)),
      {0.0120236763, -0.0336224771, 0.0111785616, 0.0120964834, 0.0257579325, -0.0422214400});

  const auto x = std::bit_cast<FilterState>(known_state);
  const Gains gains{{100, 100, 200, 5, 5, 5}, {150, 150, 300, 20, 20, 20}, {30, 30, 30, 1, 1, 2}};
  Six integral{};
  expect_digits(pid_wrench(gains, {wanted.position, wanted.orientation},
                           {x.position, pose.orientation, x.velocity, x.body_rate, x.frame_rate},
                           integral, 0.005),
                {-0.157721839, 3.07296073, 0.345007927, -0.0725970213, -0.0650270428, 0.782645425});
}

TEST_CASE("the virtual camera has the known values, and goes the short way through 180 degrees") {
  const Lags lag{0.525, 0.16};
  AttitudeFilter filter;
  VirtualView view = filter.step({0, 0.1, 3.1}, {}, {lag, lag, lag}, 0.005);
  for (int step = 0; step < 200; ++step) {
    view = filter.step({0.05, 0.2, -3.1}, {}, {lag, lag, lag}, 0.005);
    CHECK(std::abs(spatial::roll_pitch_yaw(view.world_from_virtual)[2]) > 3.09);
  }
  expect_digits(spatial::roll_pitch_yaw(view.world_from_virtual),
                {0.0393867414, 0.178773483, -3.11765734});
  expect_digits(view.motion.angular_velocity, {0.0141729344, 0.0415214855, 0.0313420107});
  expect_digits(
      seen_virtually(pose_at({2.5, 0.1, -0.05}, {0, 0, 0}), view.virtual_from_camera, 0).position,
      {2.49632973, 0.141474855, -0.104032353});
}

TEST_CASE("each axis is 3 dB down at its own cutoff") {
  CHECK(lags_for(0.28, 0.16).first == doctest::Approx(0.525023321).epsilon(1e-9));
  CHECK(lags_for(0.049923, 0.16).first == doctest::Approx(3.18).epsilon(1e-4));
  const kg::Vec3 cutoff{2, 0.5, 0.25};
  AttitudeFilter filter;
  Vector3 peak = Vector3::Zero();
  for (int step = 0; step < 2400; ++step) {
    kg::Vec3 angles{};
    std::array<Lags, 3> lags{};
    for (std::size_t i = 0; i < 3; ++i) {
      angles[i] = 0.1 * kg::sin(2 * kg::pi * cutoff[i] * step * 0.005);
      lags[i] = lags_for(cutoff[i], 0.16);
    }
    const VirtualView view = filter.step(angles, {}, lags, 0.005);
    for (int i = 0; i < 3 && step > 1600; ++i) {
      peak[i] = std::max(peak[i], spatial::roll_pitch_yaw(view.world_from_virtual)[i]);
    }
  }
  CHECK(gap(peak, Vector3::Constant(0.1 / std::sqrt(2.0))) < 1e-4);
}

TEST_CASE("an axis that is not filtered follows at once, with the gyro's rate") {
  const Lags lag{0.525, 0.16};
  AttitudeFilter filter;
  filter.step({0, 0, 1}, {}, {Lags{}, lag, lag}, 0.005);
  const spatial::Imu rolling{{0.7, 0, 0}, {0, gravity * kg::sin(0.2), gravity * kg::cos(0.2)}};
  const VirtualView view = filter.step({0.2, 0, 1}, rolling, {Lags{}, lag, lag}, 0.005);
  CHECK(matrix_gap(view.virtual_from_camera, Matrix3::Identity()) < 1e-14);
  CHECK(gap(spatial::vector(view.motion.angular_velocity), {0.7, 0, 0}) < 1e-14);
  CHECK(spatial::vector(view.motion.acceleration).norm() < 1e-13);
}

TEST_CASE("the covariance of a virtual pose is that of its scatter") {
  const Matrix3 turn = spatial::from_roll_pitch_yaw({0.3, -0.4, 0.5});
  const Vector3 place(2.5, 0.4, -0.3);
  // Errors along one direction only, so that the covariance is full and its scatter exact.
  const Six direction{2e-6, -1e-6, 3e-6, 1e-6, 2e-6, -2e-6};
  spatial::PoseWithCovariance pose = pose_at(place, {0, 0, 0});
  for (std::size_t i = 0; i < 36; ++i) {
    pose.covariance[i] = direction[i / 6] * direction[i % 6];
  }
  const spatial::PoseWithCovariance seen = seen_virtually(pose, turn, 1e-6);

  std::array<double, 36> scatter{};
  const auto add = [&](const Matrix3& frame, const Vector3& shift, const Vector3& twist) {
    const Matrix3 attitude = frame * spatial::from_rotation_vector(twist);
    const Matrix3 back = turn.transpose();
    Six error{};
    set_part(error, 0, frame * Vector3(place + shift) - spatial::vector(seen.position));
    set_part(error, 3, spatial::rotation_vector(attitude * back));
    for (std::size_t i = 0; i < 36; ++i) {
      scatter[i] += error[i / 6] * error[i % 6];
    }
  };
  add(turn, part(direction, 0), part(direction, 3));
  for (const Vector3& wobble : {Vector3(1e-6, 0, 0), Vector3(0, 1e-6, 0), Vector3(0, 0, 1e-6)}) {
    add(spatial::from_rotation_vector(wobble) * turn, {0, 0, 0}, {0, 0, 0});
  }
  for (std::size_t i = 0; i < 36; ++i) {
    CHECK(std::abs(seen.covariance[i] - scatter[i]) < 1e-16);
  }
}

}  // namespace
}  // namespace ames::test
