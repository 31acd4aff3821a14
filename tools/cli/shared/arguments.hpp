// How a command joins the program, and the flags that several share. For arguments.cpp files only.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace kinegraph::cli {

/// Does what the parsed arguments ask, and returns the exit status.
using Action = std::function<int()>;

/// Define one at namespace scope for each command.
struct Command {
  static inline const Command* newest = nullptr;

  int rank;  // its place in --help
  const char* name;
  const char* help;
  Action (*declare)(CLI::App& command);
  const Command* next = newest;

  Command(int own_rank, const char* own_name, const char* own_help,
          Action (*declare_arguments)(CLI::App&)) noexcept
      : rank(own_rank), name(own_name), help(own_help), declare(declare_arguments) {
    newest = this;
  }
};

inline constexpr const char* exit_statuses =
    "Exit status: 0 fine; 1 a check failed or a replay differs; 2 bad input, nothing ran; 3 a\n"
    "fault while running.";

/// Unlike CLI11's own, this tells an empty value from none.
inline CLI::Option* add_text(CLI::App& command, const char* name,
                             std::optional<std::string>& target, const char* value_name,
                             const char* help) {
  return command
      .add_option_function<std::string>(
          name, [&target](const std::string& value) { target = value; }, help)
      ->type_name(value_name);
}

/// A flag that may be repeated, with one value each time.
inline CLI::Option* add_texts(CLI::App& command, const char* name, std::vector<std::string>& target,
                              const char* value_name, const std::string& help) {
  return command
      .add_option_function<std::string>(
          name, [&target](const std::string& value) { target.push_back(value); },
          help + ". May be repeated")
      ->type_name(value_name)
      ->trigger_on_parse();
}

inline void add_sets(CLI::App& command, std::vector<std::string>& sets) {
  add_texts(command, "--set", sets, "NAME=VALUE",
            "Replace a graph parameter, or node.param through subgraphs. VALUE is JSON, a "
            "quantity or text");
}

inline void add_graph(CLI::App& command, std::string& graph, std::vector<std::string>& sets) {
  command.add_option("GRAPH", graph, "The graph file")->required()->type_name("");
  add_sets(command, sets);
}

inline void add_plugins(CLI::App& command, std::vector<std::string>& plugins) {
  add_texts(command, "--plugin", plugins, "PATH", "Look in this plugin or folder too");
}

inline void add_threads(CLI::App& command, int& threads) {
  command
      .add_option("--threads", threads,
                  "Run independent branches on up to N threads where that is faster (default 1). "
                  "Results do not change")
      ->check(CLI::Range(1, 128).description(""))
      ->type_name("N");
}

}  // namespace kinegraph::cli
