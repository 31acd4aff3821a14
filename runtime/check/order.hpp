// Puts nodes in dependency order, and finds loops.
#pragma once

#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph {

/// Reports each loop that has no delayed wire. The order is complete even then.
/// An actuator that nothing reads comes after all else, so that any trip of its instant is known.
Order find_order(const FlatGraph& graph, const std::vector<bool>& is_actuator,
                 Diagnostics& diagnostics);

/// The nodes again, with each after all that feed it through delayed wires too. The nodes of a loop
/// stay together, in the order in which they step.
std::vector<NodeId> order_with_delays(const FlatGraph& graph, const Order& order);

}  // namespace kinegraph
