#include "tools/cli/replay/commands.hpp"
#include "tools/cli/replay/replay_report.hpp"
#include "tools/cli/shared/flag_values.hpp"
#include "tools/cli/shared/result_files.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

int replay_command(const ReplayArguments& arguments) {
  Diagnostics complaints;
  StatusLine status_line;
  ResultFiles files(arguments.csv, arguments.plot, arguments.json, complaints);
  const ReplayOptions options{
      .sets = arguments.sets,
      .graph = arguments.graph,
      .from = read_time("--from", arguments.from, complaints),
      .threads = arguments.threads,
      .tolerance = read_tolerance(arguments.tolerance, complaints),
      .plugins = arguments.plugins,
      .stop = &catch_stop_signals(),
      .on_message = [&](const std::string& line) { status_line.message(line); },
      .on_progress = [&](Time now, std::optional<Time> end) { status_line.progress(now, end); }};
  std::optional<Replay> replay;
  if (!complaints.failed() && replay.emplace(arguments.file, options).model() != nullptr) {
    files.open(*replay->model(), arguments.file);
  }
  print_error(complaints.text());
  if (complaints.failed()) {
    return static_cast<int>(ExitStatus::bad_input);
  }

  files.begin();
  ReplayReport report = replay->run(files.sinks());
  status_line.clear();
  if (report.status == ExitStatus::bad_input) {
    print_error(report.refusal);
    return static_cast<int>(report.status);
  }
  const bool written = files.finish();
  if (report.status == ExitStatus::fault) {
    print_error("kinegraph: stopped before the end of the replay\n");
    return static_cast<int>(report.status);
  }
  report.status = written ? report.status : ExitStatus::fault;
  print_error(replay_warnings(arguments.file, report));
  files.print_summary(arguments.json ? replay_json(report) : replay_text(arguments.file, report));
  return static_cast<int>(report.status);
}

}  // namespace kinegraph::cli
