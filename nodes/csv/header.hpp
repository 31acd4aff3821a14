// Tells titles, header and data apart.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "nodes/csv/columns.hpp"
#include "nodes/csv/sample.hpp"

namespace kinegraph::csv {

struct Header {
  Columns columns;
  std::size_t first_row = 0;          // the index of the sample's first row of data
  std::vector<std::string> doubts{};  // of lines above it that may be data too
};

/// Throws Error if the sample holds no data.
Header find_header(const Sample& sample, const WantedNames& wanted, const std::string& path);

}  // namespace kinegraph::csv
