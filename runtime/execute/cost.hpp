// What a node's timed steps took.
#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime/execute/clock.hpp"

namespace kinegraph {

/// The part of any timing that is the clock's own.
inline Time clock_overhead() {
  static const Time overhead = [] {
    Time least = end_of_time;
    for (int i = 0; i < 200; ++i) {
      const Time start = monotonic_now();
      least = std::min(least, monotonic_now() - start);
    }
    return least;
  }();
  return overhead;
}

struct Cost {
  std::uint64_t samples = 0;
  Time total = 0;
  Time longest = 0;

  void add(Time measured) {
    const Time elapsed = std::max<Time>(measured - clock_overhead(), 0);
    ++samples;
    total += elapsed;
    longest = std::max(longest, elapsed);
  }

  /// In ns.
  double mean() const {
    return samples == 0 ? 0 : static_cast<double>(total) / static_cast<double>(samples);
  }

  /// The mean without the longest, which was most likely cold or interrupted.
  double typical() const {
    return samples < 2 ? mean()
                       : static_cast<double>(total - longest) / static_cast<double>(samples - 1);
  }
};

}  // namespace kinegraph
