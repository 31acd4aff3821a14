// Runs the manipulator's graphs, and measures what they give.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace ames::test {

using Sets = std::vector<std::string>;

inline std::string graph_path(const std::string& name) {
  return kgtest::source_path("graphs/ames/" + name);
}

/// Requires that every check passed.
inline kgtest::Outcome passed(kgtest::Outcome outcome) {
  std::string report = outcome.messages;
  for (const kgtest::CheckOutcome& check : outcome.checks) {
    report += fmt::format("{}: {}{}\n", check.name, check.value, check.passed ? "" : " FAILED");
  }
  INFO(report);
  REQUIRE(outcome.status == 0);
  return outcome;
}

/// The shipped graphs are tested with seed 0 elsewhere.
inline kgtest::Outcome run_well(const std::string& scenario, const Sets& sets = {}) {
  INFO(scenario, " ", fmt::format("{}", fmt::join(sets, " ")));
  return passed(
      kgtest::run_file(graph_path("scenarios/" + scenario + ".json"), {.sets = sets, .seed = 1}));
}

/// Runs a graph's text, in which "@" stands for the manipulator's folder.
inline kgtest::Outcome run_text(std::string text, const Sets& sets = {}) {
  const std::string folder = graph_path("");
  for (std::size_t at = 0; (at = text.find('@', at)) != std::string::npos; at += folder.size()) {
    text.replace(at, 1, folder);
  }
  return kgtest::run_graph(text, {.sets = sets});
}

inline double value_of(const kgtest::Outcome& outcome, const std::string& check_name) {
  for (const kgtest::CheckOutcome& check : outcome.checks) {
    if (check.name == check_name) {
      return check.value;
    }
  }
  FAIL("there is no check named ", check_name);
  return 0;
}

/// The samples with from <= t < to, in seconds.
inline std::vector<double> window(const kgtest::Outcome& outcome, const std::string& name,
                                  double from, double to) {
  const kgtest::Trace& trace = outcome.trace(name);
  std::vector<double> values;
  for (std::size_t i = 0; i < trace.values.size(); ++i) {
    if (trace.published[i] >= std::llround(from * 1e9) &&
        trace.published[i] < std::llround(to * 1e9)) {
      values.push_back(trace.values[i]);
    }
  }
  REQUIRE_FALSE(values.empty());
  return values;
}

inline double rms(const std::vector<double>& values) {
  double squares = 0;
  for (const double value : values) {
    squares += value * value;
  }
  return std::sqrt(squares / static_cast<double>(values.size()));
}

inline double peak(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

}  // namespace ames::test
