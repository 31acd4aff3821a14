// Carries whole instants from the tick to the thread that writes them.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "runtime/execute/incidents.hpp"

namespace kinegraph {

/// What lies in the ring. `bytes` of payload follow, padded to a multiple of 8.
struct RingItem {
  /// Below the first of these, a tag is the number of a signal: `time` is when its sample was
  /// measured, and the payload is the value. Values of the signals after it may follow, measured
  /// then too.
  enum Tag : std::uint32_t {
    instant = 1U << 16U,  // comes first in each, with its `time`
    instant_after_gap,
    incident,  // an Incident
    arming,    // `time` is the new state, and the payload a Cause
    faulted,   // a Cause
    interim,   // an InterimHead, and the value if it had been published
    tune,      // a pointer to a Retuning
    snapshot,  // `time` is the hash so far; a pointer to a Retuning or null, then the state
    wrap,      // the next is at the start of the ring
  };

  std::uint32_t tag;
  std::uint32_t bytes;
  Time time;

  static constexpr std::size_t room_for(std::size_t payload) {
    return sizeof(RingItem) + (payload + 7) / 8 * 8;
  }
};

struct InterimHead {
  std::uint32_t signal;
  Phase phase;
};

/// For one writer and one reader. Positions count all the bytes that have ever passed.
class Ring {
 public:
  explicit Ring(std::size_t capacity) : bytes_(capacity / 8 * 8) {}

  std::size_t capacity() const { return bytes_.size(); }

  // For the tick.
  /// That many bytes in a row, if `spare` more would still be free; else nullptr.
  std::byte* reserve(std::size_t count, std::size_t spare = 0) {
    const std::size_t to_end = capacity() - at_;
    const std::size_t skipped = count + sizeof(RingItem) > to_end ? to_end : 0;
    const std::uint64_t needed = written_ + skipped + count + spare;
    if (needed > known_read_ + capacity()) {
      known_read_ = read_.load(std::memory_order_acquire);
      if (needed > known_read_ + capacity()) {
        return nullptr;
      }
    }
    if (skipped > 0) {
      const RingItem mark{RingItem::wrap, 0, 0};
      std::memcpy(bytes_.data() + at_, &mark, sizeof mark);
      written_ += skipped;
      at_ = 0;
    }
    return bytes_.data() + at_;
  }

  void commit(const std::byte* end) {
    const auto count = static_cast<std::size_t>(end - bytes_.data()) - at_;
    at_ += count;
    written_ += count;
    committed_.store(written_, std::memory_order_release);
    claim_ahead(count);
  }

  // For the reader.
  std::uint64_t committed() const { return committed_.load(std::memory_order_acquire); }
  const std::byte* data() const { return bytes_.data(); }
  void release(std::uint64_t position) { read_.store(position, std::memory_order_release); }

 private:
  static constexpr std::size_t cache_line = 64;

  /// The reader's processor has these lines. Asking now lets them come while the nodes step.
  void claim_ahead(std::size_t count) const {
    constexpr std::size_t most = 4096;
    const std::size_t end = std::min(at_ + std::min(count, most) + cache_line, capacity());
    for (std::size_t at = at_ + cache_line; at < end; at += cache_line) {
#ifdef __x86_64__
      asm("prefetchw %0"
          :
          : "m"(bytes_[at]));  // The builtin gives this only for a named processor.
#else
      __builtin_prefetch(&bytes_[at], 1);
#endif
    }
  }

  alignas(cache_line) std::size_t at_ = 0;
  std::uint64_t written_ = 0;
  std::uint64_t known_read_ = 0;
  std::atomic<std::uint64_t> committed_ = 0;
  std::vector<std::byte> bytes_;  // zeroed, so the tick meets no page fault
  alignas(cache_line) std::atomic<std::uint64_t> read_ = 0;
};

}  // namespace kinegraph
