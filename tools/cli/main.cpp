#include <kinegraph/abi.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>

#include "tools/cli/commands.hpp"

namespace {

using kinegraph::cli::CheckArguments;
using kinegraph::cli::RunArguments;

constexpr int bad_input = 2;
constexpr int fault = 3;

constexpr const char* exit_statuses =
    "Exit status: 0 fine; 1 a check failed; 2 bad input, nothing ran; 3 a fault while running.";

void add_graph(CLI::App& command, std::string& graph, std::vector<std::string>& sets) {
  command.add_option("GRAPH", graph, "The graph file")->required()->type_name("");
  command
      .add_option("--set", sets,
                  "Replace a graph parameter, or node.param through subgraphs. VALUE is JSON, a "
                  "quantity or text. May be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
}

void add_plugins(CLI::App& command, std::vector<std::string>& plugins) {
  command.add_option("--plugin", plugins, "Look in this plugin or folder too. May be repeated")
      ->type_name("PATH")
      ->allow_extra_args(false);
}

/// Unlike CLI11's own, this tells an empty value from none.
CLI::Option* add_text(CLI::App& command, const char* name, std::optional<std::string>& target,
                      const char* value_name, const char* help) {
  return command
      .add_option_function<std::string>(
          name, [&target](const std::string& value) { target = value; }, help)
      ->type_name(value_name);
}

CLI::App* add_run(CLI::App& app, RunArguments& run) {
  CLI::App& command = *app.add_subcommand(
      "run", "Run a graph: as fast as it can, or in real time if it has devices");
  add_graph(command, run.graph, run.sets);
  add_text(command, "--for", run.length, "TIME",
           "Run this long, such as 10s or \"2 min\", whatever the graph says");
  command.add_option("--seed", run.seed, "Seeds all noise (default 0)")->type_name("N");
  command
      .add_option("--threads", run.threads,
                  "Run independent branches on up to N threads where that is faster (default 1). "
                  "Results do not change")
      ->check(CLI::Range(1, 128).description(""))
      ->type_name("N");
  command.add_flag("--arm", run.arm, "Arm at the start, so that actuator devices get commands");

  const char* const results = "Results";
  add_text(command, "--csv", run.csv, "FILE",
           "Write the graph's outputs as a table; - is standard output")
      ->group(results);
  add_text(command, "--plot", run.plot, "FILE.svg", "Draw the graph's outputs")->group(results);
  command.add_flag("--json", run.json, "Print the summary as one JSON object")->group(results);
  command
      .add_flag("--count-allocations", run.count_allocations,
                "Report each node that allocates memory in its step")
      ->group(results);

  const char* const pacing = "Real time";
  command.add_flag("--realtime", run.realtime, "Follow the clock even without devices")
      ->group(pacing);
  add_text(command, "--spin", run.spin, "TIME",
           "Stay awake for this long before each instant (default 200us, or a quarter of the "
           "shortest period)")
      ->group(pacing);
  command.add_option("--priority", run.priority, "SCHED_FIFO priority, 0 for none (default 80)")
      ->check(CLI::Range(0, 99).description(""))
      ->type_name("N")
      ->group(pacing);
  command
      .add_option_function<int>(
          "--cpu", [&run](int cpu) { run.cpu = cpu; },
          "Pin the tick to this processor (default: an isolated one, if there is any)")
      ->check(CLI::Range(0, 1023).description(""))
      ->type_name("N")
      ->group(pacing);
  command.add_flag("--no-lock", run.no_lock, "Do not lock memory")->group(pacing);
  command.footer(
      std::string("Examples:\n"
                  "  kinegraph run graphs/crane/sim.json --plot crane.svg\n"
                  "  kinegraph run graphs/examples/pi_loop.json --set kp=8 --csv out.csv\n"
                  "  kinegraph run graphs/examples/pi_loop.json --realtime\n\n"
                  "Ctrl-C stops the run cleanly and keeps its files.\n") +
      exit_statuses);
  return &command;
}

int dispatch(int argc, char** argv) {
  CLI::App app("Runs a JSON graph of nodes as a deterministic real-time controller.", "kinegraph");
  app.set_version_flag(
      "--version", "kinegraph " KINEGRAPH_VERSION ", plugin ABI " + std::to_string(KG_ABI_VERSION));
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(28);
  app.footer(std::string("`kinegraph COMMAND --help` tells more. Plugins are found beside the "
                         "program, on KINEGRAPH_PLUGIN_PATH\nand in a graph's \"plugins\".\n") +
             exit_statuses);

  RunArguments run;
  const CLI::App* run_app = add_run(app, run);

  CheckArguments check;
  CLI::App* check_app = app.add_subcommand(
      "check", "Validate a graph without opening a device, and print its schedule and latencies");
  add_graph(*check_app, check.graph, check.sets);
  check_app->add_flag("--dot", check.dot, "Print the graph in Graphviz's language instead");
  check_app->footer(
      "Example:\n  kinegraph check graphs/crane/sim.json --dot | dot -Tsvg > crane.svg");

  std::string type;
  std::vector<std::string> plugins;
  CLI::App* nodes_app = app.add_subcommand("nodes", "List the node types, or describe one");
  nodes_app->add_option("TYPE", type, "A type such as control.pid, or a family such as filter")
      ->type_name("");
  add_plugins(*nodes_app, plugins);

  CLI::App* schema_app =
      app.add_subcommand("schema", "Print a JSON Schema of graph files, for editors");
  add_plugins(*schema_app, plugins);
  schema_app->footer(
      "Example:\n  kinegraph schema > kinegraph.schema.json\n"
      "and in a graph file: \"$schema\": \"./kinegraph.schema.json\"");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : bad_input;
  }
  if (run_app->parsed()) {
    return kinegraph::cli::run_command(run);
  }
  if (check_app->parsed()) {
    return kinegraph::cli::check_command(check);
  }
  if (nodes_app->parsed()) {
    return kinegraph::cli::nodes_command(type, plugins);
  }
  if (schema_app->parsed()) {
    return kinegraph::cli::schema_command(plugins);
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
