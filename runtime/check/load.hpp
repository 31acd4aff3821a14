// From a graph file to a checked model. Opens no device.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/check/outline.hpp"
#include "runtime/check/split.hpp"

namespace kinegraph {

/// Has its say on each node before any plugin's code sees it.
class Casting {
 public:
  virtual ~Casting() = default;
  /// What stands in for the node, or nullptr if nothing does. It may change the node's timing.
  virtual const NodeOutline* stand_in(FlatNode& node, Model& model) = 0;
  /// The type of a node with no stand-in; nullptr after an error.
  virtual const NodeType* find(const FlatNode& node, Model& model) {
    return model.registry.find(node.type->text, node.type->place);
  }
};

struct LoadOptions {
  std::vector<std::string> overrides;  // NAME=VALUE
  std::uint64_t seed = 0;
  std::vector<std::string> plugin_path = default_plugin_path();
  std::vector<std::string> plugins{};  // as if the graph listed them
  Drafts drafts{};
  Origin origin{};  // with an archive, the graph's own "plugins" are not loaded
  Casting* casting = nullptr;
  Veto veto{};
  std::optional<std::string> host{};  // see split_for_host
  const Transits* transits = nullptr;
};

/// The model is usable only if its diagnostics have not failed.
std::unique_ptr<Model> load_model(const std::string& path, const LoadOptions& options);

/// A graph with inputs is a subgraph: it can be checked alone, but this makes running it an error.
void refuse_open_inputs(Model& model);

}  // namespace kinegraph
