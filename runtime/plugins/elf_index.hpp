// Learns which node types a plugin has, without loading it.
#pragma once

#include <string>
#include <vector>

namespace kinegraph {

/// The names that KG_PROVIDES listed. None if the file is no plugin, or cannot be read.
std::vector<std::string> provided_types(const std::string& path);

}  // namespace kinegraph
