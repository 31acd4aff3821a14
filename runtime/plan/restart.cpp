#include "runtime/plan/restart.hpp"

#include <algorithm>

namespace kinegraph {

void Restart::arm(Time now) {
  constexpr Time latest = INT64_MAX / 4;  // so that sums cannot overflow
  constexpr Time unaffected = -1;         // no on_arm is at or upstream of the node
  for (const NodeId id : model_.order.nodes) {
    const Node& node = model_.nodes[id];
    const Rate rate = node.flat->rate;
    Time inputs_fresh = unaffected;
    Time triggered = latest;
    for (const Input& input : node.inputs) {
      const bool direct = input.wire() != nullptr && input.wire()->lag() == 0;
      if (direct) {
        inputs_fresh = std::max(inputs_fresh, fresh_from_[input.source.node]);
      }
      if (input.triggers) {
        triggered = std::min(triggered, direct ? first_[input.source.node] : now + 1);
      }
    }
    const auto publishes = [&](Time from) {
      const Time step = rate ? rate.instant(rate.count_before(from)) : std::max(from, triggered);
      return std::min(step + node.flat->latency, latest);
    };
    first_[id] = publishes(now + 1);
    const bool affected = inputs_fresh != unaffected || node.type->raw.on_arm != nullptr;
    fresh_from_[id] = affected ? publishes(std::max(inputs_fresh, now + 1)) : unaffected;
  }
  // Another host hears of the arming later, within the network's budget.
  for (NodeId id = 0; id < model_.nodes.size() && !model_.host.empty(); ++id) {
    Time transit = 0;
    for (const Output& output : model_.nodes[id].outputs) {
      transit = std::max(transit, output.transit);
    }
    fresh_from_[id] += fresh_from_[id] != unaffected ? transit : 0;
  }
  std::replace(fresh_from_.begin(), fresh_from_.end(), unaffected, now + 1);
}

}  // namespace kinegraph
