#include "nodes/shared/playback/playback.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <chrono>

namespace kinegraph::playback {

Playback::Playback(std::unique_ptr<RowSource> source, std::uint64_t count, std::size_t width,
                   bool paced, std::size_t ring_bytes)
    : count_(count),
      paced_(paced),
      capacity_(std::clamp<std::uint64_t>(ring_bytes / (sizeof(Row) + width * sizeof(double)), 1,
                                          count + 1)),
      source_(std::move(source)),
      rows_(capacity_),
      cells_(capacity_ * width),
      values_(width) {
  if (fill({})) {
    thread_ = std::jthread([this](const std::stop_token& stop) { read_ahead(stop); });
    // It would inherit the tick's real-time priority.
    const sched_param ordinary{};
    pthread_setschedparam(thread_.native_handle(), SCHED_OTHER, &ordinary);
  }
}

bool Playback::fill(const std::stop_token& stop) {
  while (read_ < count_ && rows_.write_available() > 0 && !stop.stop_requested()) {
    const std::optional<Row> row = source_->next(stop);
    if (!row) {
      break;
    }
    if (row->complete) {
      cells_.push(source_->values().data(), source_->values().size());
    }
    rows_.push(*row);
    ++read_;
  }
  return read_ < count_;
}

void Playback::read_ahead(const std::stop_token& stop) noexcept {
  // It polls, because waking it would cost the tick a system call.
  const std::chrono::milliseconds pause(paced_ ? 10 : 1);
  try {
    while (fill(stop) && !stop.stop_requested()) {
      std::this_thread::sleep_for(pause);
    }
  } catch (...) {
    error_ = std::current_exception();
    failed_.store(true, std::memory_order_release);
  }
}

bool Playback::row_ready() {
  while (true) {
    if (failed_.load(std::memory_order_acquire)) {
      std::rethrow_exception(error_);
    }
    if (rows_.read_available() > 0) {
      return true;
    }
    if (paced_) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

Due Playback::take(std::int64_t now) {
  Due due;
  // A paced step takes no more than a ringful, however fast the reader refills it.
  const std::uint64_t last = paced_ ? std::min(count_, taken_ + capacity_) : count_;
  while (taken_ < last && row_ready()) {
    const Row row = rows_.front();
    if (row.time > now) {
      quiet_until_ = row.time;
      break;
    }
    due.late += row.time <= looked_until_ ? 1 : 0;
    if (row.complete) {
      cells_.pop(values_.data(), values_.size());
      due.skipped += due.measured ? 1 : 0;
      due.measured = row.time;
    } else {
      ++due.missing;
    }
    rows_.pop();
    ++taken_;
  }
  if (finished()) {
    quiet_until_ = std::numeric_limits<std::int64_t>::max();
  }
  looked_until_ = now;
  return due;
}

}  // namespace kinegraph::playback
