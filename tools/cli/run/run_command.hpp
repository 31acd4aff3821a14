// `kinegraph run` and `kinegraph rehearse`.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/cli/inspect/commands.hpp"

namespace kinegraph {
struct Model;
}

namespace kinegraph::cli {

struct RunArguments {
  std::string graph;
  std::vector<std::string> sets;
  std::optional<std::string> length;
  std::string seed = "0";
  int threads = 1;
  std::optional<std::string> csv;
  std::optional<std::string> plot;
  std::optional<std::string> record;
  std::vector<std::string> record_signals;
  std::optional<std::string> snapshot_every;
  std::optional<double> record_buffer;  // MiB
  bool overwrite = false;
  bool json = false;
  bool arm = false;
  bool count_allocations = false;
  bool realtime = false;
  std::optional<std::string> spin;
  std::optional<std::string> hang_after;
  int priority = 80;
  std::optional<int> cpu;
  bool no_lock = false;
  std::optional<std::string> host;
  std::optional<std::string> interface;
  std::vector<std::string> peers;
  std::optional<std::uint32_t> domain;
  std::optional<std::string> wait;
  ViewingArguments viewing;
};

struct RehearseArguments {
  RunArguments run;  // of the hardware graph, or its folder
  std::optional<std::string> rig;
  std::vector<std::string> rig_sets;
  std::optional<std::string> rig_csv;
};

/// What a rehearsal adds to a run.
struct RunHooks {
  /// Sees a model that has loaded without error, and may add some.
  std::function<void(Model&)> on_load;
  /// The run is stopped at this time, in ns, unless it ends by itself.
  std::optional<std::int64_t> stop_at;
};

int run_command(const RunArguments& arguments, const RunHooks& hooks = {});
int rehearse_command(const RehearseArguments& arguments);

}  // namespace kinegraph::cli
