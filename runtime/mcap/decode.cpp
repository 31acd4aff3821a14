#include "runtime/mcap/decode.hpp"

#include <fmt/core.h>

namespace kinegraph::mcap {
namespace {

constexpr std::size_t fixed_chunk_fields = 40;
constexpr std::size_t longest_compression_name = 64;

}  // namespace

Flaw misfit() { return {"its fields do not fit its length"}; }

Flaw past_limit(std::string_view what, std::uint64_t size, std::uint64_t limit) {
  return {fmt::format("{} {} bytes, and the limit is {} MiB", what, size, limit >> 20U),
          State::unsupported};
}

Bytes Cursor::bytes(std::uint64_t count) {
  if (count > rest_.size()) {
    ok_ = false;
    rest_ = {};
    return {};
  }
  const Bytes taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

KeyValues Cursor::key_values() {
  Cursor inner(bytes(u32()));
  KeyValues entries;
  while (inner.left() > 0 && entries.size() < max_key_values) {
    const std::string_view key = inner.text();
    entries.emplace_back(key, inner.text());
  }
  has_too_many_entries_ = inner.left() > 0;
  ok_ = ok_ && inner.ok() && !has_too_many_entries_;
  return entries;
}

Flaw Cursor::flaw() const {
  if (!has_too_many_entries_) {
    return misfit();
  }
  return {fmt::format("it has more than the limit of {} entries", max_key_values),
          State::unsupported};
}

void decode(Cursor& cursor, Header& header) {
  header.profile = cursor.text();
  header.library = cursor.text();
}

void decode(Cursor& cursor, Schema& schema) {
  schema.id = cursor.u16();
  schema.name = cursor.text();
  schema.encoding = cursor.text();
  schema.data = cursor.text();
}

void decode(Cursor& cursor, Channel& channel) {
  channel.id = cursor.u16();
  channel.schema_id = cursor.u16();
  channel.topic = cursor.text();
  channel.encoding = cursor.text();
  channel.metadata = cursor.key_values();
}

void decode(Cursor& cursor, Metadata& metadata) {
  metadata.name = cursor.text();
  metadata.entries = cursor.key_values();
}

void decode(Cursor& cursor, Message& message) {
  message.channel = cursor.u16();
  message.sequence = cursor.u32();
  message.log_time = cursor.u64();
  message.publish_time = cursor.u64();
  message.data = cursor.bytes(cursor.left());
}

void decode(Cursor& cursor, Attachment& attachment) {
  attachment.log_time = cursor.u64();
  attachment.create_time = cursor.u64();
  attachment.name = cursor.text();
  attachment.media_type = cursor.text();
  attachment.data = cursor.bytes(cursor.u64());
}

std::optional<Chunk> read_chunk_start(Input& input, const Frame& frame) {
  Cursor cursor(input.view(frame.content(), fixed_chunk_fields + longest_compression_name));
  Chunk chunk;
  chunk.offset = frame.offset;
  chunk.length = record_prefix + frame.length;
  chunk.start_time = cursor.u64();
  chunk.end_time = cursor.u64();
  chunk.uncompressed_size = cursor.u64();
  chunk.crc = cursor.u32();
  chunk.compression = cursor.text();
  chunk.compressed_size = cursor.u64();
  return cursor.ok() ? std::optional(std::move(chunk)) : std::nullopt;
}

std::uint64_t data_offset(const Chunk& chunk) {
  return chunk.offset + record_prefix + fixed_chunk_fields + chunk.compression.size();
}

bool data_fits(const Chunk& chunk) {
  const std::uint64_t start = data_offset(chunk) - chunk.offset;
  return start <= chunk.length && chunk.compressed_size <= chunk.length - start;
}

}  // namespace kinegraph::mcap
