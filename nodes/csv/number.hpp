// Numbers as people and programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kinegraph::csv {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether a digit comes first, after any quote, sign or point.
bool starts_like_number(std::string_view text);

struct Number {
  enum class Kind { finite, missing, infinite, junk };

  Kind kind = Kind::junk;
  double value = 0;
  std::string_view plain;  // as C spells it; it lives in the cell or in the scratch text
  char mark = 0;           // the decimal mark that it shows or implies, if any
  bool ambiguous = false;  // like 1,234: the mark could as well group thousands
};

/// With a `decimal` of 0, the cell's own last mark is the decimal one, unless it is repeated.
/// Thousands may be grouped in threes by the other mark, a space or an apostrophe.
Number parse_number(std::string_view cell, char decimal, std::string& scratch);

/// TRUE and FALSE as 1 and 0, and NA, N/A, #N/A and null as missing, in any case. These are apart
/// from parse_number since they could as well name a column.
std::optional<Number> parse_word(std::string_view cell);

}  // namespace kinegraph::csv
