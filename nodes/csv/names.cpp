#include "nodes/csv/names.hpp"

#include <algorithm>
#include <string>

#include "nodes/csv/columns.hpp"
#include "nodes/csv/number.hpp"
#include "nodes/csv/records.hpp"
#include "nodes/csv/timestamp.hpp"

namespace kinegraph::csv {

Cells rejoin_units(const Cells& words) {
  Cells names;
  bool open = false;
  for (const std::string& word : words) {
    if (!names.empty() && (open || word.starts_with('(') || word.starts_with('['))) {
      names.back().append(" ").append(word);
    } else {
      names.push_back(word);
    }
    if (const std::size_t last = word.find_last_of("([])"); last != std::string::npos) {
      open = word[last] == '(' || word[last] == '[';
    }
  }
  return names;
}

Cells split_comment(std::string_view text, char separator) {
  const std::string_view marks = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  Cells cells;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find_first_of(marks, start), text.size());
    std::string_view cell = trim(text.substr(start, end - start));
    if (cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"')) {
      cell = cell.substr(1, cell.size() - 2);
    }
    if (separator != ' ' || !cell.empty()) {
      cells.emplace_back(cell);
    }
    start = end + 1;
  }
  return separator == ' ' ? rejoin_units(cells) : cells;
}

Cells split_aligned(std::string_view text) {
  Cells names;
  while (!text.empty()) {
    const std::size_t end = std::min({text.find("  "), text.find('\t'), text.size()});
    names.emplace_back(trim(text.substr(0, end)));
    text = trim(text.substr(end));
  }
  return names;
}

bool plainly_names(const Cells& upper, const Cells& lower) {
  const Cells& last = lower.empty() ? upper : lower;
  const auto any = [&](auto fits) { return std::any_of(last.begin(), last.end(), fits); };
  if (any([](const std::string& cell) {
        return !Label(cell).unit.empty() || time_unit_named(fold(cell)) != 0;
      })) {
    return true;
  }
  if (any(starts_like_number)) {
    return false;
  }
  // Sub-names stand under a name that spans columns, or is repeated.
  for (std::size_t i = 1; i < lower.size() && !upper.empty(); ++i) {
    if (!lower[i].empty() && (i >= upper.size() || upper[i].empty() || upper[i] == upper[i - 1])) {
      return true;
    }
  }
  return lower.empty() || lower[0].empty();
}

}  // namespace kinegraph::csv
