#include "nodes/csv/playback.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <chrono>

namespace kinegraph::csv {

Playback::Playback(const Table& table, bool paced, std::size_t ring_bytes)
    : table_(table),
      paced_(paced),
      capacity_(std::clamp<std::uint64_t>(
          ring_bytes / (sizeof(Row) + table.layout.fields.size() * sizeof(double)), 1,
          table.rows + 1)),
      reader_(table.layout),
      rows_(capacity_),
      cells_(capacity_ * table.layout.fields.size()),
      values_(table.layout.fields.size()) {
  if (fill({})) {
    thread_ = std::jthread([this](const std::stop_token& stop) { read_ahead(stop); });
    // It would inherit the tick's real-time priority.
    const sched_param ordinary{};
    pthread_setschedparam(thread_.native_handle(), SCHED_OTHER, &ordinary);
  }
}

bool Playback::fill(const std::stop_token& stop) {
  while (read_ < table_.rows && rows_.write_available() > 0 && !stop.stop_requested()) {
    const std::optional<Row> row = reader_.next();
    if (!row) {
      table_.layout.file.fail_changed();
    }
    if (row->complete) {
      cells_.push(reader_.values().data(), reader_.values().size());
    }
    rows_.push(*row);
    ++read_;
  }
  return read_ < table_.rows;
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
  const std::uint64_t last = paced_ ? std::min(table_.rows, taken_ + capacity_) : table_.rows;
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

}  // namespace kinegraph::csv
