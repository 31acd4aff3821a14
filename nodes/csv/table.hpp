// Reads a file's rows as times and values.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nodes/csv/decimal_mark.hpp"
#include "nodes/csv/layout.hpp"
#include "nodes/csv/records.hpp"
#include "nodes/csv/timestamp.hpp"
#include "nodes/shared/playback/rows.hpp"

namespace kinegraph::csv {

/// Its time counts from the first row; a row without one has that of the row before.
using playback::Row;

/// Throws Error at the first thing that is wrong, having checked all by the time it ends.
class TableReader {
 public:
  /// The layout must outlive it.
  explicit TableReader(const Layout& layout);

  std::optional<Row> next();
  /// Of the last row, if it is complete. In SI.
  std::span<const double> values() const { return values_; }
  std::optional<Timestamp> first_time() const { return first_; }

 private:
  void check_width(const Record& record);
  // These two return false for a missing cell.
  bool read_time(std::string_view cell);
  bool read_value(std::string_view cell, const Field& field, double& value);
  Timestamp to_timestamp(std::string_view cell, const Number& number) const;
  Number read_number(std::string_view cell, std::size_t column);
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cell, std::size_t column, std::string_view cause) const;

  const Layout& layout_;
  RecordReader records_;
  DecimalMarkCheck marks_;
  std::vector<double> values_;
  std::string scratch_;
  std::uint64_t line_ = 0;
  std::size_t previous_width_ = 0;
  std::optional<Timestamp> first_;
  Attoseconds latest_ = 0;
  std::string latest_cell_;
  std::uint64_t latest_line_ = 0;
  std::int64_t elapsed_ = 0;  // ns
};

/// A file that has been read to its end and found good.
struct Table {
  Layout layout;
  std::uint64_t rows = 0;
  std::uint64_t complete_rows = 0;
  std::optional<Timestamp> first_time{};
  std::int64_t duration = 0;  // ns
};

Table check_table(const Options& options);

}  // namespace kinegraph::csv
