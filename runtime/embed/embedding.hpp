// Loads a graph as the subgraph of one that stands for the program: a node that feeds its inputs,
// and one that reads its outputs. So wires, guards and units work as they do between any nodes.
#pragma once

#include <kinegraph/graph.hpp>

#include "runtime/check/load.hpp"

namespace kinegraph::embed {

/// What messages call a graph that is no file.
inline constexpr const char* text_name = "(text)";

struct Embedding {
  std::unique_ptr<Model> model;
  NodeId feeder = 0;
  NodeId reader = 0;
};

/// Plugins are looked for beside the library, not the program.
LoadOptions load_options(const kg::GraphOptions& options, const Drafts& drafts);

/// `"rate": R,` if the options give one. Throws kg::Error if that is no number.
std::string rate_member(const kg::GraphOptions& options);

/// Throws kg::Error.
Embedding load_embedded(const std::string& path, const Drafts& drafts,
                        const kg::GraphOptions& options);

/// Throws kg::Error, with all that they hold, if they have failed.
void throw_errors(const Diagnostics& diagnostics, std::string_view note = {});

}  // namespace kinegraph::embed
