#include "runtime/realtime/histogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace kinegraph {

void Histogram::add(Time duration) {
  const auto value = static_cast<std::uint64_t>(std::max<Time>(duration, 0));
  const auto shift = static_cast<unsigned>(std::bit_width(value >> (precision + 1)));
  ++buckets_[(shift << precision) + (value >> shift)];
  ++count_;
  longest_ = std::max(longest_, duration);
}

Time Histogram::percentile(double share) const {
  const double wanted = std::max(std::ceil(share * static_cast<double>(count_)), 1.0);
  std::uint64_t seen = 0;
  for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
    seen += buckets_[bucket];
    if (static_cast<double>(seen) >= wanted) {
      const std::size_t shift = std::max<std::size_t>(bucket >> precision, 1) - 1;
      const std::uint64_t top = ((bucket - (shift << precision) + 1) << shift) - 1;
      return std::min(static_cast<Time>(top), longest_);
    }
  }
  return 0;
}

}  // namespace kinegraph
