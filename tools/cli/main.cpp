#include <kinegraph/abi.h>

#include <cstdio>
#include <iostream>

#include "tools/cli/shared/arguments.hpp"

namespace {

constexpr int bad_input = 2;
constexpr int fault = 3;

int dispatch(int argc, char** argv) {
  using kinegraph::cli::Command;
  CLI::App app("Runs a JSON graph of nodes as a deterministic real-time controller.", "kinegraph");
  app.set_version_flag(
      "--version", "kinegraph " KINEGRAPH_VERSION ", plugin ABI " + std::to_string(KG_ABI_VERSION));
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(28);
  app.footer(std::string(
                 "`kinegraph COMMAND --help` tells more. Plugins are found beside the "
                 "program, on KINEGRAPH_PLUGIN_PATH\nand in a graph's \"plugins\". Once installed, "
                 "the examples' folder graphs is in share/kinegraph.\n") +
             kinegraph::cli::exit_statuses);

  std::vector<const Command*> commands;
  for (const Command* command = Command::newest; command != nullptr; command = command->next) {
    commands.push_back(command);
  }
  std::stable_sort(commands.begin(), commands.end(),
                   [](const Command* a, const Command* b) { return a->rank < b->rank; });
  std::vector<kinegraph::cli::Action> actions;
  actions.reserve(commands.size());
  for (const Command* command : commands) {
    actions.push_back(command->declare(*app.add_subcommand(command->name, command->help)));
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : bad_input;
  }
  for (std::size_t i = 0; i < commands.size(); ++i) {
    if (app.got_subcommand(commands[i]->name)) {
      return actions[i]();
    }
  }
  std::cerr << app.help();
  return bad_input;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const int status = dispatch(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      std::fputs("kinegraph: cannot write to standard output\n", stderr);
      return fault;
    }
    return status;
  } catch (const std::bad_alloc&) {
    std::fputs("kinegraph: out of memory\n", stderr);
    return bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "kinegraph: %s\n", error.what());
    return fault;
  }
}
