// Carries the rows of the output table from the tick to a thread that may be slow.
#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "runtime/observe/table.hpp"

namespace kinegraph {

/// Its functions run on the feed's thread, and must not throw.
class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void add(const Row& row) = 0;
  /// No row is waiting, so this is the time to flush.
  virtual void pause() {}
};

class RowFeed {
 public:
  RowFeed(const OutputTable& table, std::vector<RowSink*> sinks, bool paced);
  RowFeed(const RowFeed&) = delete;
  RowFeed& operator=(const RowFeed&) = delete;
  /// Delivers what is left.
  ~RowFeed();

  /// If the ring is full, a paced run drops the row, and an unpaced one waits.
  void push(Time now);
  std::uint64_t dropped() const { return dropped_; }

 private:
  void deliver();

  const OutputTable& table_;
  std::vector<RowSink*> sinks_;
  bool paced_;
  std::size_t capacity_;
  std::vector<std::byte> ring_;
  std::uint64_t dropped_ = 0;
  std::uint64_t known_taken_ = 0;  // the tick's last look at taken_
  std::atomic<std::uint64_t> pushed_ = 0;
  std::atomic<std::uint64_t> taken_ = 0;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace kinegraph
