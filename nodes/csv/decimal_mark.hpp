// Makes sure that a file's numbers can be read in only one way.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nodes/csv/layout.hpp"
#include "nodes/csv/number.hpp"

namespace kinegraph::csv {

/// A column has one decimal mark, and some number must show that it does not group thousands: one
/// in that column, or one elsewhere if no column shows the other mark.
class DecimalMarkCheck {
 public:
  explicit DecimalMarkCheck(const Layout& layout)
      : layout_(layout), columns_(layout.columns.all.size()) {}

  /// Throws Error if the number's mark is not that of the numbers above it.
  void add(const Number& number, std::string_view cell, std::size_t column, std::uint64_t line);
  /// Throws Error if a column is still in doubt.
  void finish() const;

 private:
  struct Seen {
    char mark = 0;
    bool proven = false;
    std::string first_cell;  // with a mark
    std::uint64_t first_line = 0;
  };

  const Layout& layout_;
  std::vector<Seen> columns_;
};

}  // namespace kinegraph::csv
