// Runs graphs/examples/imu_attitude.json.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "tests/nodes/estimate/imu_rows.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace estimate::test {

inline kgtest::Outcome run_example(const std::vector<std::string>& sets) {
  return kgtest::run_file(kgtest::source_path("graphs/examples/imu_attitude.json"), {.sets = sets});
}

inline std::vector<Quaternion> orientations(const kgtest::Outcome& outcome) {
  REQUIRE_MESSAGE(outcome.status == 0, outcome.messages);
  const auto& w = outcome["orientation.w"];
  const auto& x = outcome["orientation.x"];
  const auto& y = outcome["orientation.y"];
  const auto& z = outcome["orientation.z"];
  std::vector<Quaternion> all;
  for (std::size_t i = 0; i < w.size(); ++i) {
    all.push_back({w[i], x[i], y[i], z[i]});
  }
  return all;
}

/// The sensors' columns under the graph's default names. A missing reading leaves empty cells.
inline std::string to_csv(const Rows& rows) {
  const auto cells = [](const std::optional<Vec3>& v) {
    return v ? fmt::format("{},{},{}", (*v)[0], (*v)[1], (*v)[2]) : ",,";
  };
  std::string text = "t,gx,gy,gz,ax,ay,az\n";
  for (const Row& row : rows) {
    text += fmt::format("{:.9f},{},{}\n", row.time, cells(row.gyro), cells(row.accel));
  }
  return text;
}

inline kgtest::Outcome run_example_on(const Rows& rows) {
  const kgtest::TempDir folder;
  return run_example({"file=" + folder.write("imu.csv", to_csv(rows))});
}

}  // namespace estimate::test
