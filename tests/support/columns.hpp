// A CSV file that a run has written.
#pragma once

#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace kgtest {

using Columns = std::map<std::string, std::vector<double>>;

inline std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) {
    parts.push_back(part);
  }
  return parts;
}

inline Columns columns_of(const std::string& csv, double empty_cell = 0) {
  const std::vector<std::string> rows = split(csv, '\n');
  const std::vector<std::string> names = split(rows.at(0), ',');
  Columns columns;
  for (const std::string& name : names) {
    columns[name] = {};
  }
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const std::vector<std::string> cells = split(rows[row], ',');
    for (std::size_t i = 0; i < names.size(); ++i) {
      const bool empty = i >= cells.size() || cells[i].empty();
      columns[names[i]].push_back(empty ? empty_cell : std::strtod(cells[i].c_str(), nullptr));
    }
  }
  return columns;
}

}  // namespace kgtest
