// Configures all nodes, and repeats those in loops until lengths and units stop changing.
#pragma once

#include "runtime/check/model.hpp"

namespace kinegraph {

/// Afterwards a node has `failed` if it, or any node that its shapes depend on, had an error.
void settle_nodes(Model& model);

}  // namespace kinegraph
