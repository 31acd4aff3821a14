// The `min` and `max` parameters of the general nodes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <kinegraph/setup.hpp>
#include <limits>
#include <optional>
#include <string>

#include "nodes/shared/conventions/lengths.hpp"

namespace stock {

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  /// Keeps a NaN. Unlike std::clamp it is defined for limits that tuning has crossed: `low` wins.
  double clamp(double value) const { return std::max(std::min(value, high), low); }
};

struct Limits {
  kg::Param<std::optional<kg::Numbers>> min;
  kg::Param<std::optional<kg::Numbers>> max;

  /// The options give the limits' unit.
  template <class... Options>
  explicit Limits(const Options&... options)
      : min("min", "the lowest output; without it there is no such limit", kg::tunable, options...),
        max("max", "the highest output; without it there is no such limit", kg::tunable,
            options...) {}

  Range operator[](std::size_t index) const {
    Range range;
    if (*min) {
      range.low = (**min)[index];
    }
    if (*max) {
      range.high = (**max)[index];
    }
    return range;
  }

  void expect_ordered(kg::Setup setup) const {
    const std::size_t length = common_length(setup, min, max);
    for (std::size_t i = 0; i < length; ++i) {
      const Range range = (*this)[i];
      if (range.low > range.high) {
        setup.fail(min, R"("min" is above "max")" +
                            (length == 1 ? "" : " at element " + std::to_string(i)));
      }
    }
  }
};

}  // namespace stock
