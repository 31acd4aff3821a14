// Hands out a file's rows as they fall due, while a thread reads ahead.
#pragma once

#include <atomic>
#include <boost/lockfree/spsc_queue.hpp>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <thread>
#include <vector>

#include "nodes/shared/playback/rows.hpp"

namespace kinegraph::playback {

/// What fell due at one step.
struct Due {
  std::optional<std::int64_t> measured;  // the time of the last complete row, if there was one
  std::uint64_t skipped = 0;             // complete rows before that one
  std::uint64_t missing = 0;             // rows that are not complete
  std::uint64_t late = 0;                // rows that were due at an earlier step
};

class Playback {
 public:
  static constexpr std::size_t default_ring_bytes = 2 << 20;

  /// Plays `count` rows of `width` numbers. Returns with the ring full.
  Playback(std::unique_ptr<RowSource> source, std::uint64_t count, std::size_t width, bool paced,
           std::size_t ring_bytes = default_ring_bytes);

  /// Whether take could have anything to do.
  bool pending(std::int64_t now) const { return now >= quiet_until_; }
  /// Takes the rows up to `now`, without allocating or locking. If paced it never waits, and leaves
  /// what has not been read for a later call. Throws what the source threw.
  Due take(std::int64_t now);
  /// Of the last complete row taken.
  std::span<const double> values() const { return values_; }
  bool finished() const { return taken_ == count_; }

 private:
  /// Reads until the ring is full. False once the file has ended.
  bool fill(const std::stop_token& stop);
  void read_ahead(const std::stop_token& stop) noexcept;
  bool row_ready();

  std::uint64_t count_;
  bool paced_;
  std::size_t capacity_;  // rows

  // The reading thread's.
  std::unique_ptr<RowSource> source_;
  std::uint64_t read_ = 0;

  // Shared. A row's values go in before it does, and come out before it does.
  boost::lockfree::spsc_queue<Row> rows_;
  boost::lockfree::spsc_queue<double> cells_;
  std::exception_ptr error_;
  std::atomic<bool> failed_ = false;

  // The taking thread's.
  std::vector<double> values_;
  std::uint64_t taken_ = 0;
  std::int64_t quiet_until_ = 0;
  std::int64_t looked_until_ = std::numeric_limits<std::int64_t>::min();  // the last `now`

  std::jthread thread_;  // last, so that it is joined first
};

}  // namespace kinegraph::playback
