// Reads a whole file with the CSV reader, outside any graph.
#pragma once

#include <doctest/doctest.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "nodes/csv/table.hpp"
#include "tests/support/files.hpp"

namespace csvtest {

using kinegraph::csv::Options;
using Times = std::vector<std::int64_t>;
using Values = std::vector<double>;

struct Read {
  Times times;    // of the complete rows
  Values values;  // row by row
  std::size_t missing = 0;
};

inline Read read_path(const Options& options) {
  const auto layout = kinegraph::csv::find_layout(options);
  kinegraph::csv::TableReader reader(layout);
  Read result;
  while (const auto row = reader.next()) {
    if (row->complete) {
      result.times.push_back(row->time);
      result.values.insert(result.values.end(), reader.values().begin(), reader.values().end());
    } else {
      ++result.missing;
    }
  }
  return result;
}

inline Read read(std::string_view bytes, Options options = {}) {
  const kgtest::TempDir folder;
  options.path = folder.write("log.csv", bytes);
  return read_path(options);
}

/// The error from the file's name on, or "accepted".
inline std::string refusal(std::string_view bytes, const Options& options = {}) {
  try {
    read(bytes, options);
  } catch (const kinegraph::csv::Error& error) {
    const std::string text = error.what();
    return text.substr(text.find("log.csv"));
  }
  return "accepted";
}

inline void check_refused(std::string_view bytes, std::string_view start,
                          const Options& options = {}) {
  CHECK(refusal(bytes, options).substr(0, start.size()) == start);
}

/// Each file must give 1.5 at 0 s and -2 at 0.25 s.
inline void check_two_rows(const std::vector<std::string>& files, const Options& options = {}) {
  for (const std::string& file : files) {
    INFO(file.substr(0, 200));
    Read result;
    CHECK_NOTHROW(result = read(file, options));
    CHECK(result.times == Times{0, 250'000'000});
    CHECK(result.values == Values{1.5, -2});
  }
}

inline std::string repeat(std::string_view text, std::size_t count) {
  std::string result;
  for (std::size_t i = 0; i < count; ++i) {
    result += text;
  }
  return result;
}

}  // namespace csvtest
