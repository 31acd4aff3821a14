// Why a node faulted, tripped or warned, kept without allocating.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

#include "runtime/read/flat_graph.hpp"

namespace kinegraph {

struct Cause {
  NodeId node = Wire::broken;  // broken: the runtime itself
  std::string_view input;      // for a guard
  Time time = 0;
  std::array<char, 512> text{};

  Cause() = default;
  Cause(NodeId at_node, std::string_view at_input, Time at_time, std::string_view why)
      : node(at_node), input(at_input), time(at_time) {
    std::size_t bytes = std::min(why.size(), text.size() - 1);
    while (bytes > 0 && bytes < why.size() && (why[bytes] & 0xc0) == 0x80) {
      --bytes;  // Cut between characters.
    }
    std::copy_n(why.begin(), bytes, text.begin());
  }
};

/// Of the causes offered within an instant, the one that is first in the schedule, so that threads
/// do not change which is reported.
class FirstCause {
 public:
  /// Takes no lock. On one thread the first offer is the first in the schedule, so none is missed.
  void offer(std::uint32_t position, const Cause& cause) {
    const std::size_t index = count_.fetch_add(1, std::memory_order_relaxed);
    if (index < offers_.size()) {
      offers_[index] = {position, cause};
    }
  }

  // These are for the tick's own thread, while no branch runs.
  bool held() const { return count_.load(std::memory_order_relaxed) > 0; }
  const Cause& get() const {
    const std::size_t count = std::min(count_.load(std::memory_order_relaxed), offers_.size());
    return std::min_element(offers_.begin(), offers_.begin() + count,
                            [](const auto& a, const auto& b) { return a.first < b.first; })
        ->second;
  }
  void clear() { count_.store(0, std::memory_order_relaxed); }

 private:
  std::atomic<std::size_t> count_ = 0;
  std::array<std::pair<std::uint32_t, Cause>, 64> offers_{};
};

}  // namespace kinegraph
