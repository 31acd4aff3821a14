#include <fmt/core.h>

#include <charconv>
#include <csignal>

#include "runtime/check/load.hpp"
#include "tools/cli/allocations.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output_files.hpp"
#include "tools/cli/report.hpp"
#include "tools/cli/terminal.hpp"

namespace kinegraph::cli {
namespace {

std::atomic<bool> stop_requested = false;
std::atomic<Time> stop_requested_at = 0;

/// A later signal ends a run that does not stop, such as one with a hung node. One that comes at
/// once does not: `timeout` and some terminals send theirs twice.
void on_stop_signal(int signal) {
  constexpr Time grace = 1'000'000'000;
  if (!stop_requested.exchange(true)) {
    stop_requested_at = monotonic_now();
  } else if (stop_requested_at != 0 && monotonic_now() - stop_requested_at > grace) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

void catch_signals(bool has_actuator) {
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before {};
    sigaction(signal, &action, &before);
    if (signal == SIGHUP && before.sa_handler == SIG_IGN) {  // It runs under nohup.
      sigaction(signal, &before, nullptr);
    }
  }
  // A process that is suspended or dumps core would leave its last command in force.
  if (has_actuator) {
    sigaction(SIGTSTP, &action, nullptr);
    sigaction(SIGQUIT, &action, nullptr);
    std::signal(SIGTTOU, SIG_IGN);
    std::signal(SIGTTIN, SIG_IGN);
  }
  // A closed pipe or a full quota is a failed write, not the death of the controller.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

class RunCommand {
 public:
  explicit RunCommand(const RunArguments& arguments) : arguments_(arguments) {}

  int run() {
    const Time launched = monotonic_now();
    read_arguments();
    if (complaints_.failed()) {
      return refuse();
    }
    const std::unique_ptr<Model> model = load_model(arguments_.graph, {arguments_.sets, seed_});
    refuse_open_inputs(*model);
    std::optional<Plan> plan;
    if (!model->diagnostics().failed()) {
      plan.emplace(*model);
    }
    print_error(model->diagnostics().text());
    if (model->diagnostics().failed() || !open_files(*model)) {
      return refuse();
    }
    print_error(complaints_.text());

    catch_signals(plan->has_actuator_device);
    RunReport report = kinegraph::run(*plan, options_);
    status_line_.clear();
    if (report.ending == Ending::not_started) {
      return static_cast<int>(report.status);
    }
    if (!finish_files()) {
      report.status = ExitStatus::fault;
    }
    if (arguments_.json) {
      print(report_json(report, seed_, report.ready_at - launched));
    } else {
      (arguments_.csv == "-" ? print_error : print)(summary_text(arguments_.graph, report));
    }
    return static_cast<int>(report.status);
  }

 private:
  int refuse() const {
    print_error(complaints_.text());
    return static_cast<int>(ExitStatus::bad_input);
  }

  std::optional<Time> read_time(std::string_view flag, const std::optional<std::string>& text) {
    if (!text) {
      return std::nullopt;
    }
    Value value = Value::of(Value::Kind::text, {});
    value.text = *text;
    return Fields(complaints_).time(value, {flag});
  }

  void read_arguments() {
    Diagnostics& errors = complaints_;
    const std::string& seed = arguments_.seed;
    const auto [end, error] = std::from_chars(seed.data(), seed.data() + seed.size(), seed_);
    if (error != std::errc() || end != seed.data() + seed.size()) {
      errors.error(
          {}, fmt::format("--seed must be a whole number from 0 to 2^64 - 1, not {}", quote(seed)));
    }
    if (arguments_.json && arguments_.csv == "-") {
      errors.error({}, "--json and --csv - cannot share standard output");
    }
    if (arguments_.plot && !arguments_.plot->ends_with(".svg") &&
        !arguments_.plot->ends_with(".SVG")) {
      errors.error(
          {}, fmt::format("--plot writes SVG, so {} should end in .svg", quote(*arguments_.plot)));
    }
    options_.length = read_time("--for", arguments_.length);
    options_.spin = read_time("--spin", arguments_.spin);
    options_.realtime = arguments_.realtime;
    options_.arm = arguments_.arm;
    options_.threads = arguments_.threads;
    options_.privileges = {arguments_.priority, arguments_.cpu, !arguments_.no_lock};
    options_.allocations = arguments_.count_allocations ? allocation_counter() : nullptr;
    options_.stop = &stop_requested;
    options_.on_start = [this] {
      for (OutputFile* file : files_) {
        file->begin();
      }
    };
    options_.on_message = [this](const std::string& line) { status_line_.message(line); };
    options_.on_progress = [this](Time now, std::optional<Time> length) {
      status_line_.progress(now, length);
    };
  }

  bool open_files(const Model& model) {
    Diagnostics& errors = complaints_;
    if (arguments_.csv) {
      options_.sinks.push_back(&csv_.emplace(*arguments_.csv, columns_of(model)));
      files_.push_back(&csv_->file);
    }
    if (arguments_.plot) {
      options_.sinks.push_back(
          &plot_.emplace(*arguments_.plot, arguments_.graph, columns_of(model)));
      files_.push_back(&plot_->file);
    }
    if (!files_.empty() && model.outputs.empty()) {
      errors.warning({}, R"(the graph has no "outputs", so there is nothing to write)");
    }
    const std::vector<std::string>& inputs = model.documents.input_files;
    for (const OutputFile* file : files_) {
      if (!file->error().empty()) {
        errors.error({}, file->error());
      } else if (std::any_of(inputs.begin(), inputs.end(), [&](const std::string& input) {
                   return file->is_same_file_as(input);
                 })) {
        errors.error({}, fmt::format("{} is a file that the graph uses, so it is not overwritten",
                                     quote(file->path())));
      }
    }
    if (csv_ && plot_ && csv_->file.is_same_file_as(*arguments_.plot)) {
      errors.error({}, "--csv and --plot name the same file");
    }
    return !errors.failed();
  }

  bool finish_files() {
    if (csv_) {
      csv_->finish();
    }
    if (plot_) {
      plot_->finish();
    }
    bool written = true;
    for (const OutputFile* file : files_) {
      if (!file->error().empty()) {
        print_error(fmt::format("kinegraph: {}\n", file->error()));
        written = false;
      }
    }
    return written;
  }

  const RunArguments& arguments_;
  Diagnostics complaints_;  // about the arguments
  std::uint64_t seed_ = 0;
  RunOptions options_;
  StatusLine status_line_;
  std::optional<CsvWriter> csv_;
  std::optional<PlotWriter> plot_;
  std::vector<OutputFile*> files_;
};

}  // namespace

int run_command(const RunArguments& arguments) { return RunCommand(arguments).run(); }

}  // namespace kinegraph::cli
