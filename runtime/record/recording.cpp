#include "runtime/record/recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "runtime/read/limits.hpp"
#include "runtime/record/format.hpp"

namespace kinegraph {
namespace {

constexpr std::int32_t role_unknown = -1;  // not looked up yet
constexpr std::int32_t role_ignored = -2;
constexpr std::int32_t role_events = -3;
constexpr auto latest_time = static_cast<std::uint64_t>(limits::seconds * 1e9);
constexpr std::size_t most_remarks = 1000;  // gaps, or places of damage

}  // namespace

const Event* Frame::find(std::string_view kind) const {
  const auto found = std::find_if(events.begin(), events.end(),
                                  [&](const Event& event) { return event.kind == kind; });
  return found != events.end() ? &*found : nullptr;
}

Recording::Recording(const std::string& path)
    : reader_(path), roles_(UINT16_MAX + 1, role_unknown) {
  read_preamble(path);
  if (!manifest_) {
    return;
  }
  for (const RecordedSignal& signal : manifest_->signals) {
    signals_[signal.name] = static_cast<std::int32_t>(codecs_.size());
    codecs_.emplace_back(signal.shape);
  }
}

void Recording::read_preamble(const std::string& path) {
  std::vector<std::string> files;
  std::string why;
  for (mcap::Item item = reader_.next(); item != mcap::Item::end; item = reader_.next()) {
    first_offset_ = first_offset_ != 0 ? first_offset_ : reader_.offset();
    if (item != mcap::Item::attachment) {
      skipped_data_ = skipped_data_ || item == mcap::Item::chunk || item == mcap::Item::message;
      continue;
    }
    const mcap::Attachment& attachment = reader_.attachment();
    if (attachment.name.starts_with(fmt::format("{}{}/", format::file_prefix, files.size()))) {
      files.emplace_back(mcap::text_of(attachment.data));
    } else if (attachment.name == format::manifest_name) {
      manifest_ = read_manifest(std::string(mcap::text_of(attachment.data)), files, why);
      break;
    }
  }
  if (manifest_) {
    if (skipped_data_) {  // Another program has moved the attachments.
      rewind();
    }
    return;
  }
  const mcap::Status& status = reader_.status();
  const bool is_ours = reader_.header().library.starts_with(format::library) || !files.empty();
  problem_ = Problem::broken;
  if (status.state == mcap::State::not_mcap || status.state == mcap::State::unreadable) {
    problem_ = Problem::unreadable;
    why = status.message;
  } else if (why.empty() && (is_ours || first_offset_ == 0) && !status.message.empty()) {
    why = "its graph is lost: " + status.message;
  } else if (why.empty() && is_ours) {
    why = "it does not hold its graph";
  } else if (why.empty()) {
    problem_ = Problem::foreign;
    why = "it holds no graph, since kinegraph did not record it; a source.mcap node can play it";
  }
  error_ = fmt::format("{}: {}", printable(path), why);
}

void Recording::rewind(Time time) {
  // Another program may have cut the chunks elsewhere, so the span could begin in an earlier one.
  skip_before_ = time - format::chunk_time;
  const auto beyond =
      std::partition_point(landmarks_.begin(), landmarks_.end(),
                           [&](const Landmark& mark) { return mark.latest_before < skip_before_; });
  reader_.seek(beyond == landmarks_.begin() ? first_offset_ : beyond[-1].offset);
  at_ = end_ = {};
  may_start_midway_ = skip_before_ > 0;
  span_ = {};
  damage_.clear();
  cut_.clear();
  ending_.reset();
  gaps_.clear();
}

void Recording::note_damage(std::string message) {
  if (damage_.size() < most_remarks) {
    damage_.push_back(std::move(message));
  }
}

/// Notes why the reader stopped. True if it can go on.
bool Recording::recover() {
  const mcap::Status& status = reader_.status();
  if (status.state == mcap::State::cut) {
    cut_ = status.message;
  }
  if (status.state == mcap::State::cut || status.state == mcap::State::complete) {
    return false;
  }
  if (damage_.empty() || damage_.back() != status.message) {
    note_damage(status.message);
  }
  may_start_midway_ = true;
  return reader_.resume();
}

void Recording::pass_chunk() {
  // In a long file they lie further apart, so that their memory stays the same.
  constexpr std::size_t most = 2048;
  const std::size_t spacing = std::max<std::size_t>(std::bit_ceil(++chunks_passed_) / most, 16);
  frontier_.offset = reader_.offset();
  if (chunks_passed_ % spacing == 0) {
    if (landmarks_.size() == most) {
      for (std::size_t i = 0; i < most / 2; ++i) {
        landmarks_[i] = landmarks_[2 * i + 1];
      }
      landmarks_.resize(most / 2);
    }
    landmarks_.push_back(frontier_);
  }
  frontier_.latest_before = std::max(
      frontier_.latest_before, static_cast<Time>(std::min(reader_.chunk().end_time, latest_time)));
}

std::optional<mcap::Message> Recording::next_message() {
  while (at_ == end_) {
    const mcap::Item item = reader_.next();
    if (item == mcap::Item::end && !recover()) {
      return std::nullopt;
    }
    if (item == mcap::Item::message) {
      return reader_.message();
    }
    if (item == mcap::Item::chunk && reader_.offset() > frontier_.offset) {
      pass_chunk();
    }
    if (item == mcap::Item::chunk &&
        (skip_before_ <= 0 ||
         reader_.chunk().end_time >= static_cast<std::uint64_t>(skip_before_)) &&
        reader_.open_chunk()) {
      at_ = reader_.messages().begin();
      end_ = reader_.messages().end();
    }
  }
  const mcap::Message message = *at_;
  ++at_;
  return message;
}

std::int32_t Recording::role_of(std::uint16_t channel) {
  std::int32_t& role = roles_[channel];
  const mcap::Channel* found = role == role_unknown ? reader_.find_channel(channel) : nullptr;
  if (found == nullptr) {
    return role;
  }
  const mcap::Schema* schema = reader_.find_schema(found->schema_id);
  role = schema != nullptr && schema->name == format::event_schema ? role_events : role_ignored;
  for (const auto& [key, name] : found->metadata) {
    if (const auto signal = signals_.find(name);
        key == format::signal_key && signal != signals_.end()) {
      role = signal->second;
    }
  }
  return role;
}

/// True for an event that belongs to no span.
bool Recording::take_mark(const Event& event, Time time) {
  if (event.kind == format::gap_begins || event.kind == format::gap_ends) {
    const bool ends = event.kind == format::gap_ends;
    const Time from = ends ? std::clamp<Time>(event.value, 0, time) : time;
    if (gaps_.size() < most_remarks) {
      gaps_[from] = {from, ends ? time : end_of_time, mcap::printable(event.text)};
    }
  } else if (event.kind == format::late_fault) {
    late_fault_ = mcap::printable(event.text);
  } else if (event.kind == format::end && event.data.size() >= sizeof(std::uint64_t)) {
    if (time > 0 && time >= span_.until) {  // The last spans are lost.
      gaps_.try_emplace(span_.until, Gap{span_.until, time + 1, ""});
    }
    ending_ = {mcap::printable(event.text), std::clamp<Time>(event.value, 0, latest_time),
               event.index, mcap::load<std::uint64_t>(event.data.data()), late_fault_};
  } else {
    return false;
  }
  return true;
}

const Span* Recording::next() {
  pending_.clear();
  payloads_.clear();
  while (const std::optional<mcap::Message> message = next_message()) {
    const std::int32_t role = role_of(message->channel);
    const auto time = static_cast<Time>(std::min(message->log_time, latest_time));
    const std::optional<Event> event =
        role == role_events ? Event::decode(message->data) : std::nullopt;
    if (event && event->kind == format::span) {
      const bool excused = std::exchange(may_start_midway_, false);
      const char* const flaw = build_span(*event, time);
      if (flaw == nullptr) {
        return &span_;
      }
      if (!excused) {
        note_damage(fmt::format("chunk {} at byte {} (up to {} s) is damaged: {}",
                                reader_.chunk().number, reader_.chunk().offset, kg::seconds(time),
                                flaw));
      }
      pending_.clear();
      payloads_.clear();
    } else if ((role >= 0 || role == role_events) && !(event && take_mark(*event, time)) &&
               payloads_.size() + pending_.size() * sizeof(Pending) <= mcap::max_chunk_size) {
      pending_.push_back({time, role, static_cast<Time>(message->publish_time), payloads_.size(),
                          message->data.size()});
      payloads_.insert(payloads_.end(), message->data.begin(), message->data.end());
    }
  }
  return nullptr;
}

/// A negative time of measurement follows its sample.
void Recording::take_measured(const Event& event, const Frame& frame) {
  if (event.kind == format::measured && !frame.samples.empty()) {
    const auto last = samples_.rbegin() + frame.samples.size();
    const auto sample = std::find_if(samples_.rbegin(), last, [&](const RecordedSample& one) {
      return one.signal == event.index;
    });
    if (sample != last) {
      sample->measured = event.value;
    }
  }
}

/// Returns what is wrong with the pending messages, if anything.
const char* Recording::build_span(const Event& closing, Time last) {
  // What is left of a span before some damage is no part of this one.
  std::erase_if(pending_, [&](const Pending& one) { return one.time < closing.value; });
  if (pending_.size() != closing.index) {
    return "it does not have all the messages that were recorded";
  }
  if (closing.value < span_.until || closing.value > last) {
    return "its times are out of order";
  }
  if (!pending_.empty() && last - pending_.front().time >= format::chunk_time) {
    return "it claims more time than a chunk can hold";
  }
  samples_.clear();
  events_.clear();
  span_.frames.clear();
  samples_.reserve(pending_.size());  // Frames point into both.
  events_.reserve(std::count_if(pending_.begin(), pending_.end(),
                                [](const Pending& one) { return one.role < 0; }));
  for (const Pending& one : pending_) {
    if (one.time > last || (!span_.frames.empty() && one.time < span_.frames.back().time)) {
      return "its times are out of order";
    }
    if (span_.frames.empty() || one.time > span_.frames.back().time) {
      span_.frames.push_back({one.time, std::span(samples_).last(0), std::span(events_).last(0)});
    }
    Frame& frame = span_.frames.back();
    const mcap::Bytes payload = mcap::Bytes(payloads_).subspan(one.offset, one.size);
    if (one.role >= 0 && one.size >= codecs_[one.role].size() && payload[1] == cdr_header[1]) {
      samples_.push_back({static_cast<std::uint32_t>(one.role), one.measured, payload.data()});
      frame.samples = std::span(samples_).last(frame.samples.size() + 1);
    } else if (const auto event = one.role < 0 ? Event::decode(payload) : std::nullopt) {
      take_measured(*event, frame);
      events_.push_back(*event);
      frame.events = std::span(events_).last(frame.events.size() + 1);
    } else {
      return "a message does not fit its type";
    }
  }
  span_.from = closing.value;
  span_.until = last + 1;
  return nullptr;
}

}  // namespace kinegraph
