#include "nodes/csv/decimal_mark.hpp"

#include <fmt/core.h>

#include <set>

#include "nodes/csv/error.hpp"

namespace kinegraph::csv {

void DecimalMarkCheck::add(const Number& number, std::string_view cell, std::size_t column,
                           std::uint64_t line) {
  if (number.mark == 0) {
    return;
  }
  Seen& seen = columns_[column];
  if (seen.mark == 0) {
    seen = {number.mark, false, std::string(cell), line};
  } else if (number.mark != seen.mark) {
    throw Error(layout_.file.path, line,
                fmt::format("{} has another decimal mark than {} on line {}; if one of the marks "
                            R"(groups thousands, set "decimal" to the other)",
                            quote(cell), quote(seen.first_cell), seen.first_line));
  }
  seen.proven = seen.proven || !number.ambiguous;
}

void DecimalMarkCheck::finish() const {
  std::set<char> proven;
  for (const Seen& seen : columns_) {
    if (seen.proven) {
      proven.insert(seen.mark);
    }
  }
  if (proven.empty()) {
    proven.insert(layout_.trusted_mark);
  }
  for (const Seen& seen : columns_) {
    if (seen.mark != 0 && !seen.proven && proven != std::set{seen.mark}) {
      throw Error(layout_.file.path, seen.first_line,
                  fmt::format("{} is ambiguous: its mark may be decimal or group thousands; set "
                              R"("decimal" to "." or ",")",
                              quote(seen.first_cell)));
    }
  }
}

}  // namespace kinegraph::csv
