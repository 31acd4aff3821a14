#include "runtime/plan/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/check/order.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

/// Past this many, as in a loop of triggers, a node's instants are no longer told apart.
constexpr std::size_t most_trains = 64;

/// A sample with its stamp and the padding of both.
double sample_bytes(std::size_t value_bytes) { return static_cast<double>(value_bytes) + 96; }

}  // namespace

Plan::Plan(Model& checked) : model(checked) {
  for (const Node& node : model.nodes) {
    if (node.flat->rate && (clocks.empty() || clocks.back() != node.flat->rate)) {
      clocks.push_back(node.flat->rate);
    }
    has_device = has_device || (node.type->is_device() && !node.remote);
    has_actuator_device = has_actuator_device || (node.type->is_actuator_device() && !node.remote);
    starts_armed = starts_armed && !node.type->is_actuator_device();
  }
  std::sort(clocks.rbegin(), clocks.rend());
  clocks.erase(std::unique(clocks.begin(), clocks.end()), clocks.end());
  follow_triggers();

  double total = 4096;
  double largest = 0;
  NodeId hungriest = 0;
  for (NodeId id = 0; id < model.nodes.size(); ++id) {
    const double bytes = memory_of(id);
    total += bytes;
    hungriest = bytes > largest ? id : hungriest;
    largest = std::max(largest, bytes);
  }
  if (total > static_cast<double>(limits::memory_bytes)) {
    const FlatNode& node = model.flat.nodes[hungriest];
    model.diagnostics().error(
        node.place,
        fmt::format(
            "the graph needs {:.3g} GiB for signals, buffers and state, and the limit is {} "
            "GiB; {} needs the most",
            total / 0x1p30, limits::memory_bytes >> 30U, node.subject().text()),
        "shorten its delays, queues or latency");
  } else {
    memory_bytes = static_cast<std::size_t>(total);
  }
}

std::size_t Plan::clock_of(Rate rate) const {
  return std::partition_point(clocks.begin(), clocks.end(),
                              [&](const Rate& other) { return rate < other; }) -
         clocks.begin();
}

Plan::Trains Plan::trains_of(NodeId id) const {
  const FlatNode& node = model.flat.nodes[id];
  return node.rate ? Trains{{clock_of(node.rate), node.latency}} : triggered_[id];
}

void Plan::add_trains(NodeId id, const Input& input) {
  Trains& trains = triggered_[id];
  const auto add_shifted = [&](Time shift) {
    for (const auto& [clock, offset] : trains_of(input.wire()->node)) {
      // Only whether two shifts differ matters, so they may wrap.
      trains.emplace_back(clock, (offset + shift + model.flat.nodes[id].latency) % (Time{1} << 61));
    }
  };
  add_shifted(input.wire()->lag());
  // A guard also speaks up when its wire goes stale, and just after the arming changes.
  for (std::size_t i = 0; input.stages && i < input.stages->guards.size(); ++i) {
    const GuardRule& guard = input.stages->guards[i];
    add_shifted(guard.max_age.value_or(0) + 1);
    for (std::size_t clock = 0; guard.follows_arming && clock < clocks.size(); ++clock) {
      trains.emplace_back(clock, 1);
    }
  }
  std::sort(trains.begin(), trains.end());
  trains.erase(std::unique(trains.begin(), trains.end()), trains.end());
  trains.resize(std::min(trains.size(), most_trains + 1));
}

void Plan::follow_triggers() {
  std::vector<NodeId> nodes;
  if (std::any_of(model.flat.nodes.begin(), model.flat.nodes.end(),
                  [](const FlatNode& node) { return !node.rate; })) {
    nodes = order_with_delays(model.flat, model.order);
    std::erase_if(nodes, [&](NodeId id) { return static_cast<bool>(model.flat.nodes[id].rate); });
    triggered_.resize(model.nodes.size());
  }
  for (bool grew = true; std::exchange(grew, false);) {
    for (const NodeId id : nodes) {
      const Trains& trains = triggered_[id];
      const std::size_t before = trains.size();
      for (const Input& input : model.nodes[id].inputs) {
        if (!input.triggers || !input.wire()->has_source() || trains.size() > most_trains) {
          continue;
        }
        add_trains(id, input);
      }
      grew = grew || trains.size() != before;
    }
  }
}

std::size_t Plan::most_samples(NodeId node, Time window) const {
  const auto within = [&](std::size_t clock) {
    return static_cast<double>(clocks[clock].count_before(window + 1) + 1);
  };
  const Trains trains = trains_of(node);
  double count = 1;
  for (const auto& [clock, offset] : trains) {
    count += within(clock);
  }
  if (trains.size() > most_trains) {
    count += 4096;
  }
  return static_cast<std::size_t>(std::min(count, static_cast<double>(window) + 2));
}

std::size_t Plan::job_slots(NodeId node) const {
  return most_samples(node, model.flat.nodes[node].latency);
}

double Plan::memory_of(NodeId id) const {
  const Node& node = model.nodes[id];
  double own = sample_bytes(node.type->raw.state_bytes);
  for (const BlockType& block : node.type->blocks) {
    own += sample_bytes(std::size_t{node.block(block).length} * block.raw.bytes);
  }
  double job = 2048;
  for (const Output& output : node.outputs) {
    own += sample_bytes(output.shape.bytes());
    job += 2 * sample_bytes(output.shape.bytes());
  }
  for (const Input& input : node.inputs) {
    const double sample = sample_bytes(input.bytes());
    const WireStages* stages = input.stages.get();
    const double queue = stages != nullptr ? stages->queue * (sample - 80) + 256 : 0;
    job += sample + queue + 256;
    own += input.wire() == nullptr || stages != nullptr ? sample + queue : 0;
    if (stages == nullptr) {
      continue;
    }
    for (const GuardRule& guard : stages->guards) {
      own += 128 + sample_bytes(guard.tap.shape.bytes());
      own += guard.safe.empty() ? 0 : sample + sample_bytes(guard.safe.size());
    }
    if (const Time lag = input.wire()->lag(); lag > 0) {
      const double held = sample_bytes(stages->delayed.shape.bytes());
      own += 256 + held + static_cast<double>(most_samples(input.source.node, lag)) * (held - 80);
    }
  }
  return own + (node.flat->latency > 0 ? job * static_cast<double>(job_slots(id)) : 0);
}

}  // namespace kinegraph
