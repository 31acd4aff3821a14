// From a graph file to a checked model. Opens no device.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph {

struct LoadOptions {
  std::vector<std::string> overrides;  // NAME=VALUE
  std::uint64_t seed = 0;
  std::vector<std::string> plugin_path = default_plugin_path();
};

/// The model is usable only if its diagnostics have not failed.
std::unique_ptr<Model> load_model(const std::string& path, const LoadOptions& options);

/// A graph with inputs is a subgraph: it can be checked alone, but this makes running it an error.
void refuse_open_inputs(Model& model);

}  // namespace kinegraph
