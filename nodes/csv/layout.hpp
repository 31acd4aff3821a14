// Where in a file the wanted cells are, and how they are written.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "nodes/csv/columns.hpp"
#include "nodes/csv/lines.hpp"
#include "nodes/csv/options.hpp"

namespace kinegraph::csv {

struct Field {
  std::size_t column = 0;
  double scale = 1;
  double offset = 0;
};

struct Layout {
  FileVersion file;
  char separator = 0;
  char decimal = 0;       // 0: each number shows its own
  char trusted_mark = 0;  // the decimal mark if no chosen cell proves one; 0 if that is in doubt
  Columns columns;
  std::uint64_t first_line = 0;  // of data
  std::size_t fewest_cells = 0;  // a row may leave out remarks at its end, but no number
  std::size_t time_column = 0;
  std::int64_t time_unit = 0;  // ns
  std::vector<Field> fields;
  bool fields_by_default = false;
  kg::Unit unit;
  std::vector<std::string> doubts;  // warnings of lines that were passed over
};

/// Works it out from the start of the file. Throws Error.
Layout find_layout(const Options& options);

}  // namespace kinegraph::csv
