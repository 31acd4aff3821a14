#include <fmt/core.h>

#include "runtime/check/load.hpp"
#include "runtime/record/choice.hpp"
#include "tools/cli/inspect/viewing.hpp"
#include "tools/cli/run/allocations.hpp"
#include "tools/cli/run/run_command.hpp"
#include "tools/cli/shared/flag_values.hpp"
#include "tools/cli/shared/report.hpp"
#include "tools/cli/shared/result_files.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

class RunCommand {
 public:
  RunCommand(const RunArguments& arguments, const RunHooks& hooks)
      : arguments_(arguments), hooks_(hooks) {}

  int run() {
    const Time launched = monotonic_now();
    read_arguments();
    if (complaints_.failed()) {
      return refuse();
    }
    const std::unique_ptr<Model> model = load_model(
        arguments_.graph, {.overrides = arguments_.sets, .seed = seed_, .host = arguments_.host});
    refuse_open_inputs(*model);
    if (hooks_.on_load && !model->diagnostics().failed()) {
      hooks_.on_load(*model);
    }
    std::optional<Plan> plan;
    if (!model->diagnostics().failed()) {
      plan.emplace(*model);
    }
    print_error(model->diagnostics().text());
    if (model->diagnostics().failed() || !open_files(*model)) {
      return refuse();
    }
    print_error(complaints_.text());

    std::atomic<bool>& stop = catch_stop_signals(plan->has_actuator_device);
    options_.stop = &stop;
    Viewing viewing;
    if (!viewing.prepare(arguments_.viewing, *plan, options_, stop)) {
      return static_cast<int>(ExitStatus::bad_input);
    }
    RunReport report = kinegraph::run(*plan, options_);
    status_line_.clear();
    viewing.conclude(report);
    if (report.ending == Ending::not_started) {
      return static_cast<int>(report.status);
    }
    if (!files_.finish()) {
      report.status = ExitStatus::fault;
    }
    files_.print_summary(arguments_.json ? report_json(report, seed_, report.ready_at - launched)
                                         : summary_text(arguments_.graph, report));
    return static_cast<int>(report.status);
  }

 private:
  int refuse() const {
    print_error(complaints_.text());
    return static_cast<int>(ExitStatus::bad_input);
  }

  void read_arguments() {
    Diagnostics& errors = complaints_;
    seed_ = read_seed(arguments_.seed, errors);
    options_.length = read_time("--for", arguments_.length, errors);
    options_.spin = read_time("--spin", arguments_.spin, errors);
    if (const auto patience = read_time("--hang-after", arguments_.hang_after, errors)) {
      options_.guardian.patience = *patience;
      if (*patience < 20'000'000) {
        errors.error({}, "--hang-after must be at least 20 ms");
      }
    }
    options_.hosts.network = {arguments_.interface.value_or(""), arguments_.peers,
                              arguments_.domain};
    options_.hosts.wait = read_time("--wait", arguments_.wait, errors);
    options_.realtime = arguments_.realtime;
    options_.arm = arguments_.arm;
    options_.threads = arguments_.threads;
    options_.privileges = {arguments_.priority, arguments_.cpu, !arguments_.no_lock};
    options_.allocations = arguments_.count_allocations ? allocation_counter() : nullptr;
    options_.on_start = [this] { files_.begin(); };
    options_.on_message = [this](const std::string& line) { status_line_.message(line); };
    options_.on_progress = [this](Time now, std::optional<Time> length) {
      status_line_.progress(now, length);
    };
    options_.stop_at = hooks_.stop_at;
  }

  bool open_files(const Model& model) {
    files_.open(model, arguments_.graph);
    options_.sinks = files_.sinks();
    if (arguments_.record) {
      open_recording(model, *arguments_.record);
    }
    return !complaints_.failed();
  }

  void open_recording(const Model& model, const std::string& path) {
    Diagnostics& errors = complaints_;
    RecordOptions& record = options_.record.emplace(
        RecordOptions{files_.open_recording(model, path, arguments_.overwrite), path,
                      choose_signals(model, arguments_.record_signals, errors),
                      read_time("--snapshot-every", arguments_.snapshot_every, errors)});
    constexpr double most = 4096;
    if (const std::optional<double> size = arguments_.record_buffer; size > 0 && size <= most) {
      record.buffer_bytes = static_cast<std::size_t>(*size * 0x1p20);
    } else if (size) {
      errors.error({}, fmt::format("--record-buffer must be above 0 and at most {} MiB", most));
    }
  }

  const RunArguments& arguments_;
  const RunHooks& hooks_;
  Diagnostics complaints_;  // about the arguments
  std::uint64_t seed_ = 0;
  RunOptions options_;
  StatusLine status_line_;
  ResultFiles files_{arguments_.csv, arguments_.plot, arguments_.json, complaints_};
};

}  // namespace

int run_command(const RunArguments& arguments, const RunHooks& hooks) {
  return RunCommand(arguments, hooks).run();
}

}  // namespace kinegraph::cli
