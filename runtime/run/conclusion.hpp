// What a run that is over comes to, and what is said of it.
#pragma once

#include "runtime/run/run.hpp"

namespace kinegraph {

/// Fills in the checks, counts, costs and status. The report has its ending and time already.
void conclude(RunReport& report, const Model& model, const Instance& instance, const Judge& judge);

/// The lines for the user: what was lost, and the fault.
std::vector<std::string> last_words(const RunReport& report, std::uint64_t dropped_rows);

}  // namespace kinegraph
