// The tick's side of recording: it copies each instant into a ring, and does no more.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "runtime/execute/instance.hpp"
#include "runtime/record/manifest.hpp"
#include "runtime/record/ring.hpp"

namespace kinegraph {

struct RecordOptions {
  int descriptor = -1;  // empty by the time that the first instant begins
  std::string name;     // for messages
  std::vector<RecordedSignal> signals;
  std::optional<Time> snapshot_every{};  // 0: never. By default 1 s, or longer for a large state.
  std::optional<std::size_t> buffer_bytes{};
};

struct Gap {
  Time from = 0;
  Time to = 0;
  std::string cause;
};

struct RecordReport {
  std::uint64_t bytes = 0;
  std::uint64_t signals = 0;
  std::uint64_t messages = 0;
  std::uint64_t snapshots = 0;
  std::uint64_t gap_count = 0;
  std::vector<Gap> gaps;  // the first hundred
  bool has_graph = false;
  std::string error;  // why the file lacks its graph or its index
};

/// How a run ended, as its recording says.
struct RecordedEnding {
  std::string how;  // as --json has it
  Time time = 0;
  std::uint32_t status = 0;
  std::uint64_t hash = 0;
  std::string late_fault;  // one that came after its instant was complete
};

/// Whether an input's reader would call its sample new, had it stepped at every instant.
inline bool has_arrived(const kg_stamp& stamp, Time lag, const Moment& moment) {
  return stamp.published + lag > moment.previous;
}

class Scribe;

class Recorder : private Witness {
 public:
  /// Before the instance starts. Unless it `waits`, what does not fit into the ring is a gap.
  Recorder(const Plan& plan, Instance& instance, const RecordOptions& options, bool waits,
           const std::atomic<bool>& stop);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() override;

  /// Once it has started. `say` is called from the writer's thread.
  void begin(bool armed, bool follows_clock, std::function<void(const std::string&)> say);
  /// Before `begin`, if the host joins a run that is under way.
  void join_at(Time time) { manifest_.joined = time; }

  // For the tick, round each step. `hash` is that of the outputs so far.
  void open(Time now, std::uint64_t hash, const Retuning* retuning);
  void fault();
  void close();

  /// Waits for the writer, and completes the file.
  RecordReport finish(const RecordedEnding& ending);

 private:
  struct Probe {
    const kg_stamp* stamp;
    const std::byte* value;
    std::uint32_t signal;
    std::uint32_t bytes;
    Time lag = 0;
  };

  /// An output of eight bytes, which most are.
  struct Number {
    const kg_stamp* stamp;
    const std::byte* value;
    std::uint32_t signal;
  };

  void before_hooks() override;
  void after_nodes() override;
  void add_probes();
  void plan_snapshots();
  void open_later(Time now, std::uint64_t hash);
  std::byte* reserve(std::size_t bytes);
  std::byte* put(std::uint32_t tag, Time time, std::size_t bytes);
  std::byte* put_numbers() const;
  void put_sample(const Probe& probe);
  void put_interims(const std::vector<Probe>& probes, Phase phase);
  void put_snapshot(Time now, std::uint64_t hash);
  void put_arming();

  const Model& model_;
  Instance& instance_;
  const RecordOptions& options_;
  const bool waits_;
  const std::atomic<bool>& stop_;
  Manifest manifest_;
  std::vector<Number> numbers_;
  std::vector<Probe> others_;
  std::vector<Probe> inputs_;
  std::vector<Probe> played_;  // the outputs of nodes that are not recomputed, again
  std::vector<Probe> hooked_;  // those of them that a hook can publish
  std::size_t instant_room_ = 0;
  std::unique_ptr<Ring> ring_;
  std::unique_ptr<Scribe> scribe_;

  std::byte* cursor_ = nullptr;  // nullptr while an instant is being lost
  bool opened_ = false;
  bool in_gap_ = false;
  bool warned_ = false;
  bool arming_changed_ = false;
  bool completed_ = false;  // every node of this instant has stepped
  Time now_ = 0;
  Time snapshot_at_ = end_of_time;
  Held<Retuning> retuning_;
};

}  // namespace kinegraph
