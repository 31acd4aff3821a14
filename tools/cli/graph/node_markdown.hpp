// The node reference as a page.
#pragma once

#include "runtime/plugins/node_type.hpp"

namespace kinegraph::cli {

std::string node_markdown(const std::vector<const NodeType*>& types);

}  // namespace kinegraph::cli
