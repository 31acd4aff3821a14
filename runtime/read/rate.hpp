// A rate as an exact fraction, so that its instants never drift.
#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "runtime/read/fields.hpp"

namespace kinegraph {

/// `steps` steps in every `span` nanoseconds, in lowest terms. The k-th is at floor(k span /
/// steps).
struct Rate {
  std::uint64_t steps = 0;  // 0: no rate
  std::uint64_t span = 1;

  /// Takes a short decimal as written (29.97), and any other number as the simplest fraction that
  /// rounds to it (100 / 3).
  static Rate from_hertz(double hertz);
  static Rate from_period(Time period) { return {1, static_cast<std::uint64_t>(period)}; }

  explicit operator bool() const { return steps != 0; }
  bool operator==(const Rate&) const = default;
  bool operator<(const Rate& other) const;

  double hertz() const;
  double period() const;  // s
  /// The longest time between two steps.
  Time longest_gap() const { return static_cast<Time>((span + steps - 1) / steps); }
  Time instant(std::uint64_t k) const;
  /// How many instants lie before `time`, which is also the index of the first at or after it.
  std::uint64_t count_before(Time time) const;

  std::string text() const;
};

}  // namespace kinegraph
