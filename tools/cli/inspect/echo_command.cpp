#include <fmt/core.h>
#include <unistd.h>

#include <cmath>

#include "runtime/live/request.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/inspect/attach.hpp"
#include "tools/cli/inspect/commands.hpp"
#include "tools/cli/shared/flag_values.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

std::string cell_text(const nlohmann::json& number) {
  if (number.is_number()) {
    return fmt::format("{}", number.get<double>());
  }
  if (number == "NaN") {
    return "nan";
  }
  return number == "Infinity" ? "inf" : "-inf";
}

/// Prints the table that --csv would: a row for each instant at which any column is new.
class Echo {
 public:
  Echo(std::vector<std::string> columns, Time every, std::int64_t count)
      : columns_(std::move(columns)), cells_(columns_.size()), every_(every), left_(count) {}

  int follow(live::Client& run) {
    // With too many columns to follow each sample, it takes the newest of each frame.
    const bool is_wide = columns_.size() > live::most_series_asked;
    nlohmann::json request{{"viewer", fmt::format("echo {}", getpid())},
                           {is_wide ? "values" : "series", columns_},
                           {"points", 1U << 16U}};
    print(fmt::format("time,{}\n", joined(columns_, ",")));
    for (bool is_first = true;; is_first = false) {
      const nlohmann::json frame = ask_run(run, "frame", request);
      if (frame.is_null()) {
        return say_ending(run);
      }
      request["cursor"] = frame["cursor"];
      if (!(is_wide ? take_values(frame["values"]) : take_series(frame["series"]))) {
        return static_cast<int>(ExitStatus::bad_input);
      }
      // What another viewer's history has from before is not news.
      if (is_first && frame["ended"].is_null()) {
        changes_.erase(changes_.begin(), changes_.lower_bound(frame["time"].get<double>() - 0.1));
      }
      if (!print_rows() || std::fflush(stdout) != 0) {
        return 0;
      }
      if (!frame["ended"].is_null()) {
        return say_ending(run);
      }
    }
  }

 private:
  static bool is_refused(const nlohmann::json& signal) {
    if (signal.contains("error")) {
      print_error(fmt::format("kinegraph: {}\n", printable(signal.value("error", ""))));
    }
    return signal.contains("error");
  }

  bool take_series(const nlohmann::json& all) {
    bool is_thinned = false;
    for (std::size_t column = 0; column < all.size(); ++column) {
      const nlohmann::json& series = all[column];
      if (is_refused(series)) {
        return false;
      }
      for (std::size_t i = 0; i < series["times"].size(); ++i) {
        changes_[series["times"][i]].emplace_back(column, cell_text(series["values"][i]));
      }
      is_thinned = is_thinned || series["count"] != series["times"].size();
    }
    for (const nlohmann::json& gap : all[0]["gaps"]) {
      print_error(fmt::format("warning: the samples from t = {} s to {} s were lost\n",
                              gap[0].get<double>(), gap[1].get<double>()));
    }
    if (is_thinned && !std::exchange(has_warned_, true)) {
      print_error("warning: samples come faster than they are printed, so only peaks are kept\n");
    }
    return true;
  }

  bool take_values(const nlohmann::json& all) {
    for (std::size_t column = 0; column < all.size(); ++column) {
      const nlohmann::json& sample = all[column];
      if (is_refused(sample)) {
        return false;
      }
      if (!sample.is_null() && sample["time"].get<double>() > last_time_) {
        changes_[sample["time"]].emplace_back(column, cell_text(sample["value"]));
      }
    }
    return true;
  }

  /// False once it has printed enough.
  bool print_rows() {
    for (auto& [time, changes] : std::exchange(changes_, {})) {
      for (auto& [column, text] : changes) {
        cells_[column] = std::move(text);
      }
      last_time_ = time;
      const Time now = std::llround(time * 1e9);
      if (now < due_) {
        continue;
      }
      due_ = every_ > 0 ? (now / every_ + 1) * every_ : 0;
      std::string row = fmt::format("{}", time);
      for (const std::string& cell : cells_) {
        row.append(",").append(cell);
      }
      print(row + '\n');
      if (--left_ == 0) {
        return false;
      }
    }
    return true;
  }

  std::vector<std::string> columns_;
  std::vector<std::string> cells_;
  std::map<double, std::vector<std::pair<std::size_t, std::string>>> changes_;  // by time
  Time every_;
  std::int64_t left_;
  Time due_ = 0;
  double last_time_ = -1;
  bool has_warned_ = false;
};

}  // namespace

int echo_command(const EchoArguments& arguments) {
  Diagnostics errors;
  const Time every = read_time("--every", arguments.every, errors).value_or(0);
  print_error(errors.text());
  live::Descriptor socket = errors.failed() ? live::Descriptor() : attach_to_run(arguments.pid);
  if (!socket) {
    return static_cast<int>(ExitStatus::bad_input);
  }
  live::Client run(std::move(socket));
  std::vector<std::string> columns;
  for (const std::string& signal : arguments.signals) {
    const nlohmann::json leaves = ask_run(run, "leaves", {{"signal", signal}});
    if (leaves.is_null()) {
      return say_ending(run);
    }
    for (const nlohmann::json& leaf : leaves) {
      columns.push_back(printable(signal + leaf.get<std::string>()));
    }
  }
  return Echo(std::move(columns), every, arguments.count).follow(run);
}

}  // namespace kinegraph::cli
