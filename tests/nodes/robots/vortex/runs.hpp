// Runs the vortex climber's graphs.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "nodes/robots/vortex/geometry.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/trials.hpp"

namespace vortex::test {

using kgtest::Figures;
using Sets = std::vector<std::string>;

/// Sanitizers slow a run severalfold, and learn nothing from its repeats.
constexpr int repeats(int full) { return kgtest::is_sanitized ? (full + 15) / 16 : full; }

/// To 1e-7 of the value, or 1e-8.
inline doctest::Approx near(double value) {
  return doctest::Approx(value).epsilon(1e-7).scale(0.1);
}

inline std::string graph_path(const std::string& name) {
  return kgtest::source_path("graphs/vortex/" + name);
}

inline kgtest::Outcome run(const std::string& name, const Sets& sets = {}, double seconds = 0) {
  return kgtest::run_file(graph_path(name), {.seconds = seconds, .sets = sets});
}

/// Also requires that every check of the graph passes.
inline kgtest::Outcome run_well(const std::string& name, const Sets& sets = {},
                                std::uint64_t seed = 0) {
  return kgtest::run_passing(graph_path(name), sets, seed);
}

/// One of the eight corners of mass ±5%, friction ±10% and fan ±10%, the worst first.
inline Sets with_errors(Sets sets, int corner) {
  sets.push_back(fmt::format("mass_error={}", (corner & 1) == 0 ? 0.05 : -0.05));
  sets.push_back(fmt::format("friction_error={}", (corner & 2) == 0 ? -0.1 : 0.1));
  sets.push_back(fmt::format("fan_error={}", (corner & 4) == 0 ? -0.1 : 0.1));
  return sets;
}

inline std::string set_obstacles(const std::vector<Box>& boxes) {
  std::vector<std::string> items;
  items.reserve(boxes.size());
  for (const Box& box : boxes) {
    items.push_back(fmt::format("[{}, {}, {}, {}]", box.left, box.right, box.bottom, box.top));
  }
  return fmt::format("obstacles=[{}]", fmt::join(items, ", "));
}

}  // namespace vortex::test
