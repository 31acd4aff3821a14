#include "nodes/csv/number.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace kinegraph::csv {
namespace {

char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

std::size_t count_digits(std::string_view text) {
  return std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
}

bool could_lead_groups(std::string_view digits) {
  return !digits.empty() && digits.size() <= 3 && digits[0] != '0';
}

/// Reads the whole of a number in C's spelling.
Number read_plain(std::string_view text) {
  Number number;
  number.plain = text;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number.value);
  if (stop != end || error == std::errc::invalid_argument) {
    return number;
  }
  if (error == std::errc::result_out_of_range) {
    const std::size_t exponent = text.find_first_of("eE");
    const bool tiny = exponent != std::string_view::npos && text[exponent + 1] == '-';
    number.kind = tiny ? Number::Kind::finite : Number::Kind::infinite;
  } else if (std::isnan(number.value)) {
    number.kind = Number::Kind::missing;
  } else {
    number.kind = std::isinf(number.value) ? Number::Kind::infinite : Number::Kind::finite;
  }
  return number;
}

char implied_mark(std::string_view cell) {
  const std::size_t last = cell.find_last_of(".,");
  if (last == std::string_view::npos) {
    return 0;
  }
  return cell.find(cell[last]) == last ? cell[last] : other_mark(cell[last]);
}

/// Rewrites a number in C's spelling. What is no number comes out as no number.
void respell(std::string_view cell, char mark, std::string& plain) {
  constexpr std::string_view typographic_minus = "\u2212";
  plain.clear();
  if (cell.starts_with('-') || cell.starts_with(typographic_minus)) {
    plain += '-';
    cell.remove_prefix(cell[0] == '-' ? 1 : typographic_minus.size());
  } else if (cell.starts_with('+') && !cell.starts_with("+-")) {
    cell.remove_prefix(1);
  }
  const std::string_view lead = cell.substr(0, count_digits(cell));
  plain += lead;
  cell.remove_prefix(lead.size());
  if (could_lead_groups(lead) && !cell.starts_with(mark)) {
    for (const std::string_view gap : {".", ",", " ", "'", "\u00A0", "\u202F", "\u2019"}) {
      while (gap[0] != mark && cell.starts_with(gap) &&
             count_digits(cell.substr(gap.size())) == 3) {
        plain += cell.substr(gap.size(), 3);
        cell.remove_prefix(gap.size() + 3);
      }
    }
  }
  for (const char c : cell) {
    plain += mark == ',' && (c == ',' || c == '.') ? other_mark(c) : c;
  }
}

bool could_be_thousands(std::string_view cell, char mark) {
  if (cell.size() < 5 || cell[cell.size() - 4] != mark) {
    return false;
  }
  const std::string_view whole = cell.substr(0, cell.size() - 4);
  const std::string_view digits =
      whole.substr(std::find_if(whole.begin(), whole.end(), is_digit) - whole.begin());
  return could_lead_groups(digits) && count_digits(digits) == digits.size() &&
         count_digits(cell.substr(cell.size() - 3)) == 3;
}

}  // namespace

bool starts_like_number(std::string_view text) {
  const std::size_t first = text.find_first_not_of("\"+-.");
  return first != std::string_view::npos && is_digit(text[first]);
}

std::optional<Number> parse_word(std::string_view cell) {
  const auto is = [&](std::string_view word) {
    return std::equal(cell.begin(), cell.end(), word.begin(), word.end(), [](char c, char lower) {
      return (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) == lower;
    });
  };
  Number number;
  if (is("true") || is("false")) {
    number.kind = Number::Kind::finite;
    number.value = is("true") ? 1 : 0;
    return number;
  }
  if (is("na") || is("n/a") || is("#n/a") || is("null")) {
    number.kind = Number::Kind::missing;
    return number;
  }
  return std::nullopt;
}

Number parse_number(std::string_view cell, char decimal, std::string& scratch) {
  Number number;
  if (cell.empty()) {
    number.kind = Number::Kind::missing;
    return number;
  }
  if (decimal != ',') {
    number = read_plain(cell);
    number.mark = cell.find('.') != std::string_view::npos ? '.' : '\0';
  }
  if (number.kind == Number::Kind::junk) {
    const char mark = decimal != 0 ? decimal : implied_mark(cell);
    respell(cell, mark, scratch);
    number = read_plain(scratch);
    number.mark = mark;
  }
  number.ambiguous = could_be_thousands(cell, number.mark);
  return number;
}

}  // namespace kinegraph::csv
