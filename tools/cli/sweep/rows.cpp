#include "tools/cli/sweep/rows.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "runtime/read/json.hpp"
#include "runtime/read/json_text.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// Users' text, which a spreadsheet must not take for a formula, nor a terminal for a command.
std::string csv_cell(std::string_view given) {
  std::string text = printable(given);
  if (text.find_first_of("=+-@") == 0 && !parse_quantity(text)) {
    text.insert(0, 1, '\'');
  }
  if (text.find_first_of(",;\"") == std::string::npos) {
    return text;
  }
  std::string cell = "\"";
  for (const char c : text) {
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell + '"';
}

std::string hash_text(const Trial& trial) {
  return trial.ran() ? fmt::format("{:016x}", trial.result.hash) : "";
}

std::string json_number(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{}", *value) : "null";
}

std::string json_or_null(const std::string& text) {
  return text.empty() ? "null" : json_string(text);
}

/// What --set makes of it: JSON if it is JSON, and else text.
std::string json_value(const std::string& text) {
  const Source source{"", text, "", true};
  Arena arena;
  Diagnostics errors;
  const Value value = parse_json(source, arena, errors);
  const bool is_path = text.find_first_of("[{\"") != 0 && text.find('/') != std::string::npos;
  return errors.failed() || is_path ? json_string(text) : json_text(value);
}

/// A run's members, without the braces.
std::string json_members(const Trial& trial, const Experiment& experiment) {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < trial.point.values.size(); ++i) {
    values.push_back(json_string(experiment.grid.axes[i].name()) + ':' +
                     json_value(trial.point.values[i]));
  }
  std::vector<std::string> checks;
  for (const CheckResult& check : trial.result.checks) {
    checks.push_back(fmt::format(R"({{"name":{},"value":{},"passed":{},"margin":{}}})",
                                 json_string(check.name), json_number(check.value), check.passed,
                                 json_number(check.margin)));
  }
  return fmt::format(
      R"("run":{},"seed":{},"values":{{{}}},"status":{},"hash":{},"checks":[{}],"message":{})",
      trial.point.run, trial.point.seed, joined(values, ","), static_cast<int>(trial.result.status),
      json_or_null(hash_text(trial)), joined(checks, ","), json_or_null(trial.result.trouble));
}

std::string json_check(const std::string& name, const CheckTally& check) {
  const std::array<std::optional<double>, 3> spread = check.spread();
  return fmt::format(R"({{"name":{},"unit":{},"runs":{},"passed":{},"least":{},"mean":{},)"
                     R"("greatest":{},"worst":{},"worst_run":{}}})",
                     json_string(name), json_string(check.worst.unit.text()), check.runs,
                     check.passed, json_number(spread[0]), json_number(spread[1]),
                     json_number(spread[2]), json_number(check.worst.value), check.worst_run);
}

}  // namespace

std::string csv_header(const Experiment& experiment) {
  std::set<std::string> taken{"run", "seed", "status", "hash", "message"};
  const auto own_name = [&](const std::string& wanted) {
    std::string name = wanted;
    for (int copy = 2; taken.contains(name) || taken.contains(name + ".passed"); ++copy) {
      name = fmt::format("{} ({})", wanted, copy);
    }
    taken.insert({name, name + ".passed"});
    return name;
  };
  std::string header = "run,seed";
  for (const Axis& axis : experiment.grid.axes) {
    header += ',' + csv_cell(own_name(axis.name()));
  }
  header += ",status,hash";
  for (const std::string& check : experiment.check_names()) {
    const std::string name = own_name(check);
    header += fmt::format(",{},{}", csv_cell(name), csv_cell(name + ".passed"));
  }
  return header + ",message\n";
}

std::string csv_row(const Trial& trial, const Experiment& experiment) {
  std::string row = fmt::format("{},{}", trial.point.run, trial.point.seed);
  for (const std::string& value : trial.point.values) {
    row += ',' + csv_cell(value);
  }
  row += fmt::format(",{},{}", static_cast<int>(trial.result.status), hash_text(trial));
  std::size_t next = 0;
  for (std::size_t column = 0; column < experiment.check_names().size(); ++column) {
    if (next < trial.result.checks.size() && trial.columns[next] == column) {
      const CheckResult& check = trial.result.checks[next++];
      row +=
          fmt::format(",{},{:d}", check.value ? fmt::format("{}", *check.value) : "", check.passed);
    } else {
      row += ",,";
    }
  }
  return fmt::format("{},{}\n", row, csv_cell(trial.result.trouble));
}

std::string json_run(const Trial& trial, const Experiment& experiment) {
  return '{' + json_members(trial, experiment) + '}';
}

std::string json_end(const Tally& tally, const Experiment& experiment, std::uint64_t planned,
                     ExitStatus status) {
  std::vector<std::string> checks;
  for (std::size_t i = 0; i < tally.checks.size(); ++i) {
    if (tally.checks[i].runs > 0) {
      checks.push_back(json_check(experiment.check_names()[i], tally.checks[i]));
    }
  }
  const std::string worst =
      tally.worst ? fmt::format(R"({{{},"command":{}}})", json_members(*tally.worst, experiment),
                                json_string(experiment.command(tally.worst->point)))
                  : "null";
  return fmt::format(R"(],"status":{},"planned":{},"passed":{},"failed":{},"faulted":{},)"
                     R"("refused":{},"checks":[{}],"worst":{}}})"
                     "\n",
                     static_cast<int>(status), planned, tally.count(ExitStatus::fine),
                     tally.count(ExitStatus::check_failed), tally.count(ExitStatus::fault),
                     tally.count(ExitStatus::bad_input), joined(checks, ","), worst);
}

}  // namespace kinegraph::cli
