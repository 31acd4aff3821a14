// The names of a file's columns, and how a user's words are matched with them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nodes/csv/error.hpp"
#include "nodes/csv/options.hpp"

namespace kinegraph::csv {

/// In lower case, with one space between words.
std::string fold(std::string_view name);

/// "%time" is "time": the mark of a commented header may touch its first name.
std::string_view without_comment_mark(std::string_view name);

/// "Gyro X (deg/s)" is the name "Gyro X" and the unit "deg/s". Square brackets do as well.
struct Label {
  std::string_view name;
  std::string_view unit;

  explicit Label(std::string_view text);
};

/// Whether it is one that time columns commonly have, such as "t", "Time (s)" or "timestamp_us".
bool is_time_name(std::string_view name);

struct Column {
  /// The whole name first; then, under a header of two lines, each line's part. None if unnamed.
  std::vector<std::string> names;

  /// In ns, if a name states one, as "t_us", "timeMs" and "time (ms)" do. Else 0.
  std::int64_t time_unit() const;
};

struct Columns {
  std::vector<Column> all;
  std::string path;
  std::uint64_t line = 0;  // of the header, or else of the first row
  bool named = false;

  /// These throw Error unless exactly one column fits.
  std::size_t find(const ColumnKey& key, Blame blame) const;
  std::size_t find_time() const;

  /// For messages: `column "gx"`, or `column 3`.
  std::string describe(std::size_t index) const;
};

}  // namespace kinegraph::csv
