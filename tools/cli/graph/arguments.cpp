#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/graph/commands.hpp"

namespace kinegraph::cli {
namespace {

Action declare_check(CLI::App& command) {
  const auto check = std::make_shared<CheckArguments>();
  add_graph(command, check->graph, check->sets);
  command.add_flag("--dot", check->dot, "Print the graph in Graphviz's language instead");
  command.footer("Example:\n  kinegraph check graphs/crane/sim.json --dot | dot -Tsvg > crane.svg");
  return [check] { return check_command(*check); };
}

Action declare_nodes(CLI::App& command) {
  const auto type = std::make_shared<std::string>();
  const auto plugins = std::make_shared<std::vector<std::string>>();
  const auto markdown = std::make_shared<bool>();
  command.add_option("TYPE", *type, "A type such as control.pid, or a family such as filter")
      ->type_name("");
  add_plugins(command, *plugins);
  command.add_flag("--markdown", *markdown, "Print each type in full, as one Markdown page");
  return [type, plugins, markdown] { return nodes_command(*type, *plugins, *markdown); };
}

Action declare_schema(CLI::App& command) {
  const auto plugins = std::make_shared<std::vector<std::string>>();
  add_plugins(command, *plugins);
  command.footer(
      "Example:\n  kinegraph schema > kinegraph.schema.json\n"
      "and in a graph file: \"$schema\": \"./kinegraph.schema.json\"");
  return [plugins] { return schema_command(*plugins); };
}

const Command check_entry(
    20, "check", "Validate a graph without opening a device, and print its schedule and latencies",
    declare_check);
const Command nodes_entry(21, "nodes", "List the node types, or describe one", declare_nodes);
const Command schema_entry(22, "schema", "Print a JSON Schema of graph files, for editors",
                           declare_schema);

}  // namespace
}  // namespace kinegraph::cli
