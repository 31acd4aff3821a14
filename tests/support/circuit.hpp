// Small graphs for the tests of the general nodes, and ways to judge what they give.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/graph.hpp"

namespace kgtest {

/// A graph in which every node's `out` is an output under the node's name.
class Circuit {
 public:
  explicit Circuit(double rate = 1000) : rate_(rate) {}

  /// `params`, `inputs` and `more` are the insides of JSON objects, in which ' stands for ".
  Circuit& add(std::string_view name, std::string_view type, std::string_view params = "",
               std::string_view inputs = "", std::string_view more = "") {
    add_unobserved(name, type, params, inputs, more);
    return output(name, fmt::format("{}.out", name));
  }

  /// Adds a node but no output, as for one that has no `out`.
  Circuit& add_unobserved(std::string_view name, std::string_view type, std::string_view params,
                          std::string_view inputs, std::string_view more = "") {
    nodes_.push_back(fmt::format("'{}': {{'type': '{}', 'params': {{{}}}, 'inputs': {{{}}}{}{}}}",
                                 name, type, params, inputs, more.empty() ? "" : ", ", more));
    return *this;
  }

  Circuit& output(std::string_view name, std::string_view wire) {
    outputs_.push_back(fmt::format("'{}': '{}'", name, wire));
    return *this;
  }

  Circuit& constant(std::string_view name, std::string_view value, std::string_view frame = "") {
    return add(name, "source.constant", fmt::format("'value': {}, 'frame': '{}'", value, frame));
  }

  /// 1 while from <= t < to, and else 0.
  Circuit& pulse(const std::string& name, double from, double to) {
    return add(name + "_on", "source.step", fmt::format("'at': {}", from))
        .add(name + "_off", "source.step", fmt::format("'at': {}", to))
        .add(name, "math.subtract", "", fmt::format("'a': '{0}_on.out', 'b': '{0}_off.out'", name));
  }

  /// NaN while from <= t < to, and else the signal on `wire`.
  Circuit& spoil(const std::string& name, std::string_view wire, double from, double to) {
    return pulse(name + "_when", from, to)
        .constant(name + "_huge", "1e300")
        .add(name + "_inf", "math.gain", "'gain': 1e300", fmt::format("'in': '{}_huge.out'", name))
        .add(name + "_nan", "math.gain", "'gain': 0", fmt::format("'in': '{}_inf.out'", name))
        .add(name, "math.select", "",
             fmt::format("'condition': '{0}_when.out', 'if_true': '{0}_nan.out', 'if_false': '{1}'",
                         name, wire));
  }

  Outcome attempt(double seconds, std::uint64_t seed = 0) const {
    std::string json =
        fmt::format("{{'kinegraph': 1, 'rate': {}, 'nodes': {{\n{}\n}}, 'outputs': {{{}}}}}", rate_,
                    fmt::join(nodes_, ",\n"), fmt::join(outputs_, ", "));
    for (char& c : json) {
      c = c == '\'' ? '"' : c;
    }
    return run_graph(json, {.seconds = seconds, .seed = seed});
  }

  /// A run that must succeed.
  Outcome run(double seconds, std::uint64_t seed = 0) const {
    Outcome outcome = attempt(seconds, seed);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.messages);
    return outcome;
  }

  /// The graph must be refused, in words that include each of these.
  void refused(const std::vector<std::string_view>& words) const {
    const Outcome outcome = attempt(1 / rate_);
    CHECK_MESSAGE(outcome.status == 2, outcome.messages);
    for (const std::string_view text : words) {
      CHECK_MESSAGE(outcome.says(text), std::string(text), " is not in: ", outcome.messages);
    }
  }

 private:
  double rate_;
  std::vector<std::string> nodes_;
  std::vector<std::string> outputs_;
};

/// The largest distance of a trace from expected(t), from the time `from` on. NaN if any is.
template <class Expected>
double worst_error(const Trace& trace, Expected expected, double from = 0) {
  double worst = 0;
  std::size_t compared = 0;
  for (std::size_t i = 0; i < trace.values.size(); ++i) {
    const double t = static_cast<double>(trace.published[i]) / 1e9;
    if (t >= from) {
      const double error = std::abs(trace.values[i] - expected(t));
      worst = std::isnan(error) || error > worst ? error : worst;
      ++compared;
    }
  }
  REQUIRE(compared > 0);
  return worst;
}

/// The elements of an array output at one step.
inline std::vector<double> elements(const Outcome& outcome, const std::string& name,
                                    std::size_t step = 0) {
  std::vector<double> result;
  while (outcome.columns.contains(fmt::format("{}.{}", name, result.size()))) {
    result.push_back(outcome[fmt::format("{}.{}", name, result.size())].at(step));
  }
  return result;
}

/// The mean of (value - about)^power.
inline double moment(const std::vector<double>& values, int power, double about = 0) {
  double sum = 0;
  for (const double value : values) {
    sum += std::pow(value - about, power);
  }
  return sum / static_cast<double>(values.size());
}

/// The mean of a[i] * b[i + lag].
inline double mean_product(const std::vector<double>& a, const std::vector<double>& b,
                           std::size_t lag = 0) {
  double sum = 0;
  for (std::size_t i = 0; i + lag < b.size(); ++i) {
    sum += a[i] * b[i + lag];
  }
  return sum / static_cast<double>(b.size() - lag);
}

using List = std::vector<double>;

/// Equal but for rounding.
inline doctest::Approx about(double value) { return doctest::Approx(value).epsilon(1e-12); }

}  // namespace kgtest
