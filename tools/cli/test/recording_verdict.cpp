#include <fmt/core.h>

#include "runtime/replay/replay.hpp"
#include "tools/cli/shared/terminal.hpp"
#include "tools/cli/test/verdict.hpp"

namespace kinegraph::cli {
namespace {

std::string replay_summary(const ReplayReport& report) {
  if (const std::optional<Difference>& first = report.first_difference;
      first && !report.within_tolerance) {
    return fmt::format("differs at t = {} s, in {}: {}", kg::seconds(first->time), first->signal,
                       first->text);
  }
  if (!report.damage.empty()) {
    return "it is damaged: " + report.damage.front();
  }
  return fmt::format(
      "{} for {} s{}, in {} of {}", report.identical ? "identical" : "within the tolerance",
      kg::seconds(report.to - report.from), report.complete ? "" : ", which is not the whole run",
      plural(report.samples, "sample"), plural(report.signals, "signal"));
}

/// What a reader needs to judge the summary.
std::string replay_details(const ReplayReport& report) {
  std::string details = report.cut.empty() ? "" : "warning: " + report.cut + '\n';
  for (const Hole& hole : report.holes) {
    details += fmt::format("warning: it has a gap from t = {} s: {}\n", kg::seconds(hole.from),
                           hole.cause);
  }
  if (!report.within_tolerance) {
    for (const std::string& build : report.other_builds) {
      details += build + '\n';
    }
  }
  return details;
}

}  // namespace

Verdict test_recording(const std::string& path, const TestSettings& settings) {
  ReplayOptions options;
  options.tolerance = settings.tolerance;
  options.plugins = settings.plugins;
  options.stop = settings.stop;
  const ReplayReport report = replay(path, options);
  if (report.problem == Recording::Problem::foreign) {
    return {Verdict::Kind::no_test, "kinegraph did not record it, so it cannot be replayed"};
  }
  if (report.status == ExitStatus::bad_input) {
    return {Verdict::Kind::broken, "it cannot be replayed", report.refusal};
  }
  if (report.status == ExitStatus::fault) {
    return {Verdict::Kind::stopped, ""};
  }
  Verdict verdict{Verdict::Kind::passed, replay_summary(report), replay_details(report)};
  if (report.status != ExitStatus::fine) {
    verdict.kind = report.within_tolerance ? Verdict::Kind::broken : Verdict::Kind::failed;
  } else if (report.instants == 0 && !report.complete) {
    verdict.kind = Verdict::Kind::broken;  // It would pass whatever the nodes did.
    verdict.summary = "it ends before its first instant, so there is nothing to compare";
  }
  return verdict;
}

}  // namespace kinegraph::cli
