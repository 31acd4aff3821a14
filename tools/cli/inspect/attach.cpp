#include "tools/cli/inspect/attach.hpp"

#include <fmt/core.h>

#include "runtime/live/describe.hpp"
#include "runtime/live/doorway.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

std::string list_runs(std::vector<live::FoundRun> runs) {
  std::vector<TextRow> rows{{"PID", "TIME", "GRAPH"}};
  for (live::FoundRun& run : runs) {
    const live::Message reply =
        live::Client(std::move(run.socket)).call("info", "{}", std::chrono::seconds(1));
    const nlohmann::json info = nlohmann::json::parse(reply.body);
    rows.push_back({std::to_string(run.pid),
                    info.contains("time") ? fmt::format("{:.1f} s", info.value("time", 0.0)) : "",
                    info.value("file", "(it does not answer)")});
  }
  return table_text(rows);
}

}  // namespace

live::Descriptor attach_to_run(int pid) {
  std::vector<std::string> warnings;
  std::vector<live::FoundRun> runs = live::find_runs(pid, warnings);
  for (const std::string& warning : warnings) {
    print_error(fmt::format("kinegraph: warning: {}\n", warning));
  }
  if (runs.size() == 1) {
    return std::move(runs.front().socket);
  }
  if (runs.size() > 1) {
    print_error("kinegraph: several graphs are running; choose one with --pid\n" +
                list_runs(std::move(runs)));
    return {};
  }
  runs = live::find_runs(0, warnings);
  if (runs.empty()) {
    print_error(
        "kinegraph: no graph of yours is running in real time, so there is nothing to attach to; "
        "start one with `kinegraph run GRAPH --realtime`\n");
  } else {
    print_error(fmt::format("kinegraph: none of your runs has the process id {}\n{}", pid,
                            list_runs(std::move(runs))));
  }
  return {};
}

nlohmann::json ask_run(live::Client& run, const std::string& call, const nlohmann::json& request) {
  const live::Message reply = run.call(call, live::to_text(request), std::chrono::seconds(30));
  if (reply.status == 200) {
    return nlohmann::json::parse(reply.body);
  }
  if (run.ended().empty()) {
    print_error(fmt::format("kinegraph: {}\n", printable(live::failure_text(reply))));
  }
  return nullptr;
}

int say_ending(const live::Client& run) {
  if (run.ended().empty()) {
    return static_cast<int>(ExitStatus::bad_input);
  }
  const nlohmann::json ended = nlohmann::json::parse(run.ended());
  print_error(printable(ended.value("text", "")) + '\n');
  return static_cast<int>(ended["ending"] == "lost" ? ExitStatus::fault : ExitStatus::fine);
}

}  // namespace kinegraph::cli
