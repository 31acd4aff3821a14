// What happens in an instant, beside samples, that the graph alone does not decide.
#pragma once

#include <algorithm>
#include <atomic>
#include <span>
#include <tuple>
#include <vector>

#include "runtime/guard/cause.hpp"

namespace kinegraph {

/// Hooks that follow a change of arming run after the nodes have stepped, or have started.
enum class Phase : std::uint8_t { step, arming, start, start_arming };

struct Incident {
  enum class Kind : std::uint8_t {
    // What a node that is not recomputed reported, or the operator asked: as KG_EVENT_*.
    warning,
    fault,
    trip,
    arm,
    disarm,
    finished,
    lag,               // a guard found the tick `value` ns behind the clock
    backlog,           // `value` of a node's jobs are now past their time and not done
    skipped_job,       // a node's queue of jobs was full
    skipped_instants,  // those after this one and before `value`
    missed,   // `value` samples of output `index` of another host's node did not come in time
    unheard,  // a guard's wire from another host has missed every sample so far
  };

  Kind kind = Kind::warning;
  Phase phase = Phase::step;
  std::uint32_t index = 0;  // of the guard, among its node's
  std::int64_t value = 0;
  Cause cause;  // its node is the incident's
};

/// Those of the present instant. A recorded run notes them, and a replay is given them.
class Incidents {
 public:
  Phase phase = Phase::start;

  void record(std::size_t capacity) { all_.resize(capacity); }
  bool is_recording() const { return !replaying_ && !all_.empty(); }

  /// For any branch. Does nothing unless it is recording.
  void note(Incident::Kind kind, const Cause& cause, std::int64_t value = 0,
            std::uint32_t index = 0) {
    if (!is_recording()) {
      return;
    }
    if (const std::size_t at = count_.fetch_add(1, std::memory_order_relaxed); at < all_.size()) {
      all_[at] = {kind, phase, index, value, cause};
    }
  }

  /// For what the clock decides. A live run gets what it has `seen`, which is noted unless it is
  /// `usual`. A replay gets what was noted.
  std::int64_t decide(Incident::Kind kind, NodeId node, std::uint32_t index, std::int64_t seen,
                      std::int64_t usual) {
    if (!replaying_) {
      if (seen != usual) {
        note(kind, {node, "", 0, ""}, seen, index);
      }
      return seen;
    }
    for (const Incident& incident : all_) {
      if (incident.kind == kind && incident.cause.node == node && incident.index == index) {
        return incident.value;
      }
    }
    return usual;
  }

  // The rest is for the tick's own thread, while no branch runs.
  bool overflowed() const { return count_.load(std::memory_order_relaxed) > all_.size(); }
  /// In an order that threads do not change.
  std::span<const Incident> noted() {
    const std::span noted(all_.data(),
                          std::min(count_.load(std::memory_order_relaxed), all_.size()));
    std::sort(noted.begin(), noted.end(), [](const Incident& a, const Incident& b) {
      return std::tie(a.phase, a.cause.node, a.kind, a.index) <
             std::tie(b.phase, b.cause.node, b.kind, b.index);
    });
    return noted;
  }
  void clear() { count_.store(0, std::memory_order_relaxed); }

  /// From now on `decide` goes by this list.
  std::vector<Incident>& replay() {
    replaying_ = true;
    return all_;
  }

 private:
  std::vector<Incident> all_;
  std::atomic<std::size_t> count_ = 0;
  bool replaying_ = false;
};

}  // namespace kinegraph
