#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "tools/cli/usage/usage.hpp"

namespace kinegraph::cli {
namespace {

/// One line that roff shows as it is.
std::string roff(std::string_view text) {
  std::string line = text.starts_with('.') ? R"(\&)" : "";
  for (const char c : text) {
    constexpr std::array<const char*, 7> escapes{R"(\e)",   R"(\-)",   R"(\(aq)", R"(\(ga)",
                                                 R"(\(ti)", R"(\(ha)", " "};
    const std::size_t special = std::string_view("\\-'`~^\n").find(c);
    line += special != std::string_view::npos ? escapes.at(special) : std::string{c};
  }
  return line;
}

/// Indented lines are examples, and stay as they are.
std::string roff_footer(const std::string& footer) {
  std::string text = footer.empty() ? "" : ".PP\n";
  std::istringstream lines(footer);
  for (std::string line; std::getline(lines, line);) {
    text += line.empty()            ? ".PP\n"
            : line.starts_with(' ') ? fmt::format(".EX\n{}\n.EE\n", roff(line))
                                    : roff(line) + '\n';
  }
  return text;
}

std::string roff_options(const CommandUsage& command) {
  std::vector<std::string> groups;
  for (const OptionUsage& option : command.options) {
    if (std::count(groups.begin(), groups.end(), option.group) == 0) {
      groups.push_back(option.group);
    }
  }
  std::string text;
  for (const std::string& group : groups) {
    text += group == groups.front() ? "" : fmt::format(".PP\n{}:\n", roff(group));
    for (const OptionUsage& option : command.options) {
      const std::string names = fmt::format("{}", fmt::join(option.names, ", "));
      if (option.group == group && (names != "-h, --help" || !command.commands.empty())) {
        text += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}\n", roff(names),
                            names.empty() || option.value.empty() ? "" : " ", roff(option.value),
                            roff(option.help));
      }
    }
  }
  return text;
}

std::string roff_command(const CommandUsage& command) {
  std::string arguments;
  for (const OptionUsage& option : command.options) {
    if (option.names.empty()) {
      const std::string word = roff(option.value) + (option.repeats ? "..." : "");
      arguments += option.required ? ' ' + word : " [" + word + ']';
    }
  }
  return fmt::format(".SS kinegraph {}{}\n{}.\n{}{}", roff(command.name), arguments,
                     roff(command.help), roff_options(command), roff_footer(command.footer));
}

}  // namespace

std::string man_page(const CommandUsage& program, const std::string& version) {
  std::string commands;
  for (const CommandUsage& command : program.commands) {
    commands += roff_command(command);
  }
  return fmt::format(R"roff(.TH KINEGRAPH 1 "" "kinegraph {}" "User Commands"
.nh
.ad l
.SH NAME
kinegraph \- a runtime for robot control
.SH SYNOPSIS
\fBkinegraph\fR \fICOMMAND\fR [\fIOPTION\fR]... [\fIARGUMENT\fR]...
.SH DESCRIPTION
{}
{}.SH OPTIONS
{}.SH COMMANDS
{}.SH FILES
These are in the folder above the program's, such as /usr.
.TP
.I share/doc/kinegraph/README.md
The manual's first page.
.TP
.I share/kinegraph/graphs
The robots and examples.
.TP
.I share/kinegraph/kinegraph.schema.json
The JSON Schema of graph files.
.TP
.I lib/kinegraph
The plugins.
)roff",
                     version, roff(program.help), roff_footer(program.footer),
                     roff_options(program), commands);
}

}  // namespace kinegraph::cli
