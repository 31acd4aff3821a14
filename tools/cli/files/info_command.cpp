#include <fmt/core.h>

#include <algorithm>

#include "runtime/record/format.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/files/commands.hpp"
#include "tools/cli/files/info.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

bool holds_a_run(const Survey& survey) {
  return std::any_of(survey.attachments.begin(), survey.attachments.end(),
                     [](const Survey::Attached& one) { return one.name == format::manifest_name; });
}

}  // namespace

const char* state_name(mcap::State state) {
  switch (state) {
    case mcap::State::complete:
      return "complete";
    case mcap::State::cut:
      return "cut";
    case mcap::State::damaged:
      return "damaged";
    default:
      return "unsupported";
  }
}

int info_command(const std::string& file, bool json) {
  Survey survey(file);
  if (is_refusal(survey.faults.state())) {
    print_error(survey.faults.text(file));
    return static_cast<int>(ExitStatus::bad_input);
  }
  std::optional<Recording> recording;
  std::optional<RunAccount> run;
  if (holds_a_run(survey) && recording.emplace(file).problem() != Recording::Problem::none) {
    print_error(fmt::format("warning: {}\n", recording->error()));
  } else if (recording) {
    run.emplace(*recording);
    // Chunks with the right CRCs may yet not be those that were recorded.
    if (survey.faults.state() == mcap::State::complete ||
        survey.faults.state() == mcap::State::cut) {
      for (const std::string& message : recording->damage()) {
        survey.faults.add({{.state = mcap::State::damaged, .message = message}});
      }
    }
  }
  print((json ? info_json : info_text)(file, survey, run ? &*run : nullptr));
  std::fflush(stdout);  // so that a fault comes last, where it is seen
  print_error(survey.faults.text(file));
  if (survey.faults.state() == mcap::State::damaged) {
    return static_cast<int>(ExitStatus::check_failed);
  }
  return static_cast<int>(survey.faults.state() == mcap::State::unsupported ? ExitStatus::bad_input
                                                                            : ExitStatus::fine);
}

}  // namespace kinegraph::cli
