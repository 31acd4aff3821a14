#include "runtime/plan/latency.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <queue>

namespace kinegraph {
namespace {

bool is_sensor(const Node& node) {
  return node.type->raw.kind == KG_KIND_SOURCE || node.type->is_device() ||
         node.type->name.starts_with("sensor.") ||
         std::none_of(node.inputs.begin(), node.inputs.end(),
                      [](const Input& input) { return input.wire() != nullptr; });
}

/// A sensor model's own lag is written as a delay on the wire from the plant.
Time own_lag(const Node& sensor) {
  Time lag = 0;
  for (const Input& input : sensor.inputs) {
    if (input.wire() != nullptr && sensor.type->name.starts_with("sensor.")) {
      lag = std::max(lag, input.wire()->delay);
    }
  }
  return lag;
}

bool is_command(const Node& node, const Input& input) {
  return node.type->is_actuator() ||
         (input.stages && std::any_of(input.stages->guards.begin(), input.stages->guards.end(),
                                      [](const GuardRule& guard) { return guard.follows_arming; }));
}

/// From the step of the wire's source to the first step of `reader` that can see the result.
Time longest_wait(const Model& model, const Node& reader, const Input& input) {
  const FlatNode& source = model.flat.nodes[input.wire()->node];
  const Time ready = source.latency + input.wire()->lag();
  const Rate rate = reader.flat->rate;
  if (!rate) {
    return ready;  // at once if this input triggers; else the soonest that it could be
  }
  if (source.rate == rate) {
    const auto steps = static_cast<double>(rate.count_before(ready));
    return static_cast<Time>(
        std::ceil(steps * static_cast<double>(rate.span) / static_cast<double>(rate.steps)));
  }
  if (source.rate.steps != 1 || rate.steps != 1) {
    return ready + rate.longest_gap();
  }
  // Both periods are whole nanoseconds, so their phases differ by multiples of this.
  const auto grain = static_cast<Time>(std::gcd(source.rate.span, rate.span));
  return (ready + grain - 1) / grain * grain + rate.longest_gap() - grain;
}

/// Dijkstra's search, upstream from the actuator.
void add_paths(const Model& model, NodeId actuator, std::size_t most,
               std::vector<LatencyPath>& paths) {
  struct Reach {
    Time latency;
    NodeId node;
    NodeId downstream;
    bool operator<(const Reach& other) const {
      return std::tie(latency, node, downstream) >
             std::tie(other.latency, other.node, other.downstream);
    }
  };
  std::priority_queue<Reach> frontier;
  std::map<NodeId, NodeId> towards;
  const auto expand = [&](NodeId id, Time latency, bool commands_only) {
    const Node& node = model.nodes[id];
    for (const Input& input : node.inputs) {
      if (input.wire() != nullptr && input.wire()->has_source() &&
          (!commands_only || is_command(node, input))) {
        frontier.push({std::min(latency + longest_wait(model, node, input), INT64_MAX / 2),
                       input.wire()->node, id});
      }
    }
  };
  expand(actuator, 0, true);
  while (!frontier.empty() && paths.size() < most) {
    const Reach reach = frontier.top();
    frontier.pop();
    if (!towards.emplace(reach.node, reach.downstream).second) {
      continue;
    }
    const Node& node = model.nodes[reach.node];
    if (is_sensor(node)) {
      LatencyPath& path =
          paths.emplace_back(LatencyPath{{reach.node}, reach.latency + own_lag(node)});
      do {
        path.nodes.push_back(towards[path.nodes.back()]);
      } while (path.nodes.back() != actuator);
    }
    if (reach.node != actuator && !node.type->is_device()) {
      expand(reach.node, reach.latency, false);
    }
  }
}

}  // namespace

std::vector<LatencyPath> sensor_to_actuator(const Model& model, std::size_t most) {
  std::vector<LatencyPath> paths;
  std::size_t searches = 0;
  for (NodeId id = 0; id < model.nodes.size() && searches < most; ++id) {
    const Node& node = model.nodes[id];
    if (std::any_of(node.inputs.begin(), node.inputs.end(),
                    [&](const Input& input) { return is_command(node, input); })) {
      add_paths(model, id, most, paths);
      ++searches;
    }
  }
  return paths;
}

}  // namespace kinegraph
