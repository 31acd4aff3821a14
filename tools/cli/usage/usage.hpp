// The command line's declarations as plain data, and what is written from them.
#pragma once

#include <string>
#include <vector>

namespace kinegraph::cli {

struct OptionUsage {
  std::vector<std::string> names;  // with their dashes; none for a positional argument
  std::string value;               // "FILE.svg"; empty for a flag
  std::string help;
  std::string group;
  bool required = false;
  bool repeats = false;
};

struct CommandUsage {
  std::string name;
  std::string help;
  std::string footer;
  std::vector<OptionUsage> options;
  std::vector<CommandUsage> commands;
};

std::string bash_completion(const CommandUsage& program);
std::string zsh_completion(const CommandUsage& program);
std::string fish_completion(const CommandUsage& program);

/// In roff.
std::string man_page(const CommandUsage& program, const std::string& version);

}  // namespace kinegraph::cli
