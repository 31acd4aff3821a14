// Splits lines into cells, by RFC 4180 and the liberties that people take with it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nodes/csv/lines.hpp"

namespace kinegraph::csv {

inline constexpr std::size_t most_columns = 16384;

/// Without the spaces at either end, invisible and non-breaking ones too.
std::string_view trim(std::string_view text);

struct Record {
  std::uint64_t line = 0;               // where it begins
  std::vector<std::string_view> cells;  // trimmed and unquoted; none in a comment
  std::string_view comment;             // its text, without the mark
  std::string_view text;                // the trimmed line; empty if the record takes several
};

/// Reads records, leaving out those with nothing in them.
class RecordReader {
 public:
  /// A separator of ' ' stands for any run of spaces and tabs.
  RecordReader(const FileVersion& file, char separator) : lines_(file), separator_(separator) {}

  /// The next record, valid until the next call; null at the end of the file.
  const Record* next();
  /// Leaves out all before this line, whatever quotes it holds.
  void skip_to(std::uint64_t line);
  const LineReader& lines() const { return lines_; }

 private:
  void split_plain(std::string_view line);
  void split_quoted(std::string_view line);
  // Each takes a cell off the start of `rest`, up to its separator.
  std::string_view take_plain(std::string_view& rest) const;
  void take_quoted(std::string_view& rest);
  /// Takes the separator off `rest`. False if there is none.
  bool take_separator(std::string_view& rest) const;
  /// Where a remark such as "# start" begins in a cell that `rest` follows, or npos.
  std::size_t remark_in(std::string_view cell, std::string_view rest) const;
  void check_width(std::size_t cells) const;
  [[noreturn]] void fail(std::string_view cause) const;

  LineReader lines_;
  char separator_;
  Record record_;
  bool may_end_in_remark_ = false;  // only a row of data may: a # is common in names
  std::string unquoted_;            // the cells of a record with quotes, end to end
  std::vector<std::size_t> ends_;   // of those cells
};

}  // namespace kinegraph::csv
