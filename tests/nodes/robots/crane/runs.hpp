// Runs the crane's graphs, and measures what they give.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tests/nodes/robots/crane/fixtures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/scenarios.hpp"

namespace crane::test {

using kgtest::Figures;
using Sets = std::vector<std::string>;

inline std::string graph_path(const std::string& name) {
  return kgtest::source_path("graphs/crane/" + name);
}

inline kgtest::Outcome run(const std::string& name, const Sets& sets = {}, std::uint64_t seed = 0) {
  return kgtest::run_file(graph_path(name), {.sets = sets, .seed = seed});
}

/// Also requires that every check of the graph passes.
inline kgtest::Outcome run_well(const std::string& name, const Sets& sets = {},
                                std::uint64_t seed = 0) {
  return kgtest::run_passing(graph_path(name), sets, seed);
}

inline std::string set_start(const Vec2& point) {
  return fmt::format("start=[{}, {}]", point[0], point[1]);
}

inline std::string set_obstacles(const std::vector<Obstacle>& boxes) {
  std::vector<std::string> items;
  items.reserve(boxes.size());
  for (const Obstacle& box : boxes) {
    items.push_back(fmt::format("[{}, {}, {}]", box.left, box.right, box.top));
  }
  return fmt::format("obstacles=[{}]", fmt::join(items, ", "));
}

/// Makes each of the plant's masses up to 10% off. The first four runs take the extremes.
inline Sets with_mass_errors(Sets sets, int run_index, const char* loop = "crane") {
  kg::Random random(run_index);
  const auto factor = [&](int bit) {
    const double extreme = (run_index & bit) != 0 ? 1.1 : 0.9;
    return run_index < 4 ? extreme : random.uniform(0.9, 1.1);
  };
  sets.push_back(fmt::format("{}.machine.plant.cart_mass={}", loop, 0.815 * factor(1)));
  sets.push_back(fmt::format("{}.machine.plant.payload_mass={}", loop, 0.225 * factor(2)));
  return sets;
}

/// A stick file with a row every `step` seconds. `stick` takes the row's number.
template <class Stick>
std::string stick_csv(int rows, double step, Stick stick) {
  std::string text = "time,j1,j2\n";
  for (int row = 0; row < rows; ++row) {
    const Vec2 axes = stick(row);
    text += fmt::format("{:.4f},{},{}\n", row * step, axes[0], axes[1]);
  }
  return text;
}

inline kgtest::Outcome fly(const std::string& csv, Sets sets = {}) {
  const kgtest::TempDir folder;
  sets.push_back("file=" + folder.write("stick.csv", csv));
  return run_well("scenarios/stick.json", sets);
}

inline double least_distance(const kgtest::Outcome& outcome, const std::vector<Obstacle>& boxes) {
  const std::vector<double>& y1 = outcome["payload.0"];
  const std::vector<double>& y2 = outcome["payload.1"];
  double least = infinity;
  for (std::size_t i = 0; i < y1.size(); ++i) {
    least = std::min(least, distance_to(boxes, y1[i], y2[i]));
  }
  return least;
}

/// The payload's greatest distance from a point, from this millisecond on.
inline double farthest_from(const kgtest::Outcome& outcome, const Vec2& point, std::size_t from) {
  const std::vector<double>& y1 = outcome["payload.0"];
  const std::vector<double>& y2 = outcome["payload.1"];
  REQUIRE(from < y1.size());
  double farthest = 0;
  for (std::size_t i = from; i < y1.size(); ++i) {
    farthest = std::max(farthest, kg::hypot(y1[i] - point[0], y2[i] - point[1]));
  }
  return farthest;
}

}  // namespace crane::test
