// Why a node faulted, tripped or warned, kept without allocating.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <string_view>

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
  void offer(std::uint32_t position, const Cause& cause) {
    while (busy_.exchange(true, std::memory_order_acquire)) {
    }
    if (!held_ || position < position_) {
      position_ = position;
      cause_ = cause;
      held_ = true;
    }
    busy_.store(false, std::memory_order_release);
  }

  // These are for the tick's own thread, while no branch runs.
  bool held() const { return held_; }
  const Cause& get() const { return cause_; }
  void clear() { held_ = false; }

 private:
  std::atomic<bool> busy_ = false;
  bool held_ = false;
  std::uint32_t position_ = 0;
  Cause cause_;
};

}  // namespace kinegraph
