// Runs the manipulator's graphs, and measures what they give.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/scenarios.hpp"

namespace ames::test {

using kgtest::peak;
using kgtest::rms;
using Sets = std::vector<std::string>;

inline std::string graph_path(const std::string& name) {
  return kgtest::source_path("graphs/ames/" + name);
}

/// Requires that every check passed.
inline kgtest::Outcome passed(kgtest::Outcome outcome) {
  INFO(report(outcome));
  REQUIRE(outcome.status == 0);
  return outcome;
}

/// The shipped graphs are tested with seed 0 elsewhere.
inline kgtest::Outcome run_well(const std::string& scenario, const Sets& sets = {}) {
  return kgtest::run_passing(graph_path("scenarios/" + scenario + ".json"), sets, 1);
}

/// Runs a graph's text, in which "@" stands for the manipulator's folder.
inline kgtest::Outcome run_text(std::string text, const Sets& sets = {}) {
  const std::string folder = graph_path("");
  for (std::size_t at = 0; (at = text.find('@', at)) != std::string::npos; at += folder.size()) {
    text.replace(at, 1, folder);
  }
  return kgtest::run_graph(text, {.sets = sets});
}

}  // namespace ames::test
