#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/sweep/sweep_command.hpp"

namespace kinegraph::cli {
namespace {

Action declare_sweep(CLI::App& command) {
  const auto sweep = std::make_shared<SweepArguments>();
  add_graph(command, sweep->graph, sweep->sets);
  add_texts(command, "--vary", sweep->varied, "NAME=VALUES",
            "Run for each of a parameter's values: A,B,C as --set takes them, COUNT evenly spaced "
            "ones as LOW:HIGH:COUNT, or whole numbers as LOW..HIGH. Several make a grid");
  add_text(command, "--seeds", sweep->seeds, "SEEDS",
           "Run for each seed: N for 0 to N-1, A..B with both ends, or a list such as 1,5,10..19");
  add_text(command, "--seed", sweep->seed, "N", "Use this one seed (default 0)");
  add_text(command, "--for", sweep->length, "TIME",
           "Make each run this long, whatever the graph says");
  command
      .add_option("--threads", sweep->threads,
                  "Make up to N runs at once (default: one for each core). Results do not change")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
  add_text(command, "--shard", sweep->shard, "I/N",
           "Make only the I-th of N shares of the runs. I counts from 1 to N, so number an array "
           "job from 1");
  add_text(command, "--csv", sweep->csv, "FILE", "Write a row for each run; - is standard output");
  command.add_flag("--json", sweep->json, "Print every run and the summary as one JSON object");
  command.footer(
      "Examples:\n"
      "  kinegraph sweep graphs/crane/scenarios/random_stick.json --seeds 200\n"
      "  kinegraph sweep graphs/examples/pi_loop.json --vary kp=1:8:15 --csv runs.csv\n"
      "  kinegraph sweep g.json --seeds 9000 --shard $SLURM_ARRAY_TASK_ID/32  # --array=1-32\n\n"
      "Ctrl-C keeps the runs that are done.\n"
      "Exit status: 0 every run passed; 1 a run failed a check or was refused; 2 bad input,\n"
      "nothing ran; 3 a run faulted, or the sweep was stopped or could not write.");
  return [sweep] { return sweep_command(*sweep); };
}

const Command sweep_entry(41, "sweep", "Run a graph for many seeds or values, on all cores",
                          declare_sweep);

}  // namespace
}  // namespace kinegraph::cli
