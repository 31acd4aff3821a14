#include "runtime/mcap/writer.hpp"

#include <zstd.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <limits>

#include "runtime/mcap/crc.hpp"
#include "runtime/mcap/encode.hpp"
#include "runtime/mcap/output.hpp"
#include "runtime/mcap/spool.hpp"

namespace kinegraph::mcap {
namespace {

constexpr std::size_t channel_ids = 65536;
constexpr std::size_t index_prefix = record_prefix + 6;  // a message index up to its entries
constexpr std::size_t index_entry = 16;

}  // namespace

/// The summary's records of one kind, as they will be written.
struct Group {
  Group(Opcode kind, int descriptor) : opcode(kind), records(descriptor) {}

  void add(std::string_view record) {
    ++count;
    records.add(record);
  }

  Opcode opcode;
  std::uint32_t count = 0;
  Spool records;
};

struct Writer::Parts {
  Parts(int file, WriterOptions chosen) : options(chosen), descriptor(file), output(file) {}

  std::error_code append(std::initializer_list<Bytes> pieces, Reserve reserve, bool sync = false) {
    const std::uint64_t spare =
        data_end_length + footer_length + (reserve == Reserve::keep ? options.reserve : 0);
    return output.append(pieces, spare, sync);
  }

  std::error_code define(const std::string& record, Group& group) {
    const std::error_code error = append({bytes_of(record)}, Reserve::keep);
    if (!error) {
      group.add(record);
    }
    return error;
  }

  void build_indexes(Bytes records, const std::vector<std::uint16_t>& used,
                     const std::vector<std::uint32_t>& counts, Chunk& chunk);
  void note_chunk(const Chunk& chunk, const std::vector<std::uint16_t>& used,
                  const std::vector<std::uint32_t>& counts);
  std::string statistics() const;
  std::error_code end_with_summary(const std::string& data_end);

  WriterOptions options;
  int descriptor;
  Output output;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd{ZSTD_createCCtx(), &ZSTD_freeCCtx};
  Buffer compressed;
  Buffer indexes;  // the message indexes of one chunk
  std::vector<std::uint32_t> cursors = std::vector<std::uint32_t>(channel_ids);  // into them

  Group schemas{Opcode::schema, descriptor};
  Group channels{Opcode::channel, descriptor};
  Group chunks{Opcode::chunk_index, descriptor};
  Group attachments{Opcode::attachment_index, descriptor};
  Group metadata{Opcode::metadata_index, descriptor};
  std::vector<std::uint64_t> totals;  // messages, by channel
  std::uint64_t messages = 0;
  std::uint64_t start_time = 0;
  std::uint64_t end_time = 0;
};

// A counting sort: each channel's count gives its index's place, and one pass fills them all.
void Writer::Parts::build_indexes(Bytes records, const std::vector<std::uint16_t>& used,
                                  const std::vector<std::uint32_t>& counts, Chunk& chunk) {
  indexes.clear();
  for (const std::uint16_t channel : used) {
    const std::uint32_t size = counts[channel] * index_entry;
    cursors[channel] = indexes.size() + index_prefix;
    std::byte* record = indexes.extend(index_prefix + size);
    store(record, Opcode::message_index);
    store<std::uint64_t>(record + 1, index_prefix - record_prefix + size);
    store(record + 9, channel);
    store(record + 11, size);
  }
  std::byte* const entries = indexes.data();
  std::uint32_t* const next = cursors.data();
  std::uint64_t earliest = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t latest = 0;
  for (std::uint64_t at = 0; at < records.size();) {
    const Message message = message_at(records.data() + at);
    const std::uint32_t entry = next[message.channel];
    next[message.channel] = entry + index_entry;
    store(entries + entry, message.log_time);
    store(entries + entry + 8, at);
    earliest = std::min(earliest, message.log_time);
    latest = std::max(latest, message.log_time);
    at += message_prefix + message.data.size();
  }
  chunk.start_time = earliest;
  chunk.end_time = latest;
}

void Writer::Parts::note_chunk(const Chunk& chunk, const std::vector<std::uint16_t>& used,
                               const std::vector<std::uint32_t>& counts) {
  start_time = messages == 0 ? chunk.start_time : std::min(start_time, chunk.start_time);
  end_time = std::max(end_time, chunk.end_time);
  totals.resize(std::max<std::size_t>(totals.size(), used.back() + 1));

  RecordBuilder index(Opcode::chunk_index);
  index.u64(chunk.start_time).u64(chunk.end_time).u64(chunk.offset).u64(chunk.length);
  index.u32(used.size() * 10);
  std::uint64_t offset = chunk.offset + chunk.length;
  for (const std::uint16_t channel : used) {
    index.u16(channel).u64(offset);
    offset += index_prefix + counts[channel] * index_entry;
    totals[channel] += counts[channel];
    messages += counts[channel];
  }
  index.u64(indexes.size()).text(chunk.compression);
  chunks.add(index.u64(chunk.compressed_size).u64(chunk.uncompressed_size).done());
}

std::string Writer::Parts::statistics() const {
  RecordBuilder record(Opcode::statistics);
  record.u64(messages).u16(schemas.count).u32(channels.count).u32(attachments.count);
  record.u32(metadata.count).u32(chunks.count).u64(start_time).u64(end_time);
  record.u32(10 * (totals.size() - std::count(totals.begin(), totals.end(), 0)));
  for (std::size_t channel = 0; channel < totals.size(); ++channel) {
    if (totals[channel] > 0) {
      record.u16(channel).u64(totals[channel]);
    }
  }
  return record.done();
}

std::error_code Writer::Parts::end_with_summary(const std::string& data_end) {
  Group counted{Opcode::statistics, descriptor};
  counted.add(statistics());
  const std::array groups{&schemas, &channels, &counted, &chunks, &attachments, &metadata};
  const std::uint64_t summary_start = output.length() + data_end.size();
  std::uint64_t position = summary_start;
  std::string offsets;
  for (const Group* group : groups) {
    if (const std::uint64_t size = group->records.size(); size > 0) {
      RecordBuilder offset(Opcode::summary_offset);
      offset.u8(static_cast<std::uint8_t>(group->opcode));
      offsets += offset.u64(position).u64(size).done();
      position += size;
    }
  }
  const auto source = [&](const Sink& sink) {
    std::uint32_t crc = 0;
    const Sink summed = [&](Bytes piece) {
      crc = crc_of(piece, crc);
      return sink(piece);
    };
    std::error_code error = sink(bytes_of(data_end));
    for (const Group* group : groups) {
      error = error ? error : group->records.read(summed);
    }
    error = error ? error : summed(bytes_of(offsets));
    return error ? error : sink(bytes_of(encode_footer(summary_start, position, crc)));
  };
  return output.append(position + offsets.size() + footer_length - output.length(), source, 0,
                       options.sync);
}

Writer::Writer(int descriptor, WriterOptions options)
    : counts_(channel_ids), parts_(std::make_unique<Parts>(descriptor, options)) {
  if (!parts_->zstd) {
    throw std::bad_alloc();
  }
}

Writer::~Writer() = default;

std::error_code Writer::begin(const Header& header) {
  return parts_->append({bytes_of(magic), bytes_of(encode(header))}, Reserve::keep);
}

std::error_code Writer::write(const Schema& schema) {
  return parts_->define(encode(schema), parts_->schemas);
}

std::error_code Writer::write(const Channel& channel) {
  return parts_->define(encode(channel), parts_->channels);
}

std::error_code Writer::write(const Attachment& attachment, Reserve reserve) {
  const std::string start = encode_start(attachment);
  if (start.size() + attachment.data.size() > max_record_size) {
    return std::make_error_code(std::errc::message_size);
  }
  std::array<std::byte, 4> crc{};
  store(crc.data(), crc_of(attachment.data, crc_of(bytes_of(start).subspan(record_prefix))));
  const std::uint64_t offset = file_size();
  const std::error_code error = parts_->append({bytes_of(start), attachment.data, crc}, reserve);
  if (!error) {
    RecordBuilder index(Opcode::attachment_index);
    index.u64(offset).u64(file_size() - offset).u64(attachment.log_time);
    index.u64(attachment.create_time).u64(attachment.data.size());
    parts_->attachments.add(index.text(attachment.name).text(attachment.media_type).done());
  }
  return error;
}

std::error_code Writer::write(const Metadata& metadata, Reserve reserve) {
  const std::string record = encode(metadata);
  const std::uint64_t offset = file_size();
  const std::error_code error = parts_->append({bytes_of(record)}, reserve);
  if (!error) {
    RecordBuilder index(Opcode::metadata_index);
    parts_->metadata.add(index.u64(offset).u64(record.size()).text(metadata.name).done());
  }
  return error;
}

void Writer::add_message(const Message& message) {
  std::byte* payload = add_message(message.channel, message.sequence, message.log_time,
                                   message.publish_time, message.data.size());
  std::copy(message.data.begin(), message.data.end(), payload);
}

std::error_code Writer::close_chunk(Reserve reserve) {
  const std::error_code error = records_.size() == 0 ? std::error_code() : write_chunk(reserve);
  discard_chunk();
  return error;
}

void Writer::discard_chunk() {
  for (const std::uint16_t channel : used_channels_) {
    counts_[channel] = 0;
  }
  used_channels_.clear();
  records_.clear();
}

std::error_code Writer::write_chunk(Reserve reserve) {
  Parts& parts = *parts_;
  const Bytes records = records_.bytes();
  if (records.size() > max_chunk_size) {
    return std::make_error_code(std::errc::message_size);
  }
  Chunk chunk;
  std::sort(used_channels_.begin(), used_channels_.end());
  parts.build_indexes(records, used_channels_, counts_, chunk);

  parts.compressed.reserve(ZSTD_compressBound(records.size()));
  const std::size_t size =
      ZSTD_compressCCtx(parts.zstd.get(), parts.compressed.data(), parts.compressed.capacity(),
                        records.data(), records.size(), parts.options.level);
  if (ZSTD_isError(size) != 0) {
    return std::make_error_code(std::errc::not_enough_memory);
  }
  parts.compressed.resize(size);

  chunk.offset = file_size();
  chunk.uncompressed_size = records.size();
  chunk.compressed_size = size;
  chunk.crc = crc_of(records);
  chunk.compression = "zstd";
  const std::string start = encode_start(chunk);
  chunk.length = start.size() + size;
  const std::error_code error =
      parts.append({bytes_of(start), parts.compressed.bytes(), parts.indexes.bytes()}, reserve,
                   parts.options.sync);
  if (!error) {
    parts.note_chunk(chunk, used_channels_, counts_);
  }
  return error;
}

Finished Writer::finish() {
  Finished finished{close_chunk(Reserve::use)};
  Output& output = parts_->output;
  const std::string data_end = RecordBuilder(Opcode::data_end).u32(output.crc()).done();
  const std::error_code error = parts_->end_with_summary(data_end);
  finished.has_summary = !error;
  finished.has_footer = !error;
  if (error) {
    const std::string footer = encode_footer(0, 0, 0);
    const std::array pieces{bytes_of(data_end), bytes_of(footer)};
    finished.has_footer = !output.append(pieces, 0, parts_->options.sync);
    finished.error = finished.error ? finished.error : error;
  }
  output.release();
  return finished;
}

std::uint64_t Writer::file_size() const { return parts_->output.length(); }
std::uint64_t Writer::message_count() const { return parts_->messages; }
std::uint64_t Writer::chunk_count() const { return parts_->chunks.count; }

}  // namespace kinegraph::mcap
