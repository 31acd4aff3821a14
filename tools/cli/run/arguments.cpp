#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/inspect/flags.hpp"
#include "tools/cli/run/run_command.hpp"

namespace kinegraph::cli {
namespace {

void add_recording(CLI::App& command, RunArguments& run) {
  const char* const group = "Recording";
  CLI::Option* const record = add_text(command, "--record", run.record, "FILE.mcap",
                                       "Record the run, for `kinegraph replay`")
                                  ->group(group);
  for (CLI::Option* option :
       {command.add_flag("--overwrite", run.overwrite, "Replace the file if it exists"),
        add_texts(command, "--record-signals", run.record_signals, "PATTERN",
                  "Beside what a replay needs, record these signals, nodes or subgraphs; * stands "
                  "for any text. Also: small (the default), none"),
        add_text(command, "--snapshot-every", run.snapshot_every, "TIME",
                 "How often to save the state for `replay --from`; 0 for never (default 1s)"),
        command
            .add_option_function<double>(
                "--record-buffer", [&run](double size) { run.record_buffer = size; },
                "Memory for what the disk has not yet taken (default: for 8 s of the run)")
            ->type_name("MiB")}) {
    option->group(group)->needs(record);
  }
}

void add_hosts(CLI::App& command, RunArguments& run) {
  const char* const group = "Several hosts";
  CLI::Option* const host =
      add_text(command, "--host", run.host, "NAME",
               "Run only this host's nodes, in real time and in step with the other hosts")
          ->group(group);
  for (CLI::Option* option :
       {add_text(command, "--interface", run.interface, "NAME",
                 "Look for them on this network interface (default: only on this computer)"),
        add_texts(command, "--peer", run.peers, "ADDRESS",
                  "Look for them at this address; for networks without multicast"),
        command
            .add_option_function<std::uint32_t>(
                "--domain", [&run](std::uint32_t domain) { run.domain = domain; },
                "The DDS domain, which keeps runs apart (default 0)")
            ->check(CLI::Range(0, 232).description(""))
            ->type_name("N"),
        add_text(command, "--wait", run.wait, "TIME",
                 "Give up if they have not come by then (default: never)")}) {
    option->group(group)->needs(host);
  }
}

void add_run_flags(CLI::App& command, RunArguments& run) {
  add_graph(command, run.graph, run.sets);
  add_text(command, "--for", run.length, "TIME",
           "Run this long, such as 10s or \"2 min\", whatever the graph says");
  command.add_option("--seed", run.seed, "Seeds all noise (default 0)")->type_name("N");
  add_threads(command, run.threads);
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

  add_recording(command, run);

  add_viewing_flags(command, run.viewing);

  const char* const pacing = "Real time";
  command.add_flag("--realtime", run.realtime, "Follow the clock even without devices")
      ->group(pacing);
  add_text(command, "--spin", run.spin, "TIME",
           "Stay awake for this long before each instant (default 200us, or a quarter of the "
           "shortest period)")
      ->group(pacing);
  add_text(command, "--hang-after", run.hang_after, "TIME",
           "The guardian makes the actuators safe if the tick stands still for this long "
           "(default 70ms)")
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
}

Action declare_run(CLI::App& command) {
  const auto arguments = std::make_shared<RunArguments>();
  add_run_flags(command, *arguments);
  add_hosts(command, *arguments);
  command.footer(
      std::string("Examples:\n"
                  "  kinegraph run graphs/crane/sim.json --plot crane.svg\n"
                  "  kinegraph run graphs/examples/pi_loop.json --set kp=8 --csv out.csv\n"
                  "  kinegraph run graphs/crane/live.json --inspect\n"
                  "  kinegraph run graphs/examples/pi_loop.json --realtime --record run.mcap\n\n"
                  "Ctrl-C stops the run cleanly and keeps its files.\n") +
      exit_statuses);
  return [arguments] { return run_command(*arguments); };
}

const Command run_entry(10, "run",
                        "Run a graph: as fast as it can, or in real time if it has devices",
                        declare_run);

Action declare_rehearse(CLI::App& command) {
  const auto arguments = std::make_shared<RehearseArguments>();
  add_run_flags(command, arguments->run);
  command.get_option("GRAPH")->description("A hardware graph, or a folder with a hardware.json");
  const char* const group = "The rig";
  add_text(command, "--rig", arguments->rig, "FILE", "By default, rig.json beside the graph")
      ->group(group);
  add_texts(command, "--rig-set", arguments->rig_sets, "NAME=VALUE", "As --set, for the rig")
      ->group(group);
  add_text(command, "--rig-csv", arguments->rig_csv, "FILE", "Write the rig's outputs as a table")
      ->group(group);
  command.footer(
      std::string(
          "Example: kinegraph rehearse graphs/crane --arm --record crane.mcap\n\n"
          "Each parameter NAME_port of the rig is set, in both graphs, to a port in a\n"
          "temporary folder. The rehearsal lasts for the rig's duration, and the checks of\n"
          "both graphs count.\n") +
      exit_statuses);
  return [arguments] { return rehearse_command(*arguments); };
}

const Command rehearse_entry(12, "rehearse",
                             "Run a hardware graph against its rig of emulated devices",
                             declare_rehearse);

}  // namespace
}  // namespace kinegraph::cli
