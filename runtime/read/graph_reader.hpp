// The first stage: from a graph file and its subgraphs to one flat graph.
#pragma once

#include <string>
#include <vector>

#include "runtime/read/documents.hpp"
#include "runtime/read/flat_graph.hpp"

namespace kinegraph {

/// Reads as much as it can, so that later stages can add their errors to the ones found here.
FlatGraph read_graph(const std::string& path, const std::vector<std::string>& overrides,
                     Documents& documents);

}  // namespace kinegraph
