// Runs the drone's graphs, and small ones round its nodes.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "nodes/robots/ndt_drone/signals.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/scenarios.hpp"
#include "tests/support/trials.hpp"

namespace ndt_drone::test {

using geometry::degree;
using kgtest::Outcome;
using kgtest::peak;
using Sets = std::vector<std::string>;

/// Under the sanitizers, a test makes one of its seeded runs.
constexpr int runs(int full) { return kgtest::is_sanitized ? 1 : full; }

/// To the digits of the reference values.
inline bool agrees(double value, double expected) {
  return std::abs(value - expected) <= 1e-9 + 1e-7 * std::abs(expected);
}

inline std::string graph_path(const std::string& name) {
  return kgtest::source_path("graphs/ndt_drone/" + name);
}

inline Outcome fly(const std::string& scenario, const Sets& sets = {}, std::uint64_t seed = 0) {
  return kgtest::run_file(graph_path("scenarios/" + scenario + ".json"),
                          {.sets = sets, .seed = seed});
}

/// Also requires that every check of the graph passes.
inline Outcome fly_well(const std::string& scenario, const Sets& sets = {},
                        std::uint64_t seed = 0) {
  return kgtest::run_passing(graph_path("scenarios/" + scenario + ".json"), sets, seed);
}

/// `nodes` and `outputs` are the insides of JSON objects, in which ' stands for ".
inline Outcome try_nodes(double rate, double seconds, std::string nodes, std::string outputs,
                         std::uint64_t seed = 0) {
  std::replace(nodes.begin(), nodes.end(), '\'', '"');
  std::replace(outputs.begin(), outputs.end(), '\'', '"');
  return kgtest::run_graph(
      fmt::format(R"({{"kinegraph": 1, "rate": {}, "nodes": {{{}}}, "outputs": {{{}}}}})", rate,
                  nodes, outputs),
      {.seconds = seconds, .seed = seed});
}

inline Outcome run_nodes(double rate, double seconds, const std::string& nodes,
                         const std::string& outputs, std::uint64_t seed = 0) {
  Outcome outcome = try_nodes(rate, seconds, nodes, outputs, seed);
  INFO(outcome.messages);
  REQUIRE(outcome.status == 0);
  return outcome;
}

inline std::string constant(const std::string& name, const std::string& value) {
  return fmt::format("'{}': {{'type': 'source.constant', 'params': {{'value': {}}}}},", name,
                     value);
}

/// Signals that start at 0 and keep each value that they are set to, as the node "script".
class Script {
 public:
  explicit Script(std::vector<std::string> signals) : signals_(std::move(signals)) {}

  Script& set(double time, const std::string& signal, double value) {
    events_.push_back({time, column(signal), value});
    return *this;
  }
  Script& press(double time, const std::string& signal) {
    return set(time, signal, 1).set(time + 0.05, signal, 0);
  }
  /// Forgets all that would begin from this time on.
  Script& cut(double time) {
    std::erase_if(events_, [&](const Event& event) { return event.time >= time; });
    return *this;
  }

  std::string wire(const std::string& signal) const {
    return fmt::format("'{}': 'script.out.{}'", signal, column(signal));
  }
  std::string wires() const {
    std::vector<std::string> all(signals_.size());
    std::transform(signals_.begin(), signals_.end(), all.begin(),
                   [&](const std::string& signal) { return wire(signal); });
    return fmt::format("{}", fmt::join(all, ", "));
  }

  std::string node(const kgtest::TempDir& folder) const {
    std::vector<Event> events = events_;
    std::stable_sort(events.begin(), events.end(),
                     [](const Event& a, const Event& b) { return a.time < b.time; });
    std::vector<double> values(signals_.size());
    std::string text =
        fmt::format("time,{}\n0.000,{}\n", fmt::join(signals_, ","), fmt::join(values, ","));
    for (const Event& event : events) {
      values[event.column] = event.value;
      text += fmt::format("{:.3f},{}\n", event.time, fmt::join(values, ","));
    }
    return fmt::format(
        "'script': {{'type': 'source.csv', 'params': {{'file': '{}', 'time': 'time', "
        "'columns': ['{}']}}}},",
        folder.write("script.csv", text), fmt::join(signals_, "', '"));
  }

 private:
  struct Event {
    double time;
    std::size_t column;
    double value;
  };

  std::size_t column(const std::string& signal) const {
    const auto found = std::find(signals_.begin(), signals_.end(), signal);
    REQUIRE(found != signals_.end());
    return static_cast<std::size_t>(found - signals_.begin());
  }

  std::vector<std::string> signals_;
  std::vector<Event> events_;
};

inline Phase phase_at(const Outcome& outcome, double time) {
  return static_cast<Phase>(at(outcome, "state", time));
}

/// The states that the task went through.
inline std::vector<Phase> phases(const Outcome& outcome) {
  std::vector<Phase> list;
  for (const double value : outcome["state"]) {
    if (list.empty() || list.back() != static_cast<Phase>(value)) {
      list.push_back(static_cast<Phase>(value));
    }
  }
  return list;
}

/// When the task first was in this state, from a time on.
inline double entered(const Outcome& outcome, Phase phase, double from = 0) {
  const kgtest::Trace& trace = outcome.trace("state");
  for (std::size_t i = 0; i < trace.values.size(); ++i) {
    const double time = 1e-9 * static_cast<double>(trace.published[i]);
    if (time >= from && static_cast<Phase>(trace.values[i]) == phase) {
      return time;
    }
  }
  FAIL("the task never was in state ", static_cast<int>(phase));
  return 0;
}

}  // namespace ndt_drone::test
