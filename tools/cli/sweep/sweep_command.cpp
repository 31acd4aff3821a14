#include "tools/cli/sweep/sweep_command.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "tools/cli/batch/in_order.hpp"
#include "tools/cli/shared/flag_values.hpp"
#include "tools/cli/shared/output_files.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"
#include "tools/cli/sweep/progress.hpp"
#include "tools/cli/sweep/rows.hpp"

namespace kinegraph::cli {
namespace {

Grid read_grid(const SweepArguments& arguments, Diagnostics& errors) {
  Grid grid;
  if (arguments.seed && arguments.seeds) {
    errors.error({}, "--seed and --seeds cannot both be given");
  } else if (arguments.seed) {
    grid.seeds = Seeds(read_seed(*arguments.seed, errors));
  } else if (arguments.seeds) {
    grid.seeds = Seeds::read(*arguments.seeds, errors);
  }
  std::set<std::string> names;
  for (const std::string& argument : arguments.varied) {
    const std::string& name = grid.axes.emplace_back(argument, errors).name();
    if (!names.insert(name).second) {
      errors.error({}, fmt::format("--vary names {} twice", quote(name)),
                   "list all of its values in one, with commas between");
    }
    if (std::any_of(arguments.sets.begin(), arguments.sets.end(),
                    [&](const std::string& set) { return set.starts_with(name + '='); })) {
      errors.error({}, fmt::format("--set and --vary both name {}", quote(name)));
    }
  }
  if (grid.size() > most_runs) {
    errors.error({}, fmt::format("the sweep has more than the limit of {} runs", most_runs));
  }
  return grid;
}

/// Tells of each distinct error or warning once, and of only so many.
class Messages {
 public:
  explicit Messages(const Grid& grid) : grid_(grid) {}

  /// What is new in this run.
  std::string of(const Trial& trial) {
    std::string lines;
    const auto add = [&](const std::string& text, const std::string& opening) {
      if (text.empty() || said_.contains(text)) {
        return;
      }
      if (said_.size() == most) {
        ++unsaid_;
        return;
      }
      said_.insert(text);
      lines += opening + text + (text.ends_with('\n') ? "" : "\n");
    };
    const std::string run = grid_.describe(trial.point);
    add(trial.diagnostics, trial.has_errors ? run + " is refused:\n" : "");
    for (const std::string& warning : trial.result.warnings) {
      add(warning, run + ": ");
    }
    add(trial.has_errors ? "" : trial.result.trouble, run + ": ");
    return lines;
  }

  std::string last_line() const {
    return unsaid_ > 0 ? fmt::format("and {}\n", plural(unsaid_, "more message")) : "";
  }

 private:
  static constexpr std::size_t most = 20;

  const Grid& grid_;
  std::set<std::string> said_;
  std::uint64_t unsaid_ = 0;
};

class Sweep {
 public:
  Sweep(const SweepArguments& arguments, const Experiment& experiment, Shard shard, OutputFile* csv)
      : arguments_(arguments),
        experiment_(experiment),
        shard_(shard),
        planned_(shard.share_of(experiment.grid.size())),
        csv_(csv),
        tally_(experiment.check_names().size()),
        messages_(experiment.grid) {}

  ExitStatus run() {
    const std::atomic<bool>& stop = catch_stop_signals();
    if (csv_ != nullptr) {
      csv_->begin();
      csv_->write(csv_header(experiment_));
    }
    if (arguments_.json) {
      print(json_start);
    }
    make_runs(stop);
    print_error(messages_.last_line());
    if (csv_ != nullptr) {
      csv_->close();
      if (!csv_->error().empty()) {
        print_error(fmt::format("kinegraph: {}\n", csv_->error()));
      }
    }
    if (tally_.runs < planned_) {
      print_error(
          fmt::format("kinegraph: stopped after {} of {}\n", tally_.runs, plural(planned_, "run")));
    }
    if (arguments_.json) {
      print(json_end(tally_, experiment_, planned_, status()));
    } else {
      (arguments_.csv == "-" ? print_error : print)(title() + tally_text(tally_, experiment_));
    }
    return status();
  }

 private:
  void make_runs(const std::atomic<bool>& stop) {
    const bool streams = arguments_.json || arguments_.csv == "-";
    Progress progress(planned_, streams && isatty(STDOUT_FILENO) != 0);
    const auto stopped = [&] { return stop || cannot_write_; };
    work_in_order(planned_, arguments_.threads, stopped, [&](std::uint64_t index) -> InTurn {
      Trial trial = experiment_.make(shard_.run(index), stop);
      if (trial.result.stopped) {
        return {};
      }
      progress.count_run(trial.result.status == ExitStatus::fine);
      return [this, &progress, done = std::move(trial)] { take(done, progress); };
    });
  }

  void take(const Trial& trial, Progress& progress) {
    if (const std::string lines = messages_.of(trial); !lines.empty()) {
      progress.say(lines);
    }
    if (csv_ != nullptr) {
      csv_->write(csv_row(trial, experiment_));
    }
    if (arguments_.json) {
      print((tally_.runs > 0 ? "," : "") + json_run(trial, experiment_));
    }
    tally_.add(trial);
    cannot_write_ = csv_failed() || std::ferror(stdout) != 0;
  }

  bool csv_failed() const { return csv_ != nullptr && !csv_->error().empty(); }

  ExitStatus status() const {
    // A sweep that was cut short must not look like one that passed.
    if (tally_.runs < planned_ || csv_failed() || tally_.count(ExitStatus::fault) > 0) {
      return ExitStatus::fault;
    }
    if (tally_.count(ExitStatus::fine) == tally_.runs) {
      return ExitStatus::fine;
    }
    return tally_.worst ? ExitStatus::check_failed : ExitStatus::bad_input;
  }

  std::string title() const {
    const std::uint64_t all = experiment_.grid.size();
    return fmt::format(
        "{}: {}{}{}: ", printable(arguments_.graph),
        tally_.runs < all ? fmt::format("{} of ", tally_.runs) : "", plural(all, "run"),
        arguments_.shard ? fmt::format(" (shard {}/{})", shard_.number, shard_.count) : "");
  }

  const SweepArguments& arguments_;
  const Experiment& experiment_;
  Shard shard_;
  std::uint64_t planned_;
  OutputFile* csv_;
  Tally tally_;
  Messages messages_;
  std::atomic<bool> cannot_write_ = false;
};

/// The files that the graph reads, and those that only some runs name.
std::vector<std::string> inputs_of(const Experiment& experiment) {
  std::vector<std::string> inputs = experiment.input_files();
  for (const Axis& axis : experiment.grid.axes) {
    for (std::string_view text : axis.listed()) {
      inputs.emplace_back(text.starts_with('"') ? text.substr(1, text.size() - 2) : text);
    }
  }
  return inputs;
}

int refuse_sweep(const std::string& errors) {
  print_error(errors);
  return static_cast<int>(ExitStatus::bad_input);
}

}  // namespace

int sweep_command(const SweepArguments& arguments) {
  Diagnostics errors;
  Grid grid = read_grid(arguments, errors);
  const Shard shard = arguments.shard ? Shard::read(*arguments.shard, errors) : Shard();
  const std::optional<Time> length = read_time("--for", arguments.length, errors);
  if (arguments.json && arguments.csv == "-") {
    errors.error({}, "--json and --csv - cannot share standard output");
  }
  if (errors.failed()) {
    return refuse_sweep(errors.text());
  }
  Experiment experiment(arguments, std::move(grid), length);
  if (const std::string refusal = experiment.prepare(); !refusal.empty()) {
    return refuse_sweep(refusal);
  }
  std::optional<OutputFile> csv;
  if (arguments.csv) {
    if (const std::string cause = csv.emplace(*arguments.csv).objection(inputs_of(experiment));
        !cause.empty()) {
      errors.error({}, cause);
    }
  }
  if (errors.failed()) {
    return refuse_sweep(errors.text());
  }
  return static_cast<int>(Sweep(arguments, experiment, shard, csv ? &*csv : nullptr).run());
}

}  // namespace kinegraph::cli
