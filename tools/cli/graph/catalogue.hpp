// Every node type that can be found, for `nodes` and `schema`.
#pragma once

#include <string>
#include <vector>

#include "runtime/plugins/registry.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

struct Catalogue {
  /// Reports each plugin that is refused, and lists the rest.
  explicit Catalogue(const std::vector<std::string>& plugins) {
    for (const std::string& folder : default_plugin_path()) {
      registry.index(folder);
    }
    for (const std::string& plugin : plugins) {
      registry.add(plugin, {});
    }
    types = registry.all();
    print_error(documents.diagnostics.text());
  }

  int status() const {
    return static_cast<int>(documents.diagnostics.failed() ? ExitStatus::bad_input
                                                           : ExitStatus::fine);
  }

  Documents documents;
  Registry registry{documents};
  std::vector<const NodeType*> types;
};

}  // namespace kinegraph::cli
