// Decides whether a node steps at an instant, and gives it its dt and time of measurement.
#pragma once

#include <span>

#include "runtime/execute/cost.hpp"
#include "runtime/execute/journal.hpp"
#include "runtime/execute/program.hpp"
#include "runtime/execute/queue.hpp"

namespace kinegraph {

/// The end of an input's wire.
struct Inlet {
  Reading reading;
  Time lag = 0;
  Queue* queue = nullptr;
  bool wired = false;
  bool required = false;
  bool triggers = false;
  /// The last guard's flag; nullptr without one. A guard may take a sample away again.
  const std::uint8_t* stands_in = nullptr;

  bool present() const { return reading.stamp->published != KG_NEVER; }
};

/// What all runners share.
struct RunContext {
  Moment moment;
  Journal& journal;
  Program& program;
  /// While the tick catches up, a triggered device's command counts as outdated after this.
  Time shortest_period = 0;
  bool catches_up = true;
};

class SlowWork;

/// A node with a rate has nothing left to decide once it has stepped, so its runner then puts the
/// node's own step into the program in its place. Behind a guard, only its samples must be looked
/// at.
class Runner {
 public:
  Runner(NodeId node_id, Node& model_node, const Clock* clock, std::span<const Inlet> inlets,
         RunContext& context, Memory& memory);

  const NodeId id;
  Node& node;
  void* const state;
  Cost cost;
  std::uint64_t allocations = 0;
  SlowWork* slow = nullptr;
  bool benched = false;  // none of its code runs

  /// Points the node's ports at the wires and at these slots, and joins the program.
  void bind(std::span<const Slot> outputs);

  bool run();
  /// Steps an actuator out of turn. False if it lacks an input, or faults.
  bool run_urgently();
  /// Calls start, on_arm or stop, if the node has it.
  bool call(kg_call hook);
  void failed() { context_.journal.failed(id, context_.moment.now()); }

  void transfer(StateStream& stream);
  /// Only what the node itself can change.
  void transfer_node(StateStream& stream);

  bool is_direct() const { return direct_; }
  std::span<const Inlet> inlets() const { return inlets_; }
  std::uint64_t steps() const { return steps_ + (direct_ ? clock_->steps - joined_at_ : 0); }
  std::uint64_t outdated_commands() const { return cells_->outdated; }

 private:
  struct Cells {
    Time last_step = -1;
    Time measured = 0;
    Time outdated_since = -1;  // on the wall clock; -1 unless a command is being left out
    std::uint64_t outdated = 0;
  };

  static int measure_and_step(void* runner, void* state, const kg_tick* tick);
  static int step_behind_guards(void* runner, void* state, const kg_tick* tick);
  bool has_inputs() const;
  bool is_triggered() const;
  bool is_outdated();
  Time oldest_measured() const;
  bool step();
  void take_short_cut();
  void become_direct();

  const Clock* clock_;
  std::span<const Inlet> inlets_;
  RunContext& context_;
  kg_call step_;
  Cells* cells_;
  std::uint32_t call_index_ = 0;
  bool measures_ = false;  // its time of measurement has to be worked out at each step
  bool direct_ = false;
  std::uint64_t steps_ = 0;
  std::uint64_t joined_at_ = 0;
};

}  // namespace kinegraph
