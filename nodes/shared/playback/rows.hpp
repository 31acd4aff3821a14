// What a file source reads ahead: rows of numbers, in order of time.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>

namespace kinegraph::playback {

struct Row {
  std::int64_t time = 0;  // ns of the run
  bool complete = false;  // else a wanted number is missing
};

class RowSource {
 public:
  virtual ~RowSource() = default;

  /// Gives nothing only if it was asked to stop. Throws if the file has changed.
  virtual std::optional<Row> next(const std::stop_token& stop) = 0;
  /// Of the last row, if it is complete.
  virtual std::span<const double> values() const = 0;
};

}  // namespace kinegraph::playback
