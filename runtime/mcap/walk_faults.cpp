// The part of the walk that tells a cut from damage, and finds a way on.
#include <fmt/core.h>

#include <algorithm>

#include "runtime/mcap/locate.hpp"
#include "runtime/mcap/walk.hpp"

namespace kinegraph::mcap {
namespace {

/// Whether a chunk's or attachment's own sizes bear out its length. If it holds a chunk, that is
/// then its content and not the rest of the file.
bool length_is_borne_out(Input& input, const Frame& frame) {
  if (frame.opcode == Opcode::chunk) {
    const std::optional<Chunk> chunk = read_chunk_start(input, frame);
    return chunk && data_offset(*chunk) + chunk->compressed_size == frame.end();
  }
  const Bytes start = input.view(frame.content(), 8192);
  Cursor cursor(start);
  cursor.bytes(16);  // times
  cursor.text();     // name
  cursor.text();     // media type
  const std::uint64_t size = cursor.u64();
  return frame.opcode == Opcode::attachment && cursor.ok() &&
         start.size() - cursor.left() + size + 4 == frame.length;
}

}  // namespace

bool Walk::reaches_zeros() const {
  return !footer_ && frame_.ends_by(input_.size()) && frame_.end() > content_end_;
}

void Walk::stop_at_overrun() {
  if (!footer_ && position_ >= content_end_) {
    status_ = {};
    status_.state = State::cut;
    status_.offset = std::min(position_, input_.size());
    status_.message = fmt::format("the file is cut short at byte {}", status_.offset);
  } else if (footer_ && position_ == *footer_) {
    stop({"it is the footer, and no Data End came before it"});
  } else if (footer_ || (!length_is_borne_out(input_, frame_) &&
                         search_.next_chunk(input_, doubt_from_, content_end_))) {
    stop({fmt::format("its length, {} bytes, runs past the end of the file", frame_.length)});
  } else {
    stop({"", State::cut});
  }
}

void Walk::stop(Flaw flaw) {
  const Listed* listed = listed_here();
  // A size past a limit is real only if something bears it out.
  const bool oversize = frame_.opcode == Opcode::chunk ? chunk_.uncompressed_size > max_chunk_size
                                                       : frame_.length > max_record_size;
  if (flaw.state == State::unsupported && oversize && listed == nullptr) {
    flaw.state = State::damaged;
  }
  if (reaches_zeros() && !search_.next_chunk(input_, frame_.content(), content_end_)) {
    flaw.state = State::cut;
  }

  Opcode opcode = listed != nullptr ? listed->opcode : frame_.opcode;
  if (frame_.offset == magic.size()) {
    opcode = Opcode::header;
  } else if (listed == nullptr && opcode != Opcode::chunk &&
             search_.verifies(input_, frame_.offset)) {
    opcode = Opcode::chunk;
  }
  if (opcode == Opcode::chunk) {
    const std::optional<Chunk> start = read_chunk_start(input_, frame_);
    chunk_ = start.value_or(Chunk{});
    chunk_.number = number_of_chunk(frame_.offset);
    if (listed != nullptr) {
      chunk_.start_time = listed->start_time;
      chunk_.end_time = listed->end_time;
    }
    const bool has_times = listed != nullptr || (start && start->start_time <= start->end_time &&
                                                 data_offset(*start) <= content_end_);
    status_ = status_of(flaw, opcode, frame_.offset, &chunk_, has_times);
  } else {
    const bool indexes = opcode == Opcode::message_index && after_chunk_ && chunk_.number != 0;
    status_ = status_of(flaw, opcode, frame_.offset, indexes ? &chunk_ : nullptr);
  }
}

const Listed* Walk::listed_here() const {
  const Listed* listed = summary_.listed_from(frame_.offset);
  return listed != nullptr && listed->offset == frame_.offset ? listed : nullptr;
}

std::uint64_t Walk::number_of_chunk(std::uint64_t offset) {
  if (chunks_.empty()) {  // Takes its memory now, so that a long replay does not grow as it goes.
    chunks_.resize(summary_.listed.size());
    chunks_.clear();
  }
  auto place = std::lower_bound(chunks_.begin(), chunks_.end(), offset);
  if (place == chunks_.end() || *place != offset) {
    place = chunks_.insert(place, offset);
  }
  return place - chunks_.begin() + 1;
}

void Walk::seek(std::uint64_t offset) {
  if (status_.state == State::not_mcap || status_.state == State::unreadable) {
    return;
  }
  status_ = {};
  ending_.reset();
  position_ = offset;
  frame_ = Frame{offset};
  after_chunk_ = false;
  read_again_ = false;
  joined_ = false;
  doubt_from_ = offset;
  sound_until_ = 0;
}

std::optional<std::uint64_t> Walk::next_anchor() {
  const std::uint64_t from = frame_.offset + 1;
  std::optional<std::uint64_t> anchor;
  if (const Listed* listed = summary_.listed_from(from)) {
    anchor = listed->offset;
  } else if (summary_.start >= from + data_end_length) {
    anchor = summary_.start - data_end_length;
  }
  if (summary_.has_crc && summary_.has_chunks) {
    return anchor;
  }
  auto chunk = search_.next_chunk(input_, doubt_from_, frame_.offset);
  chunk = chunk ? chunk : search_.next_chunk(input_, from, anchor.value_or(content_end_));
  return chunk ? chunk : anchor;
}

bool Walk::resume() {
  if ((status_.state != State::damaged && status_.state != State::unsupported) ||
      status_.after_data || joined_) {
    return false;
  }
  // The record's own length is best, since it loses nothing else, if the records after it then
  // lead to firm ground.
  const Listed* listed = summary_.has_crc ? listed_here() : nullptr;
  std::optional<std::uint64_t> onward;
  if (status_.offset == 0) {
    onward = magic.size();
  } else if (listed != nullptr && listed->length > 0) {
    onward = listed->offset + listed->length;
  } else if (frame_.ends_by(input_.size())) {
    onward = frame_.end();
  }
  if (read_again_) {
    onward = frame_.offset;
  } else if (!onward || *onward > sound_until_) {
    const std::optional<std::uint64_t> anchor = next_anchor();
    if (onward && records_lead(input_, *onward, anchor)) {
      sound_until_ = anchor.value_or(input_.size());
    } else {
      onward = anchor;
    }
  }
  if (!onward) {
    return false;
  }
  resumed_ = resumed_ || status_.state == State::damaged;
  missed_chunk_ = true;
  after_chunk_ = true;
  read_again_ = false;
  position_ = *onward;
  doubt_from_ = position_;
  status_ = {};
  ending_.reset();
  adopt_summary();
  return true;
}

}  // namespace kinegraph::mcap
