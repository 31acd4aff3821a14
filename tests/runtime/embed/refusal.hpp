// What the library throws.
#pragma once

#include <functional>
#include <kinegraph/harness.hpp>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

inline void check_throws(const std::function<void()>& call, std::string_view part) {
  std::string said = "nothing";
  try {
    call();
  } catch (const kg::Error& error) {
    said = error.what();
  }
  INFO("wanted: ", part, "\ngot: ", said);
  CHECK(contains(said, part));
}

inline kg::GraphOptions with_probes(kg::GraphOptions options = {}) {
  options.plugins.push_back(build_path("tests/plugins"));
  return options;
}
