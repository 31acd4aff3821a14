// Loads and runs a graph inside the test's own process, with the stock and test plugins.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace kgtest {

struct RunOptions {
  double seconds = 0;               // as --for; 0 leaves it to the graph
  std::vector<std::string> sets{};  // as --set
  std::uint64_t seed = 0;
  int threads = 1;
  bool realtime = false;
  bool arm = false;
};

/// Every sample of one column of the graph's outputs.
struct Trace {
  std::vector<double> values;
  std::vector<std::int64_t> published;  // ns
  std::vector<std::int64_t> measured;   // ns
  std::string unit;
};

struct CheckOutcome {
  std::string name;
  double value = 0;
  bool passed = false;
};

struct Outcome {
  int status = 0;        // as the command's exit status
  std::string messages;  // errors, warnings, trips and faults, as standard error would show them
  std::uint64_t hash = 0;
  std::map<std::string, Trace> columns;         // named as in --csv: "x", "x.0", "x.field"
  std::map<std::string, std::uint64_t> counts;  // those above 0, such as "stick.rows_skipped"
  std::vector<CheckOutcome> checks;
  std::uint64_t overruns = 0;
  std::uint64_t parallel_levels = 0;

  /// Throws, with the messages, if there is no such column.
  const Trace& trace(const std::string& column) const;
  const std::vector<double>& operator[](const std::string& column) const {
    return trace(column).values;
  }
  bool says(std::string_view text) const { return messages.find(text) != std::string::npos; }
};

Outcome run_file(const std::string& path, const RunOptions& options = {});

/// Runs this text as "graph.json" in a folder of its own.
Outcome run_graph(std::string_view json, const RunOptions& options = {});

}  // namespace kgtest
