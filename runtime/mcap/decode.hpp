// Bytes to records.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/mcap/input.hpp"
#include "runtime/mcap/records.hpp"
#include "runtime/mcap/status.hpp"

namespace kinegraph::mcap {

/// What is wrong with a record.
struct Flaw {
  std::string cause;
  State state = State::damaged;
};

Flaw misfit();
Flaw past_limit(std::string_view what, std::uint64_t size, std::uint64_t limit);

/// Takes fields from a record's content. Past its end it gives zeros, and is no longer `ok`.
class Cursor {
 public:
  explicit Cursor(Bytes bytes) : rest_(bytes) {}

  std::uint16_t u16() { return number<std::uint16_t>(); }
  std::uint32_t u32() { return number<std::uint32_t>(); }
  std::uint64_t u64() { return number<std::uint64_t>(); }
  Bytes bytes(std::uint64_t count);
  std::string_view text() { return text_of(bytes(u32())); }
  KeyValues key_values();

  bool ok() const { return ok_; }
  /// Why it is not.
  Flaw flaw() const;
  std::size_t left() const { return rest_.size(); }

 private:
  template <class T>
  T number() {
    const Bytes field = bytes(sizeof(T));
    return field.empty() ? 0 : load<T>(field.data());
  }
  Bytes rest_;
  bool ok_ = true;
  bool has_too_many_entries_ = false;
};

void decode(Cursor& cursor, Header& header);
void decode(Cursor& cursor, Schema& schema);
void decode(Cursor& cursor, Channel& channel);
void decode(Cursor& cursor, Metadata& metadata);
void decode(Cursor& cursor, Message& message);
/// Up to its CRC.
void decode(Cursor& cursor, Attachment& attachment);

/// The fields before a chunk's data, whether or not the rest fits the record or the file.
std::optional<Chunk> read_chunk_start(Input& input, const Frame& frame);
std::uint64_t data_offset(const Chunk& chunk);
bool data_fits(const Chunk& chunk);

}  // namespace kinegraph::mcap
