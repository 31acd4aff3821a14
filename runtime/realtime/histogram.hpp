// Percentiles of durations, in fixed memory.
#pragma once

#include <array>
#include <cstdint>

#include "runtime/read/fields.hpp"

namespace kinegraph {

class Histogram {
 public:
  void add(Time duration);

  std::uint64_t count() const { return count_; }
  Time longest() const { return longest_; }
  /// The least duration that `share` of them do not exceed, rounded up by at most 1 part in 64.
  Time percentile(double share) const;

 private:
  static constexpr unsigned precision = 6;  // bits kept of each duration, after its first

  std::array<std::uint64_t, (64 - precision) << precision> buckets_{};
  std::uint64_t count_ = 0;
  Time longest_ = 0;
};

}  // namespace kinegraph
