#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <system_error>

#include "runtime/mcap/records.hpp"

namespace kinegraph::mcap {

using Sink = std::function<std::error_code(Bytes)>;
/// Stops at the first error, its own or the sink's, and returns it.
using Source = std::function<std::error_code(const Sink&)>;

/// Appends to a file descriptor, all or nothing, and keeps the length and CRC of what it holds.
class Output {
 public:
  explicit Output(int descriptor);

  /// Fails unless `spare` more bytes could follow.
  std::error_code append(std::span<const Bytes> pieces, std::uint64_t spare, bool sync);
  /// The same, for `size` bytes that `source` gives in pieces, which need not be in memory at once.
  std::error_code append(std::uint64_t size, const Source& source, std::uint64_t spare, bool sync);
  /// Gives back the disk that was held for spare bytes.
  void release();

  std::uint64_t length() const { return length_; }
  std::uint32_t crc() const { return crc_; }

 private:
  std::error_code make_room(std::uint64_t count);
  std::error_code write_all(Bytes bytes, std::uint64_t& written) const;
  bool cut_back();

  int descriptor_;
  bool regular_ = false;
  bool can_allocate_ = true;
  std::uint64_t base_ = 0;       // where in the file our first byte lies
  std::uint64_t allocated_ = 0;  // the disk is ours up to here, in the file
  std::uint64_t length_ = 0;
  std::uint32_t crc_ = 0;
  std::error_code broken_;  // a part was written and could not be taken back
};

}  // namespace kinegraph::mcap
