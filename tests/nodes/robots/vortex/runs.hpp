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

namespace vortex::test {

using Sets = std::vector<std::string>;

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

/// Sanitizers slow a run severalfold, and learn nothing from its repeats.
constexpr int repeats(int full) { return sanitized ? (full + 15) / 16 : full; }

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
  kgtest::Outcome outcome = kgtest::run_file(graph_path(name), {.sets = sets, .seed = seed});
  std::string report = fmt::format("{} --seed {} --set '{}'\n{}", name, seed,
                                   fmt::join(sets, "' --set '"), outcome.messages);
  for (const kgtest::CheckOutcome& check : outcome.checks) {
    report += fmt::format("{}: {}{}\n", check.name, check.value, check.passed ? "" : " FAILED");
  }
  REQUIRE_MESSAGE(outcome.status == 0, report);
  return outcome;
}

inline kgtest::CheckOutcome check_of(const kgtest::Outcome& outcome, const std::string& name) {
  for (const kgtest::CheckOutcome& check : outcome.checks) {
    if (check.name == name) {
      return check;
    }
  }
  FAIL("there is no check named ", name);
  return {};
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

/// The newest sample at a time in s.
inline double at(const kgtest::Outcome& outcome, const std::string& column, double time) {
  const kgtest::Trace& trace = outcome.trace(column);
  const auto after =
      std::upper_bound(trace.published.begin(), trace.published.end(), std::llround(time * 1e9));
  return trace.values.at(after - trace.published.begin() - 1);
}

/// The range of each check over a test's runs, printed at its end for docs/vortex.md.
class Figures {
 public:
  void add(const kgtest::Outcome& outcome) {
    for (const kgtest::CheckOutcome& check : outcome.checks) {
      Vec2& range = ranges_.try_emplace(check.name, Vec2{check.value, check.value}).first->second;
      range = {std::min(range[0], check.value), std::max(range[1], check.value)};
    }
  }

  void print(const std::string& title) const {
    std::string lines = title + ", in SI units";
    for (const auto& [name, range] : ranges_) {
      lines += fmt::format("\n  {}: {:.5g} to {:.5g}", name, range[0], range[1]);
    }
    MESSAGE(lines);
  }

 private:
  std::map<std::string, Vec2> ranges_;
};

}  // namespace vortex::test
