#include "tools/cli/sweep/tally.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// Least first. Compared as a whole, so that a check that is the same in all runs decides nothing.
std::vector<double> margins_of(const Trial& trial) {
  std::vector<double> margins;
  margins.reserve(trial.result.checks.size() + 1);
  for (const CheckResult& check : trial.result.checks) {
    margins.push_back(check.margin);
  }
  std::sort(margins.begin(), margins.end());
  margins.push_back(std::numeric_limits<double>::infinity());  // Fewer checks are not worse.
  return margins;
}

bool is_worse(const Trial& a, const Trial& b) {
  return a.result.status != b.result.status ? a.result.status > b.result.status
                                            : margins_of(a) < margins_of(b);
}

const char* verdict_of(const Trial& trial) {
  constexpr std::array<const char*, 4> verdicts{"pass", "FAIL", "REFUSED", "FAULT"};
  return verdicts.at(static_cast<std::size_t>(trial.result.status));
}

std::string value_text(std::optional<double> value, Dimension unit) {
  return value ? short_quantity(*value, unit) : "-";
}

/// All runs if they are few, and else the first that did not pass.
std::string runs_table(const Tally& tally, const Experiment& experiment) {
  constexpr std::size_t most_checks = 8;
  const bool lists_all = tally.runs == tally.first.size();
  const std::vector<Trial>& listed = lists_all ? tally.first : tally.not_passed;
  if (listed.empty()) {
    return {};
  }
  std::vector<TextRow> rows{{"run", "seed"}};
  for (const Axis& axis : experiment.grid.axes) {
    rows[0].push_back(axis.name());
  }
  rows[0].emplace_back("result");
  const std::size_t first_check = rows[0].size();
  const std::size_t checks = tally.checks.size() <= most_checks ? tally.checks.size() : 0;
  for (std::size_t i = 0; i < checks; ++i) {
    rows[0].push_back(tally.checks[i].runs > 0 ? experiment.check_names()[i] : "");
  }
  for (const Trial& trial : listed) {
    TextRow row{std::to_string(trial.point.run), std::to_string(trial.point.seed)};
    row.insert(row.end(), trial.point.values.begin(), trial.point.values.end());
    row.emplace_back(verdict_of(trial));
    row.resize(first_check + checks);
    for (std::size_t i = 0; i < trial.result.checks.size() && checks > 0; ++i) {
      const CheckResult& check = trial.result.checks[i];
      row[first_check + trial.columns[i]] =
          value_text(check.value, check.unit) + (check.passed ? "" : " FAIL");
    }
    rows.push_back(std::move(row));
  }
  const std::uint64_t more =
      lists_all ? 0 : tally.runs - tally.count(ExitStatus::fine) - listed.size();
  return (lists_all ? "runs:\n" : "runs that did not pass:\n") + table_text(rows) +
         (more > 0 ? fmt::format("  and {} more\n", more) : "");
}

std::string checks_table(const Tally& tally, const Experiment& experiment) {
  std::vector<TextRow> rows{
      {"check", "passed", "least", "mean", "greatest", "worst", "in run", "wanted"}};
  for (std::size_t i = 0; i < tally.checks.size(); ++i) {
    const CheckTally& check = tally.checks[i];
    if (check.runs == 0) {
      continue;
    }
    TextRow row{experiment.check_names()[i], fmt::format("{} of {}", check.passed, check.runs)};
    for (const std::optional<double> value : check.spread()) {
      row.push_back(value_text(value, check.worst.unit));
    }
    row.insert(row.end(), {value_text(check.worst.value, check.worst.unit),
                           std::to_string(check.worst_run), check.worst.wanted});
    rows.push_back(std::move(row));
  }
  return rows.size() > 1 ? "checks:\n" + table_text(rows) : "";
}

std::string worst_text(const Trial& worst, const Experiment& experiment) {
  const std::vector<CheckResult>& checks = worst.result.checks;
  const auto closest = std::min_element(
      checks.begin(), checks.end(),
      [](const CheckResult& a, const CheckResult& b) { return a.margin < b.margin; });
  std::string reason = worst.result.trouble;
  if (reason.empty()) {
    reason = closest == checks.end() ? "it has no checks" : check_text(*closest);
  }
  return fmt::format("worst: {}, hash {:016x}\n  {}\n  {}\n", experiment.grid.describe(worst.point),
                     worst.result.hash, reason, experiment.command(worst.point));
}

}  // namespace

void CheckTally::add(const CheckResult& check, std::uint64_t run) {
  if (runs++ == 0 || check.margin < worst.margin) {
    worst = check;
    worst_run = run;
  }
  passed += check.passed ? 1 : 0;
  if (check.value) {
    least = values == 0 ? *check.value : std::min(least, *check.value);
    greatest = values == 0 ? *check.value : std::max(greatest, *check.value);
    sum += *check.value;
    ++values;
  }
}

std::array<std::optional<double>, 3> CheckTally::spread() const {
  if (values == 0) {
    return {};
  }
  // Rounding can carry the mean of equal values just past them.
  return {least, std::clamp(sum / static_cast<double>(values), least, greatest), greatest};
}

void Tally::add(const Trial& trial) {
  ++runs;
  ++by_status.at(static_cast<std::size_t>(trial.result.status));
  for (std::size_t i = 0; i < trial.result.checks.size(); ++i) {
    checks.at(trial.columns[i]).add(trial.result.checks[i], trial.point.run);
  }
  if (trial.ran() && (!worst || is_worse(trial, *worst))) {
    worst = trial;
  }
  if (first.size() < most_listed) {
    first.push_back(trial);
  }
  if (trial.result.status != ExitStatus::fine && not_passed.size() < most_listed) {
    not_passed.push_back(trial);
  }
}

std::string tally_text(const Tally& tally, const Experiment& experiment) {
  std::string text = fmt::format("{} passed", tally.count(ExitStatus::fine));
  for (const auto& [status, word] :
       {std::pair(ExitStatus::check_failed, "failed"), std::pair(ExitStatus::fault, "faulted"),
        std::pair(ExitStatus::bad_input, "refused")}) {
    text += tally.count(status) > 0 ? fmt::format(", {} {}", tally.count(status), word) : "";
  }
  return text + '\n' + runs_table(tally, experiment) + checks_table(tally, experiment) +
         (tally.worst ? worst_text(*tally.worst, experiment) : "");
}

}  // namespace kinegraph::cli
