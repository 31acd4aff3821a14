// Runs a planned graph to its end, paced or not, and reports on it.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/execute/instance.hpp"
#include "runtime/hosts/options.hpp"
#include "runtime/observe/judge.hpp"
#include "runtime/observe/row_feed.hpp"
#include "runtime/realtime/privileges.hpp"
#include "runtime/record/recorder.hpp"
#include "runtime/run/watcher.hpp"

namespace kinegraph {

enum class ExitStatus { fine = 0, check_failed = 1, bad_input = 2, fault = 3 };

class Tuner;

struct RunOptions {
  std::optional<Time> length;   // replaces the graph's own ways of ending
  std::optional<Time> stop_at;  // ends it, unless one of those does so first
  bool realtime = false;
  /// Without `realtime` or a device: keeps to the clock where it can, but gives up nothing for it,
  /// so the results are those of an unpaced run.
  bool follow_clock = false;
  bool arm = false;
  bool without_sinks = false;  // sink nodes neither start nor step
  int threads = 1;
  std::optional<Time> spin;  // by default 200 us, or a quarter of the shortest period
  PrivilegeRequest privileges;
  GuardianOptions guardian;  // for a graph with an actuator device
  hosts::Options hosts;      // for a model that was loaded for one host
  AllocationCounter allocations = nullptr;
  const std::atomic<bool>* stop = nullptr;
  std::vector<RowSink*> sinks;
  std::optional<RecordOptions> record;
  std::vector<Watcher*> watchers;
  Requests* requests = nullptr;
  const Tuner* tuner = nullptr;

  // These are called one at a time, and during the run never on the tick's thread.
  /// Every node has started, and the first instant is about to.
  std::function<void()> on_start;
  /// A warning, trip or fault, as one line.
  std::function<void(const std::string&)> on_message;
  /// Some times a second, with the logical time and the end, if that is known.
  std::function<void(Time, std::optional<Time>)> on_progress;
};

enum class Ending { length, until, sources, stopped, fault, not_started };

std::string_view ending_name(Ending ending);

struct Lateness {
  std::uint64_t wakeups = 0;
  Time p50 = 0;
  Time p99 = 0;
  Time max = 0;
};

struct RunReport {
  ExitStatus status = ExitStatus::fine;
  Ending ending = Ending::length;
  Time time = 0;  // logical
  std::uint64_t instants = 0;
  std::uint64_t hash = 0;
  std::vector<CheckResult> checks;
  std::vector<Count> counts;
  std::string fault;
  std::uint64_t trips = 0;
  std::string last_trip;
  bool ended_tripped = false;

  Time ready_at = 0;  // on the monotonic clock, when all was loaded and started
  Time wall = 0;
  std::vector<NodeCost> costs;
  std::uint64_t parallel_levels = 0;
  std::optional<std::uint64_t> allocations;  // in the tick, by nodes or the runtime

  bool paced = false;
  PrivilegeGrant grant;
  Lateness lateness;
  std::uint64_t overruns = 0;
  std::uint64_t skipped = 0;

  std::optional<RecordReport> recording;

  std::string_view host;  // empty if this process ran every node
  Time joined = 0;
  std::vector<hosts::PeerReport> peers;

  /// In times real time.
  double speed() const { return static_cast<double>(time - joined) / static_cast<double>(wall); }
};

/// The calling thread becomes the tick. The report's names point into the plan's model.
RunReport run(const Plan& plan, const RunOptions& options);

}  // namespace kinegraph
