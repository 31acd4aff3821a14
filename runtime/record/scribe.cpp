#include "runtime/record/scribe.hpp"

#include <fmt/core.h>

#include <chrono>

#include "runtime/mcap/status.hpp"
#include "runtime/record/format.hpp"
#include "runtime/record/message_schema.hpp"

namespace kinegraph {
namespace {

constexpr std::uint16_t events_channel = 1;
constexpr std::uint16_t snapshots_channel = 2;
constexpr std::uint16_t first_signal_channel = 3;
constexpr std::size_t full_chunk = 1U << 20U;
constexpr const char* too_slow = "the disk was too slow";

mcap::Channel channel_of(std::size_t id, std::uint16_t schema, std::string_view topic) {
  return {static_cast<std::uint16_t>(id),
          schema,
          std::string(topic),
          "cdr",
          {{"offered_qos_profiles", ""}}};
}

}  // namespace

Scribe::Scribe(const Manifest& manifest, const Model& model, Ring& ring,
               const RecordOptions& options, bool follows_clock,
               std::function<void(const std::string&)> say)
    : manifest_(manifest),
      model_(model),
      ring_(ring),
      name_(quote(options.name)),
      follows_clock_(follows_clock),
      say_(std::move(say)),
      writer_(options.descriptor, {.sync = manifest.paced}) {
  for (const RecordedSignal& signal : manifest.signals) {
    tracks_.push_back({CdrCodec(signal.shape), signal.shape.bytes()});
  }
  marks_instants_ = std::any_of(
      manifest.nodes.begin(), manifest.nodes.end(),
      [](const NodeOutline& node) { return !node.is_recomputed() && node.latency > 0; });
  plan_preamble();
  thread_ = std::thread([this] { work(); });
}

Scribe::~Scribe() {
  closing_ = true;
  if (thread_.joinable()) {
    thread_.join();
  }
}

/// As steps, so that it can go on from where a full disk stopped it.
void Scribe::plan_preamble() {
  const auto plan = [this](auto record) {
    preamble_.emplace_back([this, own = std::move(record)] { return writer_.write(own); });
  };
  const Build& program = manifest_.program;
  preamble_.emplace_back([this, &program] {
    return writer_.begin({"ros2", fmt::format("{} {}", format::library, program.version)});
  });
  plan(mcap::Metadata{std::string(format::library),
                      {{"graph", mcap::printable(manifest_.graph)},
                       {"recording", std::to_string(format::version)},
                       {"seed", std::to_string(manifest_.seed)},
                       {"started", manifest_.started},
                       {"version", program.version}}});
  std::size_t number = 0;
  for (const Archive::File* file : numbered_files(manifest_.files)) {
    const std::string name = mcap::printable(file->name.substr(file->name.rfind('/') + 1));
    plan(mcap::Attachment{0, 0, fmt::format("{}{}/{}", format::file_prefix, number++, name),
                          name.ends_with(".json") ? "application/json" : "application/octet-stream",
                          mcap::bytes_of(file->bytes)});
  }
  preamble_.emplace_back([this, text = manifest_json(manifest_)] {
    return writer_.write(mcap::Attachment{0, 0, std::string(format::manifest_name),
                                          "application/json", mcap::bytes_of(text)});
  });

  MessageSchemas schemas;
  std::vector<mcap::Channel> channels{channel_of(events_channel, 1, format::events_topic),
                                      channel_of(snapshots_channel, 1, format::snapshots_topic)};
  for (const RecordedSignal& signal : manifest_.signals) {
    channels.push_back(channel_of(channels.size() + 1, schemas.id_of(signal.shape),
                                  schemas.topic_of(signal.name)));
    mcap::KeyValues& about = channels.back().metadata;
    about.emplace_back(format::signal_key, signal.name);
    if (signal.shape.unit.known) {
      about.emplace_back("unit", signal.shape.unit.text());
    }
    if (!signal.shape.frame.empty()) {
      about.emplace_back("frame", mcap::printable(signal.shape.frame));
    }
  }
  std::for_each(schemas.all().begin(), schemas.all().end(), plan);
  std::for_each(channels.begin(), channels.end(), plan);
}

std::error_code Scribe::write_preamble() {
  for (; preamble_written_ < preamble_.size(); ++preamble_written_) {
    if (const std::error_code error = preamble_[preamble_written_]()) {
      return error;
    }
    preamble_[preamble_written_] = nullptr;
  }
  report_.has_graph = true;
  return {};
}

/// Polls, so that the tick never has to make a system call to wake it.
void Scribe::work() {
  static_cast<void>(write_preamble());  // A failure shows again at the first chunk.
  while (true) {
    const bool last_round = closing_;
    const std::uint64_t committed = ring_.committed();
    const bool idle = committed - read_ < ring_.capacity() / 16;
    drain(committed);
    // A slow graph's next instant may be long in coming.
    if (last_round || (follows_clock_ && ring_.committed() == read_ &&
                       monotonic_now() - span_opened_ >= format::chunk_time)) {
      close_span();
    }
    if (last_round) {
      worked_ = true;
      return;
    }
    if (idle) {
      std::this_thread::sleep_for(std::chrono::microseconds(follows_clock_ ? 10'000 : 200));
    }
  }
}

inline void Scribe::take_samples(const RingItem& item, const std::byte* payload) {
  std::uint32_t signal = item.tag;
  for (const std::byte* const end = payload + item.bytes; payload < end; ++signal) {
    Track& track = tracks_[signal];
    track.codec.encode(payload,
                       writer_.add_message(first_signal_channel + signal, track.sequence++, now_,
                                           std::max<Time>(item.time, 0), track.codec.size()));
    payload += track.value_bytes;
    ++span_messages_;
    if (item.time < 0) [[unlikely]] {  // MCAP's times have no sign.
      add({.kind = format::measured, .value = item.time, .index = signal}, now_);
    }
  }
}

void Scribe::drain(std::uint64_t committed) {
  std::uint64_t released = read_;
  // Looked up once, since the tick keeps writing to the cache line that they are in.
  const std::byte* const data = ring_.data();
  const std::size_t capacity = ring_.capacity();
  while (read_ < committed) {
    const std::byte* const at = data + at_;
    const auto item = mcap::load<RingItem>(at);
    if (item.tag < RingItem::instant) [[likely]] {
      take_samples(item, at + sizeof item);
    } else if (item.tag == RingItem::wrap) {
      read_ += capacity - std::exchange(at_, 0);
      continue;
    } else {
      // Telling the tick at every instant would steal its cache line.
      if (read_ - released >= capacity / 16) {
        ring_.release(released = read_);
      }
      take(item, at + sizeof item);
    }
    at_ += RingItem::room_for(item.bytes);
    read_ += RingItem::room_for(item.bytes);
  }
  ring_.release(read_);
}

void Scribe::take(const RingItem& item, const std::byte* payload) {
  const auto in_force = [payload] {
    const auto* retuning = mcap::load<const Retuning*>(payload);
    std::string text;
    if (retuning != nullptr) {
      text = retuning->in_force;
      retuning->let_go();
    }
    return text;
  };
  switch (item.tag) {
    case RingItem::incident: {
      const auto incident = mcap::load<Incident>(payload);
      add({.kind = format::incident_kinds.at(static_cast<std::size_t>(incident.kind)),
           .value = incident.value,
           .index = incident.index,
           .phase = incident.phase},
          incident.cause);
      break;
    }
    case RingItem::arming:
      add({.kind = format::arming, .index = static_cast<std::uint32_t>(item.time)},
          mcap::load<Cause>(payload));
      break;
    case RingItem::faulted:
      add({.kind = format::faulted}, mcap::load<Cause>(payload));
      break;
    case RingItem::interim:
      take_interim(item, payload);
      break;
    case RingItem::tune:
      add({.kind = format::tune, .text = in_force()}, now_);
      break;
    case RingItem::snapshot:
      ++span_snapshots_;
      add({.kind = format::snapshot,
           .text = in_force(),
           .value = item.time,
           .data = mcap::Bytes(payload, item.bytes).subspan(sizeof(void*))},
          now_);
      break;
    default:
      begin_instant(item.time, item.tag == RingItem::instant_after_gap);
  }
}

void Scribe::take_interim(const RingItem& item, const std::byte* payload) {
  const auto head = mcap::load<InterimHead>(payload);
  const CdrCodec& codec = tracks_[head.signal].codec;
  scratch_.resize(item.bytes > sizeof head ? codec.size() : 0);
  if (!scratch_.empty()) {
    codec.encode(payload + sizeof head, scratch_.data());
  }
  add({format::interim, "", manifest_.signals[head.signal].name, item.time, head.signal, head.phase,
       scratch_},
      now_);
}

/// A slow node that is not recomputed makes instants that a replay could not work out.
void Scribe::end_instant() {
  if (marks_instants_ && span_is_open_ && span_messages_ == instant_starts_at_) {
    add({.kind = format::instant}, now_);
  }
}

void Scribe::begin_instant(Time now, bool after_gap) {
  end_instant();
  if (after_gap || now >= span_ends_ || writer_.chunk_size() >= full_chunk) {
    close_span();
  }
  if (!std::exchange(span_is_open_, true)) {
    span_from_ = after_gap ? now : now_ + 1;
    span_ends_ = (now / format::chunk_time + 1) * format::chunk_time;
    span_opened_ = monotonic_now();
    if (span_from_ > written_until_) {
      add({.kind = format::gap_ends,
           .text = failure_.empty() ? too_slow : std::string_view(failure_),
           .value = written_until_},
          now);
    }
    span_messages_ = 0;
    span_snapshots_ = 0;
  }
  now_ = now;
  instant_starts_at_ = span_messages_;
}

void Scribe::add(const Event& event, Time time) {
  const bool is_snapshot = event.kind == format::snapshot;
  event.encode(writer_.add_message(is_snapshot ? snapshots_channel : events_channel,
                                   event_sequences_.at(is_snapshot ? 1 : 0)++, time, time,
                                   event.encode(nullptr)));
  ++span_messages_;
}

void Scribe::add(Event event, const Cause& cause) {
  // Other readers insist on UTF-8, and a plugin's text may be anything.
  const std::string text =
      mcap::printable(cause.input.empty() ? std::string(cause.text.data())
                                          : fmt::format("the wire into {}: {}", quote(cause.input),
                                                        cause.text.data()));
  event.node = cause.node != Wire::broken ? model_.flat.nodes[cause.node].path : "";
  event.text = text;
  add(event, now_);
}

void Scribe::close_span() {
  end_instant();
  if (!std::exchange(span_is_open_, false)) {
    return;
  }
  add({.kind = format::span, .value = span_from_, .index = span_messages_}, now_);
  std::error_code error = write_preamble();
  if (error) {
    writer_.discard_chunk();
  } else {
    error = writer_.close_chunk();
  }
  if (!error) {
    note_gap(span_from_);
    failure_.clear();
    written_until_ = now_ + 1;
    report_.snapshots += span_snapshots_;
  } else if (std::exchange(failure_, error.message()).empty()) {
    say_(fmt::format("warning: cannot write {} from t = {} s: {}; the run goes on", name_,
                     kg::seconds(written_until_), failure_));
    if (report_.has_graph) {  // At once, in case the process does not live to mark its end.
      add({.kind = format::gap_begins, .text = failure_}, written_until_);
      static_cast<void>(writer_.close_chunk(mcap::Reserve::use));
    }
  }
}

void Scribe::note_gap(Time to) {
  if (to <= written_until_) {
    return;
  }
  constexpr std::size_t most_listed = 100;
  if (report_.gap_count++ < most_listed) {
    report_.gaps.push_back({written_until_, to, failure_.empty() ? too_slow : failure_});
  }
}

RecordReport Scribe::finish(const RecordedEnding& ending, Time until) {
  closing_ = true;
  const Time began = monotonic_now();
  constexpr Time patience = 2'000'000'000;
  while (!worked_ && monotonic_now() - began < patience) {
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
  if (!worked_) {
    say_(
        fmt::format("the run has ended, and waits for the disk to take the rest of {}; Ctrl-C, "
                    "twice, gives that up",
                    name_));
  }
  thread_.join();
  if (const std::error_code error = write_preamble()) {
    report_.error = fmt::format("cannot write {}: {}", name_, error.message());
    return report_;
  }
  if (until > written_until_) {
    add({.kind = format::gap_ends,
         .text = failure_.empty() ? too_slow : std::string_view(failure_),
         .value = written_until_},
        until);
    note_gap(until);
  }
  const Time last = until > written_until_ ? until : std::max<Time>(until - 1, 0);
  if (!ending.late_fault.empty()) {
    add({.kind = format::late_fault, .text = mcap::printable(ending.late_fault)}, last);
  }
  add({format::end, "", ending.how, ending.time, ending.status, Phase::step,
       std::as_bytes(std::span(&ending.hash, 1))},
      last);
  if (const mcap::Finished finished = writer_.finish(); finished.error) {
    report_.error = fmt::format("{} has no index: {}; `kinegraph recover` writes a copy with one",
                                name_, finished.error.message());
  }
  report_.bytes = writer_.file_size();
  report_.messages = writer_.message_count();
  report_.signals = tracks_.size();
  return report_;
}

}  // namespace kinegraph
