// The aerial manipulator: a step of its EKF against OpenCV's Kalman filter, and its whole graph.
#include <fmt/format.h>

#include <kinegraph/random.hpp>
#include <opencv2/video/tracking.hpp>
#include <stdexcept>

#include "nodes/robots/ames/relative_filter.hpp"
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/measure.hpp"
#include "tests/bench/process.hpp"
#include "tests/support/files.hpp"

namespace bench::manipulator {

/// Noisy readings of a body at rest, so that none of the Jacobians' entries vanishes by chance.
struct Readings {
  spatial::Imu body;
  ames::FrameMotion frame;
  spatial::PoseWithCovariance pose;
};

std::vector<Readings> draw_readings(std::size_t count) {
  kg::Random random(1);
  const auto near = [&](const kg::Vec3& mean, double deviation) {
    return kg::Vec3{mean[0] + deviation * random.normal(), mean[1] + deviation * random.normal(),
                    mean[2] + deviation * random.normal()};
  };
  std::vector<Readings> all(count);
  for (Readings& one : all) {
    one.body = {near({}, 0.005), near({0, 0, 9.81}, 0.05)};
    one.frame = {near({}, 0.002), near({}, 0.01), near({0, 0, -9.81}, 0.001)};
    const kg::Vec3 turn = near({}, 0.0005);
    one.pose = {near({2.5, 0, 0}, 0.001), {1, turn[0], turn[1], turn[2]}};
    for (std::size_t i = 0; i < 6; ++i) {
      one.pose.covariance[7 * i] = 1e-6;
    }
  }
  return all;
}

ames::StateVector per_axis(const std::array<double, 10>& values) {
  ames::StateVector all{};
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[i] = values[i / 3];
  }
  return all;
}

/// Writes a sparse matrix into the rows of a dense one, from `first` on.
template <std::size_t M>
void add_rows(cv::Mat& dense, int first, const kalman::Sparse<M, 30>& sparse) {
  for (int j = 0; j < 30; ++j) {
    ames::StateVector unit{};
    unit[j] = 1;
    for (int i = 0; i < static_cast<int>(M); ++i) {
      dense.at<double>(first + i, j) += sparse.dot(i, unit);
    }
  }
}

std::vector<Row> ekf() {
  // Rounds are short, so that on a busy computer most of them still run undisturbed.
  const std::vector<Readings> readings = draw_readings(25);
  const ames::StateVector noise = per_axis({0, 0, 0, 0.1, 0, 3, 3, 100, 1e-8, 1e-6});
  const ames::InertialNoise imus{0.005, 0.002, 0.05, 0.01};
  ames::RelativeFilter ours;
  ours.restart(readings[0].pose, per_axis({0.01, 0.01, 0.05, 0.05, 0.05, 0.5, 0.5, 1, 0.03, 0.3}));
  const auto run_ours = [&] {
    for (const Readings& one : readings) {
      ours.predict(0.005, noise);
      if (!ours.update(ames::inertial_measurement(ours.state, one.body, one.frame, imus)).used ||
          !ours.update(ames::pose_measurement(ours.state, one.pose, 0.015)).used) {
        throw std::runtime_error("the filter refused a measurement");
      }
    }
  };
  for (int round = 0; round < 20; ++round) {  // until the covariance has settled
    run_ours();
  }

  // The peer gets the same model, linearised once and outside its time.
  cv::KalmanFilter peer(30, 18, 0, CV_64F);
  kalman::Sparse<30, 30> change;
  ames::Linearised(ours.state).expand(change, 0.005);
  add_rows(peer.transitionMatrix, 0, change);
  const auto inertial = ames::inertial_measurement(ours.state, {}, readings[0].frame, imus);
  add_rows(peer.measurementMatrix, 0, inertial.jacobian);
  add_rows(peer.measurementMatrix, 12, ames::pose_measurement(ours.state, {}, 0.015).jacobian);
  for (int i = 0; i < 30; ++i) {
    peer.processNoiseCov.at<double>(i, i) = 0.005 * noise[i];
    peer.errorCovPost.at<double>(i, i) = ours.covariance[i][i];
  }
  for (int i = 0; i < 18; ++i) {
    peer.measurementNoiseCov.at<double>(i, i) = i < 12 ? inertial.noise[i][i] : 1e-6;
  }
  const cv::Mat measured(18, 1, CV_64F, cv::Scalar(1e-3));
  const auto run_peer = [&] {
    for (std::size_t i = 0; i < readings.size(); ++i) {
      peer.predict();
      peer.correct(measured);
    }
  };

  std::vector<double> our_times;
  std::vector<double> peer_times;
  for (int round = 0; round < 401; ++round) {
    our_times.push_back(seconds_for(run_ours) / static_cast<double>(readings.size()));
    peer_times.push_back(seconds_for(run_peer) / static_cast<double>(readings.size()));
  }
  if (!cv::checkRange(peer.errorCovPost)) {
    throw std::runtime_error("cv::KalmanFilter diverged");
  }
  const double ratio = median(peer_times) / median(our_times);
  return {{"EKF step, 30 states and 18 measurements",
           fmt::format("{:.1f} us", 1e6 * median(our_times)),
           fmt::format("cv::KalmanFilter: {:.0f} us", 1e6 * median(peer_times)),
           fmt::format("{:.1f} times faster", ratio), "at least 10", ratio >= 10}};
}

std::vector<Row> whole_graph() {
  std::vector<double> speeds;
  double simulated = 0;
  for (int round = 0; round < 7; ++round) {
    const Run run = run_graph(kgtest::source_path("graphs/ames/sim.json"));
    simulated = run.number("/time");
    speeds.push_back(simulated / run.number("/timing/wall"));
  }
  const double speed = median(speeds);
  return {{"aerial manipulator, from pixels to thrusters",
           fmt::format("{:.0f} ms", 1e3 * simulated / speed),
           fmt::format("real time: {:.1f} s", simulated), fmt::format("{:.0f} times faster", speed),
           "at least 5", speed >= 5}};
}

const Registered ekf_benchmark{"ekf", ekf};
const Registered graph_benchmark{"ames", whole_graph};

}  // namespace bench::manipulator
