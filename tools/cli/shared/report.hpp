// What `run` prints at its end: a summary for people, or JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "runtime/run/run.hpp"

namespace kinegraph::cli {

/// The nodes that took the most time over the run, the costliest first.
std::vector<NodeCost> costliest(const RunReport& report);

std::string checks_text(const std::vector<CheckResult>& checks);
nlohmann::ordered_json checks_json(const std::vector<CheckResult>& checks);

std::string summary_text(const std::string& graph, const RunReport& report);

/// `load` is how long it took until the first instant could begin.
std::string report_json(const RunReport& report, std::uint64_t seed, Time load);

}  // namespace kinegraph::cli
