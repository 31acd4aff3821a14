// The thread that turns the ring's instants into an MCAP file.
#pragma once

#include <thread>

#include "runtime/mcap/writer.hpp"
#include "runtime/record/cdr.hpp"
#include "runtime/record/event.hpp"
#include "runtime/record/recorder.hpp"

namespace kinegraph {

/// Each chunk is one span: whole instants, and a last event that says which times it covers. What
/// cannot be written is dropped a chunk at a time, and shows as a gap between two spans.
class Scribe {
 public:
  Scribe(const Manifest& manifest, const Model& model, Ring& ring, const RecordOptions& options,
         bool follows_clock, std::function<void(const std::string&)> say);
  Scribe(const Scribe&) = delete;
  Scribe& operator=(const Scribe&) = delete;
  ~Scribe();

  /// The run's instants all lie before `until`.
  RecordReport finish(const RecordedEnding& ending, Time until);

 private:
  struct Track {
    CdrCodec codec;
    std::size_t value_bytes;
    std::uint32_t sequence = 0;
  };

  void plan_preamble();
  std::error_code write_preamble();
  void work();
  void drain(std::uint64_t committed);
  void take(const RingItem& item, const std::byte* payload);
  void take_samples(const RingItem& item, const std::byte* payload);
  void take_interim(const RingItem& item, const std::byte* payload);
  void begin_instant(Time now, bool after_gap);
  void end_instant();
  void add(const Event& event, Time time);
  void add(Event event, const Cause& cause);
  void close_span();
  void note_gap(Time to);

  const Manifest& manifest_;
  const Model& model_;
  Ring& ring_;
  std::string name_;
  bool follows_clock_;
  std::function<void(const std::string&)> say_;
  mcap::Writer writer_;
  std::vector<std::function<std::error_code()>> preamble_;
  std::size_t preamble_written_ = 0;
  std::vector<Track> tracks_;
  std::array<std::uint32_t, 2> event_sequences_{};
  std::vector<std::byte> scratch_;

  std::uint64_t read_ = 0;  // of the ring
  std::size_t at_ = 0;
  Time now_ = -1;  // the last instant taken

  bool span_is_open_ = false;
  Time span_from_ = 0;
  Time span_ends_ = 0;    // logical
  Time span_opened_ = 0;  // on the monotonic clock
  std::uint32_t span_messages_ = 0;
  std::uint32_t instant_starts_at_ = 0;  // among those
  bool marks_instants_ = false;
  std::uint64_t span_snapshots_ = 0;
  Time written_until_ = 0;
  std::string failure_;  // why the last chunk was lost; empty if it was not

  RecordReport report_;
  std::atomic<bool> closing_ = false;
  std::atomic<bool> worked_ = false;
  std::thread thread_;
};

}  // namespace kinegraph
