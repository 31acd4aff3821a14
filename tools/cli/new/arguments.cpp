#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/new/new_command.hpp"

namespace kinegraph::cli {
namespace {

Action declare_new(CLI::App& command) {
  const auto folder = std::make_shared<std::string>();
  command
      .add_option("NAME", *folder,
                  "The folder to make, which also names the plugin and its family of node types")
      ->required()
      ->type_name("");
  command.footer(
      "Example:\n"
      "  kinegraph new gripper\n"
      "  cd gripper && cmake -S . -B build && cmake --build build && ctest --test-dir build");
  return [folder] { return new_command(*folder); };
}

const Command new_entry(60, "new", "Start a plugin project with a node, a graph and a test",
                        declare_new);

}  // namespace
}  // namespace kinegraph::cli
