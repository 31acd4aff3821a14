// Runs a robot's graphs, and measures what they give.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "tests/support/graph.hpp"

namespace kgtest {

/// The messages, and each check with its value.
inline std::string report(const Outcome& outcome) {
  std::string text = outcome.messages;
  for (const CheckOutcome& check : outcome.checks) {
    text += fmt::format("{}: {}{}\n", check.name, check.value, check.passed ? "" : " FAILED");
  }
  return text;
}

/// Requires that every check of the graph passes.
inline Outcome run_passing(const std::string& path, const std::vector<std::string>& sets,
                           std::uint64_t seed) {
  Outcome outcome = run_file(path, {.sets = sets, .seed = seed});
  INFO(fmt::format("{} --seed {} --set '{}'\n{}", path, seed, fmt::join(sets, "' --set '"),
                   report(outcome)));
  REQUIRE(outcome.status == 0);
  return outcome;
}

inline CheckOutcome check_of(const Outcome& outcome, const std::string& name) {
  for (const CheckOutcome& check : outcome.checks) {
    if (check.name == name) {
      return check;
    }
  }
  FAIL("there is no check named ", name);
  return {};
}

inline double value_of(const Outcome& outcome, const std::string& check_name) {
  return check_of(outcome, check_name).value;
}

/// The newest sample at this time.
inline double at(const Outcome& outcome, const std::string& column, double time) {
  const kgtest::Trace& trace = outcome.trace(column);
  const auto after =
      std::upper_bound(trace.published.begin(), trace.published.end(), std::llround(time * 1e9));
  REQUIRE(after != trace.published.begin());
  return trace.values[static_cast<std::size_t>(after - trace.published.begin()) - 1];
}

/// The samples with from <= t < to, in seconds.
inline std::vector<double> window(const Outcome& outcome, const std::string& name, double from,
                                  double to) {
  const Trace& trace = outcome.trace(name);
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

/// The largest magnitude.
inline double peak(const std::vector<double>& values) {
  REQUIRE_FALSE(values.empty());
  double largest = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// The range of each figure over a test's runs, printed at its end for the docs.
class Figures {
 public:
  void add(const std::string& name, double value) {
    auto& [low, high] =
        ranges_.try_emplace(name, std::array<double, 2>{value, value}).first->second;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  void add_checks(const Outcome& outcome) {
    for (const CheckOutcome& check : outcome.checks) {
      add(check.name, check.value);
    }
  }
  double lowest(const std::string& name) const { return ranges_.at(name)[0]; }
  double highest(const std::string& name) const { return ranges_.at(name)[1]; }

  void print(const std::string& title = "") const {
    std::string text = title + (title.empty() ? "" : ", ") + "in SI units";
    for (const auto& [name, range] : ranges_) {
      text += fmt::format("\n  {}: {:.6g} to {:.6g}", name, range[0], range[1]);
    }
    MESSAGE(text);
  }

 private:
  std::map<std::string, std::array<double, 2>> ranges_;
};

}  // namespace kgtest
