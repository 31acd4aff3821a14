// What to read from a file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <kinegraph/setup.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace kinegraph::csv {

/// A column's name, or its number counted from 0.
using ColumnKey = std::variant<std::string, std::size_t>;

/// What is left empty or 0 is worked out from the file.
struct Options {
  std::string path{};
  std::optional<ColumnKey> time{};
  std::vector<ColumnKey> columns{};
  std::int64_t time_unit = 0;  // ns
  char separator = 0;          // ' ' stands for any run of spaces and tabs
  char decimal = 0;
  std::vector<double> scale{1};  // one for all columns, or one for each
  std::vector<double> offset{0};
  kg::Unit unit{};
};

}  // namespace kinegraph::csv
