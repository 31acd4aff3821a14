// The benchmarks, as docs/benchmarks.md describes them. Each throws if it cannot measure.
#pragma once

#include <string>
#include <vector>

#include "tests/bench/table.hpp"

namespace bench {

std::vector<Row> hop();
std::vector<Row> crane();
std::vector<Row> lateness();
std::vector<Row> load();

/// The peer of `load`, which runs it as `kinegraph_bench --parse FILE`, so that it starts on a
/// fresh heap as kinegraph does.
double seconds_to_parse(const std::string& path);

}  // namespace bench
