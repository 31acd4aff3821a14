#include "runtime/run/conclusion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/run/commentator.hpp"

namespace kinegraph {
namespace {

void add_losses(const RecordReport& recording, std::vector<std::string>& lines) {
  constexpr std::size_t most_shown = 10;
  for (const Gap& gap :
       std::span(recording.gaps).first(std::min(recording.gaps.size(), most_shown))) {
    lines.push_back(
        fmt::format("warning: the recording has a gap from t = {:.3f} s to {:.3f} s: {}",
                    kg::seconds(gap.from), kg::seconds(gap.to), gap.cause));
  }
  if (recording.gap_count > most_shown) {
    lines.push_back(fmt::format("warning: and {} more gaps", recording.gap_count - most_shown));
  }
  if (!recording.error.empty()) {
    lines.push_back((recording.has_graph ? "warning: " : "kinegraph: ") + recording.error);
  }
}

}  // namespace

void conclude(RunReport& report, const Model& model, const Instance& instance, const Judge& judge) {
  const Arming& arming = instance.journal().arming;
  report.checks = judge.results(report.time);
  report.counts = instance.counts();
  report.costs = instance.costs();
  report.parallel_levels = instance.parallel_levels();
  report.ended_tripped = arming.state() == Arming::State::tripped;
  if (arming.trips() > 0) {
    report.last_trip = cause_text(model, arming.last_trip());
  }
  if (const Cause* fault = instance.journal().fault()) {
    const bool started = report.ending != Ending::not_started;
    // Nothing has a time yet if the runtime itself cannot start.
    report.fault = started || fault->node != Wire::broken ? cause_text(model, *fault)
                                                          : printable(fault->text.data());
    report.status = started ? ExitStatus::fault : ExitStatus::bad_input;
  } else if (report.ended_tripped && !judge.expects_trip_at(arming.last_trip().time)) {
    report.status = ExitStatus::fault;
  } else if (std::any_of(report.checks.begin(), report.checks.end(),
                         [](const CheckResult& check) { return !check.passed; })) {
    report.status = ExitStatus::check_failed;
  }
}

std::vector<std::string> last_words(const RunReport& report, std::uint64_t dropped_rows) {
  std::vector<std::string> lines;
  if (dropped_rows > 0) {
    lines.push_back(fmt::format(
        "warning: {} rows of output were dropped, since they could not be written in time",
        dropped_rows));
  }
  if (report.recording) {
    add_losses(*report.recording, lines);
  }
  if (!report.fault.empty()) {
    lines.push_back((report.ending != Ending::not_started ? "fault: " : "cannot start: ") +
                    report.fault);
  }
  return lines;
}

}  // namespace kinegraph
