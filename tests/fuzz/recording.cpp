// kinegraph's own recordings: read, and replayed from the start and from a snapshot.
#include <fmt/core.h>

#include <set>

#include "runtime/check/load.hpp"
#include "runtime/record/choice.hpp"
#include "runtime/record/format.hpp"
#include "runtime/replay/replay.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/runtime/mcap/by_hand.hpp"
#include "tests/runtime/mcap/contents.hpp"
#include "tests/support/files.hpp"

namespace fuzz::recordings {

using namespace kinegraph;
namespace by_hand = kgtest::by_hand;

/// A recording taken apart, with no chunk or CRC in the way of a change.
struct Parts {
  std::string definitions;
  std::string manifest;
  std::string graph;
  std::string messages;
  std::set<std::string> snapshots;
};

/// A source, a guard that trips, a delay, slow work, a struct and snapshots.
Parts record_run() {
  Parts parts;
  parts.graph = R"({"kinegraph": 1, "rate": 10, "duration": 0.5, "nodes": {
    "a": {"type": "source.operator", "rate": 20, "params": {"axes": ["x", "y", "z"]}},
    "b": {"type": "math.gain", "params": {"gain": 2}, "rate": 4, "latency": 0.3, "inputs": {"in": "a.stick.0"}},
    "c": {"type": "filter.low_pass", "params": {"tau": 1}, "inputs": {
      "in": {"from": "b.out", "delay": 0.05, "max_age": 0.1, "safe": 1}}},
    "d": {"type": "math.pose", "inputs": {"position": "a.stick"}}},
    "outputs": {"y": "c.out"}})";
  LoadOptions load;
  load.plugin_path = harmless_plugins();
  load.drafts = {{"graph.json", parts.graph}};
  const std::unique_ptr<Model> model = load_model("graph.json", load);
  expect(!model->diagnostics().failed(), "the graph loads: " + model->diagnostics().text());
  const std::string path = scratch_path("seed.mcap");
  {
    const kgtest::Descriptor file(path);
    RunOptions options;
    options.record = {file.get(), path, choose_signals(*model, {}, model->diagnostics()),
                      200'000'000};
    run(Plan(*model), options);
  }
  const std::string bytes = kgtest::read_file(path);
  for (const by_hand::Piece& piece : by_hand::pieces(bytes)) {
    if (piece.opcode == 6) {
      parts.messages += by_hand::records_of(bytes, piece);
    } else if (piece.opcode == 3 || piece.opcode == 4) {
      parts.definitions += bytes.substr(piece.offset, piece.length);
    }
  }
  Recording recording(path);
  while (const Span* span = recording.next()) {
    for (const Frame& frame : span->frames) {
      if (const Event* snapshot = frame.find(format::snapshot)) {
        parts.snapshots.emplace(mcap::text_of(snapshot->data));
      }
    }
  }
  parts.manifest = kgtest::read_contents(path).attachments.at(std::string(format::manifest_name));
  return parts;
}

const Parts& recorded() {
  static const Parts parts = record_run();
  return parts;
}

/// Returns whether each snapshot is one that was recorded.
bool read_spans(Recording& recording) {
  bool is_genuine = true;
  Time until = 0;
  while (const Span* span = recording.next()) {
    expect(span->from >= std::exchange(until, span->until), "spans do not overlap");
    Time time = span->from - 1;
    for (const Frame& frame : span->frames) {
      expect(frame.time > std::exchange(time, frame.time) && time < until, "frames are in order");
      if (const Event* snapshot = frame.find(format::snapshot)) {
        is_genuine =
            is_genuine && recorded().snapshots.contains(std::string(mcap::text_of(snapshot->data)));
      }
      for (const RecordedSample& sample : frame.samples) {
        std::vector<std::byte> value(recording.manifest().signals.at(sample.signal).shape.bytes());
        recording.codecs()[sample.signal].decode(sample.message, value.data());
      }
    }
  }
  std::for_each(recording.damage().begin(), recording.damage().end(), expect_readable);
  return is_genuine;
}

/// A recording may truly be of 10^9 instants, so the replay is stopped as Ctrl-C would.
struct Impatience : Watcher {
  void begin(const Plan& /*plan*/, Instance& /*instance*/) override {}
  void after_instant(Time /*now*/, std::uint64_t /*overruns*/) override { stop = ++instants > 100; }

  int instants = 0;
  std::atomic<bool> stop = false;
};

bool replays_identically(const std::string& path, std::optional<Time> from) {
  Impatience impatience;
  const ReplayReport report = replay(path, {.from = from,
                                            .plugin_path = harmless_plugins(),
                                            .stop = &impatience.stop,
                                            .watchers = {&impatience},
                                            .on_message = expect_readable});
  if (report.status == ExitStatus::bad_input) {
    expect_readable(report.refusal);
  }
  return report.status == ExitStatus::fine && report.identical && report.complete;
}

bool check_parts(std::string_view manifest, std::string_view graph, std::string_view messages) {
  const std::string path = scratch_file(
      "own.mcap",
      by_hand::ended(fmt::format(
          "{}{}{}{}{}", by_hand::start(),
          by_hand::attachment(fmt::format("{}0/graph.json", format::file_prefix), graph),
          by_hand::attachment(format::manifest_name, manifest), recorded().definitions, messages)));
  Recording recording(path);
  if (recording.problem() != Recording::Problem::none) {
    expect_readable(recording.error());
    return false;
  }
  // A snapshot is the nodes' raw state, which a replay must trust.
  const bool from_snapshot = read_spans(recording) && replays_identically(path, 400'000'000);
  return replays_identically(path, std::nullopt) && from_snapshot;
}

/// The parts are the manifest and the graph.
bool check_manifest(std::string_view input) {
  const std::string_view manifest = take_part(input);
  return check_parts(manifest, input, recorded().messages);
}

Inputs manifest_seeds() { return {recorded().manifest + part_break + recorded().graph}; }

bool check_messages(std::string_view input) {
  return check_parts(recorded().manifest, recorded().graph, input);
}

Inputs message_seeds() { return {recorded().messages}; }

const Registered manifest_target{"manifest", {check_manifest, manifest_seeds, 8192, true}};
const Registered recording_target{"recording", {check_messages, message_seeds, 8192}};

}  // namespace fuzz::recordings
