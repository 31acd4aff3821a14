// What the reference says of a node type, before it is laid out.
#pragma once

#include "runtime/plugins/node_type.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

/// A row is a name, type, unit and meaning. That of a count has only the first and last.
struct NodeSheet {
  std::string traits;  // "source; device"
  std::vector<TextRow> inputs;
  std::vector<TextRow> outputs;
  std::vector<TextRow> params;
  std::vector<TextRow> counts;
  std::vector<const SignalType*> structs;  // those on its ports, and within them
};

NodeSheet sheet_of(const NodeType& type);
std::vector<TextRow> field_rows(const SignalType& type);

}  // namespace kinegraph::cli
