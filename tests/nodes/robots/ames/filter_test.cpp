#include <functional>

#include "tests/nodes/robots/ames/dense.hpp"
#include "tests/nodes/robots/ames/fixtures.hpp"

namespace ames::test {
namespace {

StateVector per_axis(const std::array<double, 10>& values) {
  StateVector all{};
  for (std::size_t i = 0; i < state_count; ++i) {
    all[i] = values[i / 3];
  }
  return all;
}

const StateVector usual_noise = per_axis({0, 0, 0, 0.1, 0, 3, 3, 100, 1e-8, 1e-6});
const StateVector usual_deviations =
    per_axis({0.01, 0.01, 0.05, 0.05, 0.05, 0.5, 0.5, 1, 0.03, 0.3});
constexpr InertialNoise usual_imus{0.005, 0.002, 0.05, 0.01};

/// By central differences. `function` gives a column.
Dense jacobian_at(const StateVector& x, const std::function<Dense(const StateVector&)>& function) {
  Dense columns;
  for (std::size_t j = 0; j < state_count; ++j) {
    StateVector above = x;
    StateVector below = x;
    above[j] += 1e-6;
    below[j] -= 1e-6;
    std::vector<double> change = transposed(sum(function(above), function(below), -1))[0];
    for (double& entry : change) {
      entry /= 2e-6;
    }
    columns.push_back(change);
  }
  return transposed(columns);
}

TEST_CASE(
    "the relative motion, a prediction and the predicted measurements have the known values") {
  const StateRate rate = rate_of(known_state);
  expect_digits(part(rate, at::angles), {0.239900203, 0.239760101, -0.490693705});
  expect_digits(part(rate, at::velocity), {0.526175214, -1.65360441, 0.111390712});

  RelativeFilter filter{known_state, kalman::independent(usual_deviations)};
  filter.predict(0.005, usual_noise);
  expect_digits(filter.state, {2.50050657, 0.0989793202, -0.0497486121});
  const StateCovariance& p = filter.covariance;
  CHECK(p[7][7] == doctest::Approx(0.00270835807).epsilon(1e-8).scale(0));
  CHECK(p[1][7] == doctest::Approx(1.30417607e-5).epsilon(1e-8).scale(0));
  CHECK(p[7][23] == doctest::Approx(-0.0156282031).epsilon(1e-8).scale(0));

  // Against a measurement of zero, the innovation is minus the prediction.
  expect_digits(
      pose_measurement(known_state, {}, 0.015).innovation,
      {-2.49855935, -0.102814231, 0.0507373448, -0.0963606672, 0.203557945, -0.307315304});
  const auto inertial = inertial_measurement(known_state, {}, {{}, {}, {0, 0, -9.81}}, usual_imus);
  expect_digits(part(inertial.innovation, 6), {-2.54894614, -0.509843705, -9.96642091});
}

TEST_CASE("the filter's sparse Jacobians are those that differencing gives") {
  kg::Random random(4);
  for (int round = 0; round < repeats(10); ++round) {
    StateVector x{};
    std::generate(x.begin(), x.end(), [&] { return random.uniform(-1, 1); });
    Dense a = jacobian_at(x, [](const StateVector& y) { return column(rate_of(y)); });
    a.resize(state_count, std::vector<double>(state_count));
    const auto series = [&](double h, double diagonal) {
      return sum(sum(diagonal_matrix(30, 30, diagonal), a, h), product(a, a), h * h / 2);
    };
    kalman::Sparse<state_count, state_count> change;
    Linearised(x).expand(change, 0.7);
    CHECK(largest_difference(dense(change), series(0.7, 0)) < 1e-7);
    CHECK(largest_difference(dense(pose_measurement(x, {}, 0.3).jacobian), series(-0.3, 1)) < 1e-7);

    const FrameMotion frame{{}, {}, spatial::plain(random_vector(random, 9))};
    const Dense of_innovation = jacobian_at(x, [&](const StateVector& y) {
      return column(inertial_measurement(y, {}, frame, usual_imus).innovation);
    });
    CHECK(largest_difference(
              sum(dense(inertial_measurement(x, {}, frame, usual_imus).jacobian), of_innovation),
              diagonal_matrix(12, 30)) < 1e-7);
  }
}

/// A body on an arbitrary smooth course through the world.
struct Wanderer {
  Vector3 centre;
  Vector3 phase;

  spatial::Transform operator()(double t) const {
    const Vector3 wave(kg::sin(1.1 * t + phase[0]), kg::sin(1.7 * t + phase[1]),
                       kg::sin(0.8 * t + phase[2]));
    return {centre + 0.2 * wave,
            spatial::from_rotation_vector(0.3 * Vector3(wave[1], wave[2], wave[0]))};
  }
  Vector3 rate(double t) const {
    const Matrix3 turn = ((*this)(t - 1e-4).inverse() * (*this)(t + 1e-4)).rotation;
    return spatial::rotation_vector(turn) / 2e-4;
  }
  Vector3 acceleration(double t) const {
    const spatial::Transform back = (*this)(t).inverse();
    return (back * (*this)(t + 1e-3).position + back * (*this)(t - 1e-3).position) / 1e-6;
  }
  Vector3 down(double t) const { return (*this)(t).inverse().rotation * Vector3(0, 0, -gravity); }
};

/// The true state, by differencing the two courses. It knows nothing of the filter's equations.
StateVector true_state(const Wanderer& camera, const Wanderer& body, double t) {
  const auto seen = [&](double when) { return camera(when).inverse() * body(when); };
  StateVector x{};
  set_part(x, at::position, seen(t).position);
  set_part(x, at::angles, spatial::roll_pitch_yaw(seen(t).rotation));
  set_part(x, at::velocity, (seen(t + 1e-4).position - seen(t - 1e-4).position) / 2e-4);
  set_part(x, at::body_rate, body.rate(t));
  set_part(x, at::frame_rate, camera.rate(t));
  set_part(x, at::body_acceleration, body.acceleration(t));
  set_part(x, at::frame_acceleration, camera.acceleration(t));
  set_part(x, at::frame_rate_change, (camera.rate(t + 1e-3) - camera.rate(t - 1e-3)) / 2e-3);
  return x;
}

TEST_CASE("the equations of relative motion hold for any smooth motion of both bodies") {
  kg::Random random(5);
  for (int round = 0; round < repeats(20); ++round) {
    const Wanderer camera{{0, 0, 0}, random_vector(random, 3)};
    const Wanderer body{{2.5, 0, 0}, random_vector(random, 3)};
    const StateRate rate = rate_of(true_state(camera, body, 0));
    const StateVector before = true_state(camera, body, -1e-3);
    const StateVector after = true_state(camera, body, 1e-3);
    for (const std::size_t first : {at::position, at::angles, at::velocity, at::frame_rate}) {
      CHECK(gap(part(rate, first), (part(after, first) - part(before, first)) / 2e-3) < 2e-5);
    }
  }
}

TEST_CASE("with poses 40 ms late, the filter finds the present pose and both biases") {
  const Wanderer camera{{0, 0, 0}, {0.3, 1, 2}};
  const Wanderer body{{2.5, 0, 0}, {2, -1, 0.5}};
  const Vector3 gyro_bias(0.01, -0.02, 0.015);
  const Vector3 accelerometer_bias(0.1, -0.15, 0.2);
  const auto pose = [&](double t) {
    const spatial::Transform seen = camera(t).inverse() * body(t);
    return pose_at(seen.position, spatial::roll_pitch_yaw(seen.rotation));
  };
  RelativeFilter filter;
  filter.restart(pose(-0.04), usual_deviations);
  for (int step = 1; step <= 800; ++step) {
    const double t = step * 0.005;
    const Vector3 felt = body.acceleration(t) - body.down(t) + accelerometer_bias;
    filter.predict(0.005, usual_noise);
    filter.update(inertial_measurement(
        filter.state, {spatial::plain(body.rate(t) + gyro_bias), spatial::plain(felt)},
        {spatial::plain(camera.rate(t)), spatial::plain(camera.acceleration(t)),
         spatial::plain(camera.down(t))},
        usual_imus));
    filter.update(pose_measurement(filter.state, pose(t - 0.04), 0.04));
  }
  const StateVector truth = true_state(camera, body, 4);
  CHECK(gap(spatial::vector(pose(3.96).position), part(truth, at::position)) > 0.01);
  CHECK(gap(part(filter.state, at::position), part(truth, at::position)) < 1e-3);
  CHECK(gap(part(filter.state, at::gyro_bias), gyro_bias) < 1e-3);
  CHECK(gap(part(filter.state, at::accelerometer_bias), accelerometer_bias) < 0.02);

  const Vector3 found = part(filter.state, at::gyro_bias);
  filter.restart(pose(5), usual_deviations);
  CHECK(gap(part(filter.state, at::gyro_bias), found) == 0);
  CHECK(part(filter.state, at::velocity).norm() == 0);
}

TEST_CASE("a pose across a yaw of 180 degrees is a small innovation") {
  RelativeFilter filter;
  filter.restart(pose_at({2.5, 0, 0}, {0, 0, 3.14}), usual_deviations);
  const auto measurement = pose_measurement(filter.state, pose_at({2.5, 0, 0}, {0, 0, -3.13}), 0);
  CHECK(measurement.innovation[5] == doctest::Approx(2 * kg::pi - 6.27));
  CHECK(filter.update(measurement).nis < 2);
  CHECK(std::abs(filter.state[5] + 3.13) < 1e-3);
}

}  // namespace
}  // namespace ames::test
