// A running graph, stepped one instant at a time. It knows nothing of pacing.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "runtime/execute/branches.hpp"
#include "runtime/execute/slow_work.hpp"
#include "runtime/execute/wiring.hpp"

namespace kinegraph {

/// Sees an instant at the two points where a recording and its replay must agree.
class Witness {
 public:
  virtual ~Witness() = default;
  /// The arming has just changed, and the hooks that follow from that are about to run.
  virtual void before_hooks() = 0;
  /// Every node is done, and delayed wires still hold what their readers saw.
  virtual void after_nodes() = 0;
};

/// The nodes whose code does not run.
enum class Bench { none, sinks, all_but_recomputed };

struct InstanceOptions {
  bool paced = false;
  int threads = 1;
  AllocationCounter allocations = nullptr;  // given, each node's allocations are counted
  Bench bench = Bench::none;
  bool was_paced = false;  // what nodes are told in a replay
};

struct NodeCost {
  std::string_view path;
  std::uint64_t steps = 0;
  Cost cost;
  bool slow = false;
  std::uint64_t allocations = 0;
};

class Instance {
 public:
  Instance(const Plan& plan, const InstanceOptions& options);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  /// Starts every node. A graph with no actuator device is armed whatever `arm` says.
  bool start(bool arm);
  /// When logical time 0 is on the monotonic clock.
  void set_origin(Time origin) { context_.moment.origin = origin; }

  Time next() const { return next_; }
  /// Works through the next instant. False after a fault. It allocates nothing.
  bool step();
  /// Leaves out the instants before `time`, and returns how many the fastest clock lost.
  std::uint64_t skip_to(Time time);
  /// Before any step, for a host that joins a run under way. No clock is due at the instant at 0,
  /// and the next is at `time` or later.
  void join_at(Time time);

  /// The run ends at `time`: every actuator gets its safe values, if it was ever armed.
  void make_safe(Time time);
  /// Waits for the running jobs, and stops every node that started.
  void stop();

  /// Makes an instant at `time`, if none comes sooner.
  void wake_at(Time time) { next_ = std::min(next_, time); }
  void set_witness(Witness* witness) { witness_ = witness; }
  /// Between instants.
  void retune(const Retuning& retuning);

  /// After start, if snapshots will be saved.
  void keep_copies();
  bool can_save();
  /// Between instants. A restore comes after start, and before any step.
  void transfer(StateStream& stream);

  Slot output(NodeId node, std::size_t index) const {
    return outputs_[first_outputs_[node] + index];
  }
  const Inlet& inlet(NodeId node, std::size_t index) const {
    return runners_[model_.order.position[node]].inlets()[index];
  }
  const Moment& moment() const { return context_.moment; }
  /// In the order in which they step.
  std::span<const Runner> runners() const { return runners_; }
  const std::deque<Guard>& guards() const { return wiring_.guards(); }
  Reading reading(const Tap& tap) const {
    return {outputs_[first_outputs_[tap.node] + tap.output], tap.offset};
  }
  std::uint64_t& missed(NodeId node, std::uint32_t output) { return wiring_.missed(node, output); }
  Journal& journal() { return journal_; }
  const Journal& journal() const { return journal_; }

  // For after the run.
  std::vector<Count> counts() const;
  std::vector<NodeCost> costs() const;
  std::uint64_t allocations_on_workers() const { return program_.allocations_elsewhere(); }
  std::uint64_t parallel_levels() const { return branches_ ? branches_->parallel_levels() : 0; }

 private:
  /// An actuator, and the calls of its wires.
  struct Actuator {
    Runner* runner;
    Segment wires;
    bool commanded = false;
  };

  bool is_benched(const Node& node) const;
  const Clock* clock_of(const Node& node) const;
  void place_outputs();
  void add_node(NodeId id);
  void place_blocks(const Node& node);
  void set_time(Time now);
  bool settle_arming();
  bool command_actuators();
  void find_next();

  const Plan& plan_;
  Model& model_;
  InstanceOptions options_;
  Witness* witness_ = nullptr;
  Memory memory_;
  Journal journal_;
  Program program_;
  RunContext context_;
  Wiring wiring_;
  std::vector<Clock> clocks_;
  std::vector<Slot> outputs_;
  std::vector<std::uint32_t> first_outputs_;  // by node
  std::pmr::vector<Inlet> inlets_{huge_pages()};
  std::pmr::vector<Runner> runners_{huge_pages()};  // in the order in which they step
  std::vector<Actuator> actuators_;
  std::deque<SlowWork> slow_;
  std::optional<Workers> workers_;  // after what its threads use, so that they stop first
  std::optional<Branches> branches_;
  std::size_t started_ = 0;
  bool stepped_ = false;
  Time next_ = 0;
  Time skipped_to_ = 0;
  Time arming_wake_ = end_of_time;  // when triggered readers hear of a change of arming
};

}  // namespace kinegraph
