#include "runtime/mcap/walk.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/mcap/crc.hpp"
#include "runtime/mcap/locate.hpp"

namespace kinegraph::mcap {
namespace {

Status plain_status(State state, std::uint64_t offset, std::string message) {
  Status status;
  status.state = state;
  status.offset = offset;
  status.message = std::move(message);
  return status;
}

std::optional<Item> item_of(Opcode opcode) {
  switch (opcode) {
    case Opcode::message:
      return Item::message;
    case Opcode::chunk:
      return Item::chunk;
    case Opcode::attachment:
      return Item::attachment;
    case Opcode::metadata:
      return Item::metadata;
    default:
      return std::nullopt;
  }
}

}  // namespace

void Walk::open(const std::string& path) {
  input_.open(path);
  content_end_ = input_.content_end();
  footer_ = find_footer(input_, content_end_);
  const std::string start(text_of(input_.view(0, std::min(magic.size(), content_end_))));
  if (!footer_ && (start.empty() || !magic.starts_with(start))) {
    const auto* cause = input_.size() == 0 ? "it is empty" : "it does not start as one";
    status_ = plain_status(State::not_mcap, 0, fmt::format("not an MCAP file: {}", cause));
    return;
  }
  if (footer_ && !read_summary(input_, summary_start(input_, *footer_), *footer_, summary_)) {
    has_data_crc_ = summary_.start > 4 && Cursor(input_.view(summary_.start - 4, 4)).u32() != 0;
  }
  if (summary_.has_crc) {
    adopt_summary();
  }
  position_ = magic.size();
  doubt_from_ = position_;
  if (footer_ && start != magic) {
    status_ = plain_status(State::damaged, 0, "the file's first 8 bytes are damaged");
    return;
  }
  read_record();
}

Item Walk::next() {
  missed_chunk_ = missed_chunk_ || unopened_;
  unopened_ = false;
  while (status_.state == State::reading) {
    if (const auto entry = catalogue_.next_to_report()) {
      definition_ = *entry;
      return entry->opcode == Opcode::schema ? Item::schema : Item::channel;
    }
    if (ending_) {
      status_ = *ending_;
    } else if (const std::optional<Item> item = read_record()) {
      return *item;
    }
  }
  return Item::end;
}

std::optional<Item> Walk::read_record() {
  // Little by little, while the bytes are still in the system's cache.
  if (has_data_crc_ && position_ > crc_end_ + (1U << 20U) && position_ < summary_.start) {
    add_to_crc(position_);
  }
  const std::optional<Frame> frame = input_.frame(position_);
  frame_ = frame.value_or(Frame{position_});
  if (!frame || position_ >= content_end_ || !frame_.ends_by(footer_.value_or(input_.size()))) {
    stop_at_overrun();
    return std::nullopt;
  }
  std::optional<Flaw> flaw = check_place();
  if (!flaw) {
    flaw = read_content();
  }
  if (flaw) {
    stop(*flaw);
    return std::nullopt;
  }
  position_ = frame_.end();
  // Users' data may hold anything, a chunk too.
  const bool holds_data = frame_.opcode == Opcode::attachment || frame_.opcode == Opcode::message;
  doubt_from_ = holds_data ? position_ : frame_.offset + 1;
  after_chunk_ = frame_.opcode == Opcode::chunk || frame_.opcode == Opcode::message_index;
  unopened_ = frame_.opcode == Opcode::chunk;
  return item_of(frame_.opcode);
}

std::optional<Flaw> Walk::check_place() const {
  const Listed* listed = summary_.has_crc ? summary_.listed_from(frame_.offset) : nullptr;
  if (listed != nullptr && listed->offset == frame_.offset) {
    const bool as_long = listed->length == frame_.length + record_prefix;
    if (listed->opcode != frame_.opcode || (listed->opcode == Opcode::chunk && !as_long)) {
      return Flaw{"its opcode or length is not what the summary says"};
    }
    listed = summary_.listed_from(frame_.offset + 1);
  }
  if (listed != nullptr && listed->offset < frame_.end()) {
    return Flaw{fmt::format("its length takes in the record at byte {}", listed->offset)};
  }
  if ((frame_.opcode == Opcode::header) != (frame_.offset == magic.size())) {
    return Flaw{"a file has one header, and starts with it"};
  }
  return std::nullopt;
}

std::optional<Flaw> Walk::read_content() {
  switch (frame_.opcode) {
    case Opcode::chunk:
      return read_chunk();
    case Opcode::message_index:
      return read_message_index();
    case Opcode::header:
    case Opcode::schema:
    case Opcode::channel:
    case Opcode::message:
    case Opcode::attachment:
    case Opcode::metadata:
    case Opcode::data_end:
      break;
    default:
      if (frame_.opcode > Opcode::data_end && !search_.verifies(input_, frame_.offset)) {
        return check_surplus(frame_.content());
      }
      return Flaw{fmt::format("its opcode, {}, does not belong in a file's data",
                              static_cast<int>(frame_.opcode))};
  }
  // Zeros within a record parse well enough. They are its own only if no more zeros follow it.
  if (reaches_zeros() && frame_.end() != input_.size() && frame_.opcode != Opcode::attachment) {
    return misfit();
  }
  if (frame_.length > max_record_size) {
    return past_limit("it takes", frame_.length, max_record_size);
  }
  if ((frame_.opcode == Opcode::schema || frame_.opcode == Opcode::channel) &&
      frame_.length > max_definitions_size) {
    return past_limit("a schema or channel takes", frame_.length, max_definitions_size);
  }
  Cursor content(input_.view(frame_.content(), frame_.length));
  std::optional<Flaw> flaw = read_fields(content);
  if (!content.ok()) {
    return content.flaw();
  }
  if (flaw || content.left() == 0 || summary_.has_crc) {
    return flaw;
  }
  flaw = check_surplus(frame_.end() - content.left());
  content = Cursor(input_.view(frame_.content(), frame_.length));  // the search moved the view
  return flaw ? flaw : read_fields(content);
}

std::optional<Flaw> Walk::read_fields(Cursor& content) {
  const Bytes all = Cursor(content).bytes(content.left());
  switch (frame_.opcode) {
    case Opcode::header:
      decode(content, header_);
      return std::nullopt;
    case Opcode::metadata:
      decode(content, metadata_);
      return std::nullopt;
    case Opcode::message:
      decode(content, message_);
      return require_channel(message_.channel);
    case Opcode::attachment: {
      decode(content, attachment_);
      const Bytes covered = all.first(all.size() - content.left());
      const std::uint32_t crc = content.u32();
      const bool sound =
          crc != 0 ? crc_of(covered) == crc : !reaches_zeros() || frame_.end() == input_.size();
      return sound ? std::nullopt : std::optional(Flaw{"its CRC does not match"});
    }
    case Opcode::data_end:
      if (const std::uint32_t crc = content.u32(); content.ok() && !ending_) {
        ending_ = end_of_data(crc);
      }
      return std::nullopt;
    default:
      return catalogue_.define(frame_.opcode, content);
  }
}

std::optional<Flaw> Walk::read_chunk() {
  const std::optional<Chunk> chunk = read_chunk_start(input_, frame_);
  if (!chunk || !data_fits(*chunk)) {
    return misfit();
  }
  // Zeros read as an empty chunk, but leave the rest of its length unexplained.
  if (chunk->compressed_size == 0 && frame_.end() - data_offset(*chunk) > record_prefix) {
    return misfit();
  }
  const Listed* listed = summary_.has_crc ? listed_here() : nullptr;
  if (listed != nullptr &&
      (listed->start_time != chunk->start_time || listed->end_time != chunk->end_time ||
       listed->uncompressed_size != chunk->uncompressed_size)) {
    return Flaw{"its times or size are not what the summary says"};
  }
  chunk_ = *chunk;
  chunk_.number = number_of_chunk(frame_.offset);
  return check_surplus(data_offset(chunk_) + chunk_.compressed_size);
}

std::optional<Flaw> Walk::read_message_index() {
  if (!after_chunk_) {
    return Flaw{"it is a message index, but follows no chunk"};
  }
  Cursor start(input_.view(frame_.content(), std::min<std::uint64_t>(frame_.length, 6)));
  start.u16();
  const std::uint64_t size = start.u32();
  if (!start.ok() || size % 16 != 0 || 6 + size > frame_.length) {
    return misfit();
  }
  return check_surplus(frame_.content() + 6 + size);
}

// Bytes that a reader does not know are to be skipped, but a wrong length or opcode looks the same.
std::optional<Flaw> Walk::check_surplus(std::uint64_t from) {
  if (from == frame_.end() || (summary_.has_crc && summary_.has_chunks)) {
    return std::nullopt;
  }
  const std::optional<std::uint64_t> chunk = search_.next_chunk(input_, from, frame_.end());
  if (!chunk) {
    return std::nullopt;
  }
  return Flaw{fmt::format("its length takes in the chunk at byte {}", *chunk)};
}

std::optional<Flaw> Walk::require_channel(std::uint16_t id) {
  if (!catalogue_.has_channel(id)) {
    adopt_summary();
  }
  if (catalogue_.has_channel(id) || missed_chunk_) {
    return std::nullopt;
  }
  return Flaw{fmt::format("it uses channel {}, which the file has not defined", id)};
}

bool Walk::open_chunk() {
  if (status_.state != State::reading || frame_.opcode != Opcode::chunk) {
    return false;
  }
  messages_ = {};
  std::optional<Flaw> flaw = loader_.load(input_, chunk_);
  if (!flaw && chunk_.crc == 0 && reaches_zeros() && frame_.end() != input_.size()) {
    flaw = misfit();
  }
  if (!flaw) {
    flaw = loader_.check_records(chunk_, &catalogue_);
  }
  if (!flaw && loader_.unknown_channel() && !missed_chunk_) {
    adopt_summary();
    flaw = loader_.check_records(chunk_, &catalogue_);
  }
  if (const std::optional<std::uint16_t> id = loader_.unknown_channel(); !flaw && id) {
    flaw = require_channel(*id);
    read_again_ = flaw.has_value();
  }
  if (flaw) {
    stop(*flaw);
    return false;
  }
  unopened_ = false;
  messages_ = Messages(loader_.records());
  return true;
}

Status Walk::end_of_data(std::uint32_t crc) {
  if (summary_.start != frame_.end() && search_.next_chunk(input_, frame_.end(), content_end_)) {
    // Another length shows a record of some other kind, whose opcode has changed.
    joined_ = frame_.length == 4;
    return status_of(
        {joined_ ? "chunks follow it, as if two files were joined" : "chunks follow it"},
        Opcode::data_end, frame_.offset, nullptr);
  }
  Status status = end_of_file();
  if (crc != 0 && !resumed_ && !reaches_zeros()) {
    add_to_crc(frame_.offset);
    if (crc_ != crc) {
      status = locate_damage(input_, frame_.offset);
    }
  }
  status.after_data = true;
  adopt_summary();
  catalogue_.report_all();
  return status;
}

Status Walk::end_of_file() {
  const std::uint64_t start = frame_.end();
  if (!footer_) {
    if (leads_to_footer(input_, start, content_end_)) {
      return plain_status(State::damaged, start,
                          "the file's end is damaged: its last 8 bytes are not MCAP's magic");
    }
    return plain_status(State::cut, start,
                        "the file is cut short after its data: only its index is missing");
  }
  if (summary_.start != start) {
    if (const std::optional<Flaw> flaw = read_summary(input_, start, *footer_, summary_)) {
      return plain_status(State::damaged, start,
                          fmt::format("the summary at byte {} is damaged: {}", start, flaw->cause));
    }
  }
  return plain_status(State::complete, input_.size(), "");
}

void Walk::add_to_crc(std::uint64_t end) {
  if (end < crc_end_) {
    crc_end_ = 0;
    crc_ = 0;
  }
  crc_ = input_.crc(crc_end_, end, crc_);
  crc_end_ = end;
}

void Walk::adopt_summary() {
  if (!summary_adopted_) {
    catalogue_.adopt(summary_.catalogue);
    summary_adopted_ = true;
  }
}

}  // namespace kinegraph::mcap
