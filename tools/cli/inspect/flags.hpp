// The inspector's flags. For arguments.cpp files only.
#pragma once

#include "tools/cli/inspect/commands.hpp"
#include "tools/cli/shared/arguments.hpp"

namespace kinegraph::cli {

inline std::vector<CLI::Option*> add_server_flags(CLI::App& command, ServerArguments& server) {
  return {command.add_option("--port", server.port, "The inspector's port (default: any free one)")
              ->check(CLI::Range(0, 65535).description(""))
              ->type_name("N"),
          command
              .add_option("--bind", server.bind,
                          "The address that it listens on (default 127.0.0.1). Any other lets in "
                          "the network, unencrypted")
              ->type_name("ADDRESS")};
}

inline void add_viewing_flags(CLI::App& command, ViewingArguments& viewing) {
  const char* const group = "Watching";
  CLI::Option* const inspect =
      command
          .add_flag("--inspect", viewing.inspect,
                    "Print an address at which to watch, tune and drive it in a browser. The run "
                    "then keeps to the clock")
          ->group(group);
  for (CLI::Option* option : add_server_flags(command, viewing.server)) {
    option->group(group)->needs(inspect);
  }
  command
      .add_flag("--no-attach", viewing.no_attach, "Do not let `inspect`, `top` or `echo` attach")
      ->group(group);
  command.add_flag("--for-inspector", viewing.for_inspector)->group("")->excludes(inspect);
}

}  // namespace kinegraph::cli
