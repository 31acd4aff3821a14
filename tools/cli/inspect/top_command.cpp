#include <fmt/core.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <numeric>

#include "runtime/run/run.hpp"
#include "tools/cli/inspect/attach.hpp"
#include "tools/cli/inspect/commands.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

std::string cost_text(const nlohmann::json& seconds) {
  return seconds.is_null() ? "-" : duration_text(seconds.get<double>() * 1e9);
}

/// The share of one processor.
double load_of(const nlohmann::json& node) {
  return node["cost"].is_null() ? 0 : node["cost"].get<double>() * node["rate"].get<double>();
}

TextRow node_row(const nlohmann::json& node, const nlohmann::json& figures) {
  const std::string input = figures["input"];
  const auto warnings = figures["warnings"].get<std::uint64_t>();
  const std::string state =
      figures["state"].get<std::string>() + (input.empty() ? "" : ": " + input);
  return {node["path"],
          node["type"],
          fmt::format("{:.6g} Hz", std::round(figures["rate"].get<double>() * 100) / 100),
          cost_text(figures["cost"]),
          cost_text(figures["longest"]),
          fmt::format("{:.2f}%", 100 * load_of(figures)),
          std::to_string(figures["steps"].get<std::uint64_t>()),
          joined({state, warnings > 0 ? plural(warnings, "warning") : ""}, ", ")};
}

/// Nodes in trouble come first, and then the costliest.
std::string top_text(const nlohmann::json& info, const nlohmann::json& graph,
                     const nlohmann::json& frame) {
  const nlohmann::json& status = frame["status"];
  const nlohmann::json& figures = status["nodes"];
  std::vector<std::size_t> order(std::min(figures.size(), graph["nodes"].size()));
  std::iota(order.begin(), order.end(), 0);
  const auto rank = [&](std::size_t i) {
    const nlohmann::json& state = figures[i]["state"];
    return std::pair(state == "ok" || state == "waiting", -load_of(figures[i]));
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
  std::vector<TextRow> rows{{"NODE", "TYPE", "RATE", "COST", "LONGEST", "LOAD", "STEPS", "STATE"}};
  double load = 0;
  for (const std::size_t i : order) {
    rows.push_back(node_row(graph["nodes"][i], figures[i]));
    load += load_of(figures[i]);
  }
  return fmt::format("{} (pid {})\nt = {:.1f} s, {}, {}, load {:.2f}%, {} in {}\n\n{}",
                     printable(info.value("file", "")), info["run"].value("pid", 0),
                     frame.value("time", 0.0), frame.value("arming", ""),
                     plural(order.size(), "node"), 100 * load,
                     plural(status["overruns"], "overrun"), plural(status["instants"], "instant"),
                     table_text(rows));
}

/// Draws over the last table, with as much as fits.
void redraw(std::string_view text) {
  winsize size{};
  ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
  const int height = size.ws_row > 4 ? size.ws_row : 24;
  std::string screen = "\x1b[H\x1b[?7l";
  for (int line = 0; !text.empty() && line < height - 2; ++line) {
    const std::size_t end = text.find('\n');
    screen.append("\x1b[K").append(text.substr(0, end + 1));
    text.remove_prefix(end + 1);
  }
  screen += "\x1b[J";
  if (!text.empty()) {
    screen += fmt::format("  and {} more; --once prints all\n",
                          std::count(text.begin(), text.end(), '\n'));
  }
  print(screen + "\x1b[?7h");
  std::fflush(stdout);
}

/// Hears keys without Enter, for as long as it lives.
class Keyboard {
 public:
  Keyboard()
      : is_ours_(tcgetpgrp(STDIN_FILENO) == getpgrp() && tcgetattr(STDIN_FILENO, &usual_) == 0) {
    termios keys = usual_;
    keys.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
    keys.c_cc[VMIN] = keys.c_cc[VTIME] = 0;
    set(keys);
  }
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;
  ~Keyboard() { set(usual_); }

  bool says_quit() const {
    char key = 0;
    return stop_ || (is_ours_ && read(STDIN_FILENO, &key, 1) == 1 && key == 'q');
  }

 private:
  void set(const termios& mode) const {
    if (is_ours_) {
      tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    }
  }

  const std::atomic<bool>& stop_ = catch_stop_signals();
  termios usual_{};
  bool is_ours_;
};

/// With no keyboard, it prints one table.
int show_nodes(live::Client& run, const nlohmann::json& info, const nlohmann::json& graph,
               const Keyboard* keyboard) {
  constexpr Time interval = 900'000'000;
  nlohmann::json request{{"viewer", fmt::format("top {}", getpid())}};
  Time drawn_at = monotonic_now() - interval;
  bool is_waiting = false;
  while (keyboard == nullptr || !keyboard->says_quit()) {
    const nlohmann::json frame = ask_run(run, "frame", request);
    if (frame.is_null()) {
      return say_ending(run);
    }
    request["cursor"] = frame["cursor"];
    const Time age = monotonic_now() - drawn_at;
    if (!frame["status"].is_null() && keyboard == nullptr) {
      print(top_text(info, graph, frame));
      break;
    }
    if (!frame["status"].is_null() && age > interval) {
      drawn_at += age;
      is_waiting = false;
      redraw(top_text(info, graph, frame));
    } else if (age > 4 * interval && !std::exchange(is_waiting, true)) {
      print_error(fmt::format("waiting for the run's next instant; its last was at t = {} s\n",
                              frame.value("time", 0.0)));
    }
    if (!frame["ended"].is_null()) {
      return say_ending(run);
    }
  }
  return 0;
}

}  // namespace

int top_command(const TopArguments& arguments) {
  live::Descriptor socket = attach_to_run(arguments.pid);
  if (!socket) {
    return static_cast<int>(ExitStatus::bad_input);
  }
  live::Client run(std::move(socket));
  const nlohmann::json nothing = nlohmann::json::object();
  const nlohmann::json info = ask_run(run, "info", nothing);
  const nlohmann::json graph = info.is_null() ? info : ask_run(run, "graph", nothing);
  if (graph.is_null()) {
    return say_ending(run);
  }
  if (arguments.once || isatty(STDOUT_FILENO) == 0) {
    return show_nodes(run, info, graph, nullptr);
  }
  const Keyboard keyboard;
  return show_nodes(run, info, graph, &keyboard);
}

}  // namespace kinegraph::cli
