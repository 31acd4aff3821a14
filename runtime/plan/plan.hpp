// What follows from a checked graph's rates: its clocks, and the size of every buffer.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph {

class Plan {
 public:
  /// Reports to the model's diagnostics if the graph would need too much memory.
  explicit Plan(Model& checked);

  Model& model;
  std::vector<Rate> clocks;      // the distinct rates, fastest first
  std::size_t memory_bytes = 0;  // enough for all signals, buffers and state
  bool has_device = false;       // these two on this host
  bool has_actuator_device = false;
  bool starts_armed = true;  // no host has an actuator device

  std::size_t clock_of(Rate rate) const;
  /// The most samples that the node can publish within any `window`, both ends included.
  std::size_t most_samples(NodeId node, Time window) const;
  /// The jobs that a node with a latency can have under way.
  std::size_t job_slots(NodeId node) const;

 private:
  /// The trains of instants at which a node can publish: a clock, and a shift from it.
  using Trains = std::vector<std::pair<std::size_t, Time>>;

  void follow_triggers();
  void add_trains(NodeId id, const Input& input);
  Trains trains_of(NodeId id) const;
  double memory_of(NodeId id) const;

  std::vector<Trains> triggered_;  // by node
};

}  // namespace kinegraph
