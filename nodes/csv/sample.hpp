// The start of a file, held in memory to work out its separator and header.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include "nodes/csv/lines.hpp"
#include "nodes/csv/options.hpp"

namespace kinegraph::csv {

inline constexpr std::size_t sample_rows = 1000;
inline constexpr std::size_t sample_bytes = 1 << 18;

using Cells = std::vector<std::string>;

/// Whether the cell holds a number, NaN, a date or a clock time.
bool is_value(std::string_view cell);
std::size_t count_values(const Cells& cells);
/// Up to the last that is not empty.
std::size_t used_width(const Cells& cells);

/// Tells a header by the names that are asked for, and by the usual names of time.
class WantedNames {
 public:
  explicit WantedNames(const Options& options);

  bool any_given() const { return !names_.empty(); }
  /// 2 for each name asked for that the cells hold, and 1 if they hold a name of time.
  std::size_t score(const Cells& cells) const;

 private:
  std::vector<std::string> names_;  // folded
};

struct SampleRow {
  std::uint64_t line = 0;
  Cells cells;  // none in a comment
  std::string comment;
  std::string text;  // as in Record; empty in a comment
};

struct Sample {
  char separator = 0;
  std::vector<SampleRow> rows;
  std::exception_ptr error;  // what cut it short, if anything did
};

/// Split by the separator that the options or a "sep=" line give, or else by the one that fits
/// best.
Sample take_sample(const FileVersion& file, const Options& options);

}  // namespace kinegraph::csv
