// Changes tunable parameters of a running graph. All the work is done off the tick.
#pragma once

#include <atomic>
#include <list>
#include <map>
#include <mutex>

#include "runtime/check/load.hpp"
#include "runtime/execute/retuning.hpp"

namespace kinegraph {

/// A change is one more --set. It is tried by loading a spare model from the texts that the run was
/// loaded from, and is allowed if nothing differs but tunable parameters. Any thread may call it.
class Tuner {
 public:
  /// Both must outlive the run.
  explicit Tuner(const Model& running) : running_(running) {}

  /// NAME=VALUE, as --set has it. Returns why it is refused, or nothing. It takes effect before
  /// the run's next instant.
  std::string set(const std::string& assignment);
  /// These, in place of all so far.
  std::string set_all(const std::vector<std::string>& assignments);

  std::vector<std::string> in_force() const;
  /// The graph with the changes in force, to look at; null before the first. Nodes that a replay
  /// would not recompute may be stand-ins, which have only their `flat->params`.
  std::shared_ptr<const Model> spare() const;

  /// For the tick alone. nullptr before the first change. It is held until a call gives another.
  const Retuning* newest() const {
    if (offered_.load(std::memory_order_relaxed) != nullptr) [[unlikely]] {
      const Retuning* const offer = offered_.exchange(nullptr, std::memory_order_acquire);
      taken_.reset(offer);
      offer->let_go();
    }
    return taken_.get();
  }
  /// How many changes are still in memory.
  std::size_t kept() const;

 private:
  struct Tuned {
    std::string json;
    const kg_value* value = nullptr;
  };
  using Values = std::map<std::pair<NodeId, std::size_t>, Tuned>;  // by node and parameter

  std::string change(const std::vector<std::string>& assignments);
  std::string compare_params(NodeId id, const Node& changed, Values& values, Arena& arena) const;
  void publish();

  const Model& running_;
  mutable std::mutex mutex_;
  std::optional<Archive> files_;
  std::vector<std::string> in_force_;
  std::shared_ptr<const Model> spare_;
  Values values_;                  // They lie in the last of `retunings_`.
  std::list<Retuning> retunings_;  // A job or the recorder may still hold an old one.
  mutable std::atomic<const Retuning*> offered_ = nullptr;  // with a hold, until the tick takes it
  mutable Held<Retuning> taken_;
};

}  // namespace kinegraph
