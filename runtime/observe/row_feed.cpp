#include "runtime/observe/row_feed.hpp"

#include <algorithm>
#include <chrono>

namespace kinegraph {
namespace {

constexpr std::size_t ring_bytes = 4U << 20U;

}  // namespace

RowFeed::RowFeed(const OutputTable& table, std::vector<RowSink*> sinks, bool paced)
    : table_(table),
      sinks_(std::move(sinks)),
      paced_(paced),
      capacity_(std::max<std::size_t>(ring_bytes / table.row_bytes(), 16)),
      ring_(capacity_ * table.row_bytes()),
      thread_([this] { deliver(); }) {}

RowFeed::~RowFeed() {
  closing_ = true;
  thread_.join();
}

void RowFeed::push(Time now) {
  const std::uint64_t number = pushed_.load(std::memory_order_relaxed);
  while (number - known_taken_ == capacity_) {
    known_taken_ = taken_.load(std::memory_order_acquire);
    if (number - known_taken_ < capacity_) {
      break;
    }
    if (paced_) {
      ++dropped_;
      return;
    }
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
  table_.write_row(now, ring_.data() + number % capacity_ * table_.row_bytes());
  pushed_.store(number + 1, std::memory_order_release);
}

/// Polls, so that the tick never has to make a system call to wake it.
void RowFeed::deliver() {
  constexpr std::uint64_t batch = 64;  // Telling the tick of every row would steal its cache line.
  for (std::uint64_t next = 0;;) {
    const bool last_round = closing_;
    const std::uint64_t end = pushed_.load(std::memory_order_acquire);
    const bool idle = next == end;
    for (; next < end; ++next) {
      const Row row(ring_.data() + next % capacity_ * table_.row_bytes());
      for (RowSink* sink : sinks_) {
        sink->add(row);
      }
      if (next % batch == 0) {
        taken_.store(next + 1, std::memory_order_release);
      }
    }
    taken_.store(next, std::memory_order_release);
    if (last_round) {
      return;
    }
    if (idle) {
      for (RowSink* sink : sinks_) {
        sink->pause();
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(paced_ ? 20 : 1));
    }
  }
}

}  // namespace kinegraph
