// Recomputes a recorded run, perhaps with changes, and compares it with the recording.
#pragma once

#include <memory>

#include "runtime/record/recording.hpp"
#include "runtime/replay/difference.hpp"
#include "runtime/run/run.hpp"

namespace kinegraph {

struct ReplayOptions {
  std::vector<std::string> sets{};     // as --set
  std::optional<std::string> graph{};  // in place of the recorded one
  std::optional<Time> from{};          // restores a snapshot, which trusts the file
  int threads = 1;
  /// Floats may differ by this, times their size if that is above 1.
  double tolerance = 0;
  std::vector<std::string> plugin_path = default_plugin_path();
  std::vector<std::string> plugins{};  // as if the graph listed them
  const std::atomic<bool>* stop = nullptr;
  std::vector<Watcher*> watchers{};

  // As in RunOptions.
  std::function<void(const std::string&)> on_message{};
  std::function<void(Time, std::optional<Time>)> on_progress{};
};

/// A node whose outputs came from the recording.
struct PlayedNode {
  std::string path;
  std::string type;
  std::string_view
      reason;  // "source", "sink", "actuator", "own state", "CPU-dependent" or "another host"
  bool has_inputs = false;
  std::optional<Time> inputs_differ_from;
  std::vector<std::string> inputs_not_recorded;
};

/// A time that the recording lacks.
struct Hole {
  Time from = 0;
  Time to = 0;  // end_of_time if that is not known
  std::string cause;
  std::optional<Time> resumes_at;  // the first snapshot after it
};

struct ReplayReport {
  /// check_failed if it differs or the file is damaged; bad_input if nothing was replayed; fault if
  /// it was stopped.
  ExitStatus status = ExitStatus::fine;
  Recording::Problem problem = Recording::Problem::none;
  std::string refusal;  // with bad_input: whole lines, as standard error would show them

  bool is_what_if = false;
  bool identical = true;                       // bit for bit, as far as it went
  bool within_tolerance = true;                // true if it is identical, too
  std::optional<Difference> first_difference;  // beyond the tolerance, if any is
  std::vector<Stray> strays;                   // in the order in which they began
  std::vector<PlayedNode> played;
  std::vector<std::string>
      not_compared;  // signals that the changed graph lacks, or the recording does

  Time from = 0;  // what was replayed
  Time to = 0;
  bool complete = false;  // it reached the recorded run's end
  std::vector<Hole> holes;
  std::vector<std::string> damage;
  std::string cut;
  /// Plugins that are not the recorded ones, a line each; after a difference, other causes too.
  std::vector<std::string> other_builds;
  std::optional<RecordedEnding> ending;

  std::uint64_t instants = 0;
  std::uint64_t signals = 0;  // compared
  std::uint64_t samples = 0;
  std::uint64_t hash = 0;
  std::vector<CheckResult> checks;  // only from 0
  std::string fault;
  std::uint64_t trips = 0;
  std::string last_trip;
  Time wall = 0;
};

/// It prints nothing, writes no file, and loads no code at a path that the recording names. Several
/// may run at once.
class Replay {
 public:
  Replay(const std::string& path, ReplayOptions options);
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;
  ~Replay();

  /// nullptr if the replay is refused; `run` then says why.
  const Model* model() const;
  /// Once. The sinks get the rows of the graph's outputs, on the calling thread.
  ReplayReport run(const std::vector<RowSink*>& sinks = {});

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

inline ReplayReport replay(const std::string& path, ReplayOptions options = {}) {
  return Replay(path, std::move(options)).run();
}

}  // namespace kinegraph
