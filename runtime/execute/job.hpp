// One step of a node with a latency: copies of its inputs, and what came of it.
#pragma once

#include <optional>
#include <vector>

#include "runtime/execute/queue.hpp"
#include "runtime/execute/retuning.hpp"
#include "runtime/guard/cause.hpp"

namespace kinegraph {

struct Job {
  kg_tick tick{};
  Time since = 0;
  Time measured = 0;
  bool arms = false;
  bool outdated = false;  // by an arming
  Held<NodeRetuning> retuning;
  std::vector<Slot> inputs;
  std::vector<std::uint8_t> stand_ins;
  std::vector<std::optional<Queue>> queues;
  std::vector<Slot> outputs;
  // What it reported, which counts only when its result does.
  unsigned events = 0;
  Cause warning;
  Cause alarm;  // of a fault, or else a trip
  Time elapsed = 0;

  /// Takes the times and flags of `instant`, and keeps the node's reports to itself.
  void set_tick(const kg_tick& instant);

  // For snapshots.
  void transfer_request(StateStream& stream, const Node& node);
  void transfer_result(StateStream& stream, const Node& node);
};

}  // namespace kinegraph
