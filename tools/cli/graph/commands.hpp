// The commands that describe graphs and node types. Each returns the exit status.
#pragma once

#include <string>
#include <vector>

namespace kinegraph::cli {

struct CheckArguments {
  std::string graph;
  std::vector<std::string> sets;
  bool dot = false;
};

int check_command(const CheckArguments& arguments);
/// `plugins` are files or folders to look in beside the usual ones.
int nodes_command(const std::string& type, const std::vector<std::string>& plugins, bool markdown);
int schema_command(const std::vector<std::string>& plugins);

}  // namespace kinegraph::cli
