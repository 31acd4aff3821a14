// Shorthand for the small graphs of the runtime's tests.
#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace kgtest {

using Numbers = std::vector<double>;
using Times = std::vector<std::int64_t>;

inline constexpr std::int64_t ms = 1'000'000;

/// The members of "nodes" and "outputs", and any other keys, at 1 kHz.
inline std::string graph_of(std::string_view nodes, std::string_view outputs = "",
                            std::string_view more = "") {
  return fmt::format(R"({{"kinegraph": 1, "rate": 1000, "nodes": {{{}}}, "outputs": {{{}}}{}{}}})",
                     nodes, outputs, more.empty() ? "" : ", ", more);
}

inline Outcome run_for(int milliseconds, std::string_view nodes, std::string_view outputs = "",
                       std::string_view more = "") {
  return run_graph(graph_of(nodes, outputs, more), {.seconds = milliseconds / 1000.0});
}

/// Values of test.time, which are ns, in ms.
inline Numbers in_ms(Numbers values) {
  for (double& value : values) {
    value /= ms;
  }
  return values;
}

/// Nodes that drive one input of a safety.switch true at a time.
inline std::string switch_at(const char* input, const char* time) {
  return fmt::format(R"(, "{0}_step": {{"type": "source.step", "params": {{"at": "{1}"}}}},
      "{0}_switch": {{"type": "safety.switch", "inputs": {{"{0}": "{0}_step.out"}}}})",
                     input, time);
}

inline void check_says(const Outcome& outcome, int status, std::string_view text) {
  INFO("wanted: ", text, "\ngot: ", outcome.messages);
  CHECK(outcome.status == status);
  CHECK(outcome.says(text));
}

inline void check_refused(std::string_view nodes, std::string_view text,
                          std::string_view more = "") {
  check_says(run_for(1, nodes, "", more), 2, text);
}

}  // namespace kgtest

template <class T>
struct doctest::StringMaker<std::vector<T>> {
  static String convert(const std::vector<T>& values) {
    std::string text;
    for (const T& value : values) {
      text += fmt::format("{} ", value);
    }
    return text.c_str();
  }
};

using namespace kgtest;
