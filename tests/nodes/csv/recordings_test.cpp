// Real files, unedited, against the figures that their SOURCES.md gives.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/nodes/csv/read.hpp"

namespace csvtest {
namespace {

Read recording(std::string_view name, Options options) {
  options.path = kgtest::data_path(name);
  return read_path(options);
}

Times sorted_steps(const Times& times) {
  Times steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  steps.erase(steps.begin());
  std::sort(steps.begin(), steps.end());
  return steps;
}

/// Whether `value` rounds to `figure`, whose last digit is worth `digit`.
bool rounds_to(double value, double figure, double digit) {
  return std::abs(value - figure) <= digit / 2;
}

}  // namespace

TEST_CASE("the BROAD trials have their rows, steps and gaps" * doctest::skip(!kgtest::has_data())) {
  const auto check = [](const char* name, std::size_t rows, std::size_t gaps, int motion_starts) {
    const Read movement = recording(name, {.columns = {"movement"}});
    CHECK(movement.times.size() == rows);
    CHECK(sorted_steps(movement.times) == Times(rows - 1, 3'500'000));
    CHECK(std::find(movement.values.begin(), movement.values.end(), 1) - movement.values.begin() ==
          motion_starts);
    CHECK(recording(name, {.columns = {"qw", "qx", "qy", "qz"}}).missing == gaps);
  };
  check("imu/broad_02_slow_rotation.csv", 43'729, 1238, 11'449);
  check("imu/broad_21_fast_combined.csv", 44'074, 1591, 10'379);
}

TEST_CASE("the T-stick file is read by its two header lines" * doctest::skip(!kgtest::has_data())) {
  const char* name = "imu/TStick_Test11_Trial1.csv";
  const Read named = recording(name, {.columns = {"Vicon Orientation Z", "imu gyroscope x", "W"}});
  CHECK(named.times.size() == 8995);
  CHECK(named.times.back() == 89'940'000'000);
  CHECK(named.values.at(0) == -1.7361e-34);
  CHECK(named.values == recording(name, {.time = 0U, .columns = {4U, 8U, 1U}}).values);
  CHECK(recording(name, {}).values.size() == 8995 * 13);
}

TEST_CASE("the Fusion file has its uneven steps" * doctest::skip(!kgtest::has_data())) {
  const Read result = recording("imu/fusion_sensor_data.csv", {.columns = {"accelerometer z"}});
  const Times steps = sorted_steps(result.times);
  CHECK(result.times.size() == 13'514);
  CHECK(rounds_to(result.times.back(), 135.3e9, 0.1e9));
  CHECK(rounds_to(steps.front(), 7.6e6, 0.1e6));
  CHECK(rounds_to(steps[steps.size() / 2], 10.08e6, 0.01e6));
  CHECK(rounds_to(steps.back(), 30.2e6, 0.1e6));
  CHECK(rounds_to(result.values.front(), 1, 0.1));
}

TEST_CASE("the TUM tracks have their poses and path" * doctest::skip(!kgtest::has_data())) {
  const Read truth =
      recording("trajectories/freiburg1_xyz-groundtruth.txt", {.columns = {"tx", "ty", "tz"}});
  const Values& p = truth.values;
  double path = 0;
  for (std::size_t i = 3; i < p.size(); i += 3) {
    path += std::hypot(p[i] - p[i - 3], p[i + 1] - p[i - 2], p[i + 2] - p[i - 1]);
  }
  CHECK(truth.times.size() == 3000);
  CHECK(rounds_to(truth.times.back(), 30.09e9, 0.01e9));
  CHECK(rounds_to(sorted_steps(truth.times).back(), 110e6, 1e6));
  CHECK(rounds_to(path, 9.159, 0.001));
  CHECK(recording("trajectories/freiburg1_xyz-rgbdslam.txt", {}).values.size() == 788 * 7);
}

TEST_CASE("the pilot's stick has its times and ranges" * doctest::skip(!kgtest::has_data())) {
  const auto check = [](const char* column, double low, double high) {
    const Read result = recording("trajectories/rov_joystick.csv", {.columns = {column}});
    const Times steps = sorted_steps(result.times);
    CHECK(result.times.size() == 1450);
    CHECK(rounds_to(result.times.back(), 61.12e9, 0.01e9));
    CHECK(Times{steps.front(), steps[724], steps.back()} == Times{0, 42'000'000, 135'000'000});
    CHECK(*std::min_element(result.values.begin(), result.values.end()) == low);
    CHECK(*std::max_element(result.values.begin(), result.values.end()) == high);
  };
  check("x", -1000, 1000);
  check("y", -334, 124);
  check("z", 0, 1000);
  check("r", -389, 210);
}

}  // namespace csvtest
