// Small graphs with scripted signals round the nodes under test.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/circuit.hpp"

namespace arm::test {

using kgtest::elements;
using kgtest::List;
using kgtest::Outcome;

/// From each time on, the value beside it, as JSON. The first time is 0.
using Script = std::vector<std::pair<double, std::string>>;

struct Rig : kgtest::Circuit {
  explicit Rig(double rate = 100) : Circuit(rate) {}

  /// Its wire is NAME.out.
  Rig& script(const std::string& name, const Script& values) {
    std::string before;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::string stage = i + 1 == values.size() ? name : fmt::format("{}_{}", name, i);
      if (i == 0) {
        constant(stage, values[i].second);
      } else {
        constant(stage + "_value", values[i].second);
        add(stage + "_due", "source.step", fmt::format("'at': {}", values[i].first));
        add(stage, "math.select", "",
            fmt::format("'condition': '{0}_due.out', 'if_true': '{0}_value.out', "
                        "'if_false': '{1}.out'",
                        stage, before));
      }
      before = stage;
    }
    return *this;
  }

  /// Each of `ports` becomes an output under its own name.
  Rig& node(std::string_view name, std::string_view type, std::string_view params,
            std::string_view inputs, std::initializer_list<const char*> ports,
            std::string_view more = "") {
    add_unobserved(name, type, params, inputs, more);
    for (const char* port : ports) {
      output(port, fmt::format("{}.{}", name, port));
    }
    return *this;
  }
};

/// 'a': 'a.out', 'b': 'b.out'.
inline std::string wires(std::initializer_list<const char*> names) {
  std::string text;
  for (const char* name : names) {
    text += fmt::format("{0}'{1}': '{1}.out'", text.empty() ? "" : ", ", name);
  }
  return text;
}

template <class Values>
std::string json_list(const Values& values) {
  return fmt::format("[{}]", fmt::join(values, ", "));
}

/// To the digits that reference values are printed with.
template <class Values>
void check_near(const Values& actual, const List& expected, double absolute = 1e-9,
                double relative = 1e-7) {
  INFO(json_list(actual));
  REQUIRE(actual.size() >= expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(std::abs(actual[i] - expected[i]) <= absolute + relative * std::abs(expected[i]));
  }
}

/// When a signal is first other than 0, in s; -1 if it never is.
inline double first_time(const Outcome& outcome, const std::string& name) {
  const kgtest::Trace& trace = outcome.trace(name);
  const auto found =
      std::find_if(trace.values.begin(), trace.values.end(), [](double x) { return x != 0; });
  return found == trace.values.end()
             ? -1
             : static_cast<double>(trace.published[found - trace.values.begin()]) / 1e9;
}

/// The greatest less the least of the samples from `first` up to `last`.
inline double range_of(const List& values, std::size_t first, std::size_t last) {
  REQUIRE(last <= values.size());
  const auto [low, high] = std::minmax_element(values.begin() + first, values.begin() + last);
  return *high - *low;
}

}  // namespace arm::test
