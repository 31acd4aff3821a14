#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/replay/commands.hpp"

namespace kinegraph::cli {
namespace {

Action declare_replay(CLI::App& command) {
  const auto replay = std::make_shared<ReplayArguments>();
  command.add_option("FILE.mcap", replay->file, "The recording")->required()->type_name("");
  add_text(command, "--from", replay->from, "TIME",
           "Start at the snapshot nearest before this time. That trusts the file");
  add_text(command, "--tolerance", replay->tolerance, "X",
           "Let numbers differ by X, or by that share of them above 1 (default: not by a bit)");
  add_threads(command, replay->threads);
  add_plugins(command, replay->plugins);

  const char* const what_if = "What if";
  add_sets(command, replay->sets);
  command.get_option("--set")->group(what_if);
  add_text(command, "--graph", replay->graph, "GRAPH", "Run this graph on the recorded inputs")
      ->group(what_if);

  const char* const results = "Results";
  add_text(command, "--csv", replay->csv, "FILE",
           "Write the graph's outputs, as recomputed, as a table; - is standard output")
      ->group(results);
  add_text(command, "--plot", replay->plot, "FILE.svg", "Draw them")->group(results);
  command.add_flag("--json", replay->json, "Print the result as one JSON object")->group(results);
  command.footer(
      "Examples:\n"
      "  kinegraph replay field.mcap\n"
      "  kinegraph replay field.mcap --set pid.kp=8 --csv what_if.csv\n\n"
      "Exit status: 0 the same, as far as the file goes; 1 it differs, or the file is damaged;\n"
      "2 bad input, nothing ran; 3 an output file could not be written.");
  return [replay] { return replay_command(*replay); };
}

Action declare_export(CLI::App& command) {
  const auto wanted = std::make_shared<ExportArguments>();
  command.add_option("FILE.mcap", wanted->file, "The recording")->required()->type_name("");
  CLI::Option* const csv = add_text(command, "--csv", wanted->csv, "FILE",
                                    "Write the signals as a table; - is standard output");
  add_texts(command, "--signals", wanted->signals, "PATTERN",
            "Only these outputs, signals, nodes or subgraphs; * stands for any text")
      ->needs(csv);
  command
      .add_flag("--outputs", wanted->outputs, "Only the graph's outputs, as `run --csv` has them")
      ->needs(csv);
  add_text(command, "--files", wanted->files, "FOLDER",
           "Write the graph's files into a new folder, to edit for `replay --graph`");
  command.footer(
      "Example:\n  kinegraph export field.mcap --csv field.csv --signals 'pid,plant.out'");
  return [wanted] { return export_command(*wanted); };
}

const Command replay_entry(11, "replay",
                           "Recompute a recorded run and compare, or ask what would have happened",
                           declare_replay);
const Command export_entry(32, "export", "Write a recording's signals as CSV, or its graph's files",
                           declare_export);

}  // namespace
}  // namespace kinegraph::cli
