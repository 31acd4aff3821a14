// The filter on public recordings. Errors are RMS tilt in degrees; run with -s to see them.
#include <doctest/doctest.h>

#include <cctype>
#include <cstdlib>
#include <sstream>

#include "tests/nodes/estimate/example_graph.hpp"

namespace estimate::test {
namespace {

const char* const slow_trial = "imu/broad_02_slow_rotation.csv";
const char* const fast_trial = "imu/broad_21_fast_combined.csv";

// VQF's errors on them.
constexpr double slow_bound = 0.43;
constexpr double fast_bound = 1.72;

/// The lines of a file that begin with a number, read without the product's own reader.
std::vector<std::vector<double>> read_table(const std::string& name, char separator) {
  std::vector<std::vector<double>> table;
  std::istringstream lines(kgtest::read_file(kgtest::data_path(name)));
  for (std::string line; std::getline(lines, line);) {
    if (!line.empty() && std::isdigit(static_cast<unsigned char>(line[0])) != 0) {
      std::vector<double>& cells = table.emplace_back();
      std::istringstream row(line);
      for (std::string cell; std::getline(row, cell, separator);) {
        cells.push_back(std::strtod(cell.c_str(), nullptr));
      }
    }
  }
  return table;
}

/// As in BROAD's own scoring, only moving rows that have a truth count.
Rows read_broad(const std::string& name) {
  Rows rows;
  for (const auto& c : read_table(name, ',')) {
    rows.push_back({c[0], Vec3{c[1], c[2], c[3]}, Vec3{c[4], c[5], c[6]}, {}});
    if (c[14] == 1 && !std::isnan(c[10])) {
      rows.back().truth = Quaternion{c[10], c[11], c[12], c[13]};
    }
  }
  return rows;
}

double example_error(const std::string& name, const Rows& rows) {
  return tilt_errors(rows, orientations(run_example({"file=" + kgtest::data_path(name)}))).rms;
}

Rows every_sixth(const Rows& rows) {
  Rows kept;
  for (std::size_t i = 0; i < rows.size(); i += 6) {
    kept.push_back(rows[i]);
  }
  return kept;
}

}  // namespace

TEST_SUITE_BEGIN("recordings" * doctest::skip(!kgtest::has_data()));

TEST_CASE("on the BROAD trials the example graph is as good as VQF") {
  CHECK(example_error(slow_trial, read_broad(slow_trial)) <= slow_bound);
  CHECK(example_error(fast_trial, read_broad(fast_trial)) <= fast_bound);
}

TEST_CASE("on the BROAD trials the mounting does not matter") {
  const Rows slow = read_broad(slow_trial);
  const Rows fast = read_broad(fast_trial);
  kg::Random random(1);
  for (const Quaternion& mounting : {Quaternion{0, 1, 0, 0}, about_y(kg::pi / 2),
                                     random_rotation(random), random_rotation(random)}) {
    CHECK(filter_errors(remounted(slow, mounting)).rms <= slow_bound);
    CHECK(filter_errors(remounted(fast, mounting)).rms <= fast_bound);
  }
}

TEST_CASE("on trial 02 an added bias of 1 deg/s costs nothing, on any axes and with either sign") {
  const Rows slow = read_broad(slow_trial);
  for (const Vec3& axes : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}, Vec3{1, 1, 1},
                           Vec3{1, 1, -1}, Vec3{1, -1, 1}, Vec3{-1, 1, 1}}) {
    CHECK(filter_errors(with_bias(slow, axes)).rms <= slow_bound);
    CHECK(filter_errors(with_bias(slow, -1 * axes)).rms <= slow_bound);
  }
  const Rows awkward = with_bias(remounted(slow, about_y(1) * about_x(2.5)), {1, 1, 1});
  CHECK(tilt_errors(awkward, orientations(run_example_on(awkward))).rms <= slow_bound);
}

TEST_CASE("the BROAD trials stay good with no rest, at 48 Hz, or with no allowance for delay") {
  for (const auto& [name, bound] : {std::pair{slow_trial, 0.6}, std::pair{fast_trial, 2.2}}) {
    const Rows rows = read_broad(name);
    CHECK(filter_errors(without(rows, 0, 60), 65).rms <= bound);
    CHECK(filter_errors(with_bias(without(rows, 0, 60), {1, 1, 1}), 65).rms <= bound);
    CHECK(filter_errors(every_sixth(rows)).rms <= bound);
    CHECK(filter_errors(rows, 0, {.sensor_delay = 0}).rms <= bound);
  }
}

TEST_CASE("on the T-stick it beats the filters of Madgwick and Mahony") {
  const std::string name = "imu/TStick_Test11_Trial1.csv";
  Rows rows;
  for (const auto& c : read_table(name, ';')) {
    rows.push_back({c[0], {}, {}, Quaternion{c[1], c[2], c[3], c[4]}});
  }
  const auto outcome =
      run_example({"file=" + kgtest::data_path(name), "time=0", "gyro=[8,9,10]", "accel=[5,6,7]"});
  constexpr double best_of_both = 2.87;
  CHECK(tilt_errors(rows, orientations(outcome)).rms < best_of_both);
}

TEST_CASE("in the pauses of the Fusion recording the tilt is the accelerometer's") {
  const std::string name = "imu/fusion_sensor_data.csv";
  const auto table = read_table(name, ',');
  const auto estimates =
      orientations(run_example({"file=" + kgtest::data_path(name), "time=0", "gyro=[1,2,3]",
                                "gyro_unit=deg/s", "accel=[4,5,6]", "accel_unit=g"}));
  REQUIRE(estimates.size() == table.size());

  // From this time on, for 1 s: the accelerometer's mean roll and pitch.
  for (const Vec3& pause : {Vec3{5, -1.2, 0}, Vec3{17, 62.5, -1.1}, Vec3{22, -52.7, -0.4},
                            Vec3{32, 2.5, 61.6}, Vec3{37, 3.3, -55.5}, Vec3{134, -1.2, 0.1}}) {
    Vec3 up{};
    for (std::size_t i = 0; i < table.size(); ++i) {
      if (table[i][0] >= pause[0] && table[i][0] < pause[0] + 1) {
        up = up + rotate(inverse(estimates[i]), {0, 0, 1});
      }
    }
    CAPTURE(pause[0]);
    CHECK(tilt_error(levelling(up), about_y(pause[2] * degree) * about_x(pause[1] * degree)) < 0.5);
  }
}

TEST_SUITE_END();

}  // namespace estimate::test
