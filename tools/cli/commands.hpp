// The commands of `kinegraph`, and their arguments. Each returns the exit status.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace kinegraph::cli {

struct RunArguments {
  std::string graph;
  std::vector<std::string> sets;
  std::optional<std::string> length;
  std::string seed = "0";
  int threads = 1;
  std::optional<std::string> csv;
  std::optional<std::string> plot;
  bool json = false;
  bool arm = false;
  bool count_allocations = false;
  bool realtime = false;
  std::optional<std::string> spin;
  int priority = 80;
  std::optional<int> cpu;
  bool no_lock = false;
};

struct CheckArguments {
  std::string graph;
  std::vector<std::string> sets;
  bool dot = false;
};

int run_command(const RunArguments& arguments);
int check_command(const CheckArguments& arguments);
/// `plugins` are files or folders to look in beside the usual ones.
int nodes_command(const std::string& type, const std::vector<std::string>& plugins);
int schema_command(const std::vector<std::string>& plugins);

}  // namespace kinegraph::cli
