#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/inspect/flags.hpp"

namespace kinegraph::cli {
namespace {

CLI::Option* add_pid(CLI::App& command, int& pid) {
  return command.add_option("--pid", pid, "The run to attach to, if there are several")
      ->check(CLI::Range(1, INT32_MAX).description(""))
      ->type_name("N");
}

Action declare_inspect(CLI::App& command) {
  const auto inspect = std::make_shared<InspectArguments>();
  CLI::Option* const file = add_text(command, "FILE", inspect->file, "",
                                     "A graph to edit and run, or a recording. Without one, it "
                                     "attaches to a graph that is running");
  add_pid(command, inspect->pid)->excludes(file);
  add_sets(command, inspect->sets);
  add_server_flags(command, inspect->server);
  command.footer(
      "Examples:\n"
      "  kinegraph inspect\n"
      "  kinegraph inspect graphs/crane/live.json\n"
      "  kinegraph inspect flight.mcap");
  return [inspect] { return inspect_command(*inspect); };
}

Action declare_top(CLI::App& command) {
  const auto top = std::make_shared<TopArguments>();
  add_pid(command, top->pid);
  command.add_flag("--once", top->once, "Print one table and end, as it does into a pipe or file");
  command.footer("At a terminal it refreshes each second, until q or Ctrl-C.");
  return [top] { return top_command(*top); };
}

Action declare_echo(CLI::App& command) {
  const auto echo = std::make_shared<EchoArguments>();
  command
      .add_option("SIGNAL", echo->signals,
                  "An output of the graph, a subgraph or a node, with any picks")
      ->required()
      ->type_name("");
  add_pid(command, echo->pid);
  add_text(command, "--every", echo->every, "TIME", "Print a row only this often");
  command.add_option("-n,--count", echo->count, "End after this many rows")
      ->check(CLI::Range(std::int64_t{1}, INT64_MAX).description(""))
      ->type_name("N");
  command.footer(
      "Examples:\n"
      "  kinegraph echo payload --every 100ms\n"
      "  kinegraph echo crane.machine.plant.state.swing > swing.csv");
  return [echo] { return echo_command(*echo); };
}

const Command inspect_entry(12, "inspect",
                            "Open a running graph, a graph file or a recording in a web browser",
                            declare_inspect);
const Command top_entry(13, "top", "Show a running graph's nodes, rates, costs and overruns",
                        declare_top);
const Command echo_entry(14, "echo", "Print signals of a running graph as CSV", declare_echo);

}  // namespace
}  // namespace kinegraph::cli
