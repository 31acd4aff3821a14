#include "nodes/csv/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cwctype>
#include <numeric>

#include "nodes/csv/records.hpp"
#include "nodes/csv/timestamp.hpp"
#include "runtime/text/decode.hpp"

namespace kinegraph::csv {
namespace {

using Indices = std::vector<std::size_t>;

/// For the letters of two bytes in UTF-8, which take in Latin, Greek and Cyrillic.
std::string lower_two_bytes(std::string_view letter) {
  static auto* const unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  std::wint_t code = (letter[0] & 0x1F) << 6 | (letter[1] & 0x3F);
  code = unicode != nullptr ? towlower_l(code, unicode) : code;
  if (code < 0x80 || code >= 0x800) {
    return std::string(letter);
  }
  return {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
}

/// "t_us" is "t" in 1000 ns. A name with no such ending comes back whole, with 0.
std::pair<std::string_view, std::int64_t> split_time_unit(std::string_view folded) {
  const Label label(folded);
  if (!label.unit.empty()) {
    return {label.name, time_unit_named(label.unit)};
  }
  for (const std::string_view stem : {"timestamp", "time"}) {
    // "TimeUS", but not "times".
    if (folded.starts_with(stem) && folded.size() >= stem.size() + 2) {
      if (const std::int64_t unit = time_unit_named(folded.substr(stem.size())); unit != 0) {
        return {stem, unit};
      }
    }
  }
  const std::size_t cut = folded.find_last_of("_ /.-");
  const std::int64_t unit =
      cut == std::string_view::npos ? 0 : time_unit_named(folded.substr(cut + 1));
  return {unit != 0 ? trim(folded.substr(0, cut)) : folded, unit};
}

/// "Ms" of "elapsedMs". Empty if no capital follows a small letter.
std::string_view last_camel_word(std::string_view name) {
  for (std::size_t i = name.size(); i-- > 1;) {
    if (name[i] >= 'A' && name[i] <= 'Z' && name[i - 1] >= 'a' && name[i - 1] <= 'z') {
      return name.substr(i);
    }
  }
  return {};
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  Indices row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

template <class Predicate>
Indices columns_where(const Columns& columns, Predicate fits) {
  Indices found;
  for (std::size_t i = 0; i < columns.all.size(); ++i) {
    if (std::any_of(columns.all[i].names.begin(), columns.all[i].names.end(), fits)) {
      found.push_back(i);
    }
  }
  return found;
}

/// The closest kind of match wins, so "x" and "X", or "x" and "x (raw)", can be told apart.
Indices columns_called(const Columns& columns, std::string_view wanted) {
  const std::string folded = fold(wanted);
  Indices found = columns_where(columns, [&](const auto& name) { return name == wanted; });
  if (found.empty()) {
    found = columns_where(columns, [&](const auto& name) { return fold(name) == folded; });
  }
  if (found.empty()) {
    found =
        columns_where(columns, [&](const auto& name) { return fold(Label(name).name) == folded; });
  }
  if (found.empty() && !columns.all.empty() && !columns.all[0].names.empty()) {
    const std::string& first = columns.all[0].names[0];
    const std::string bare = fold(without_comment_mark(wanted));
    if (fold(first) == bare || fold(Label(first).name) == bare) {
      found = {0};
    }
  }
  return found;
}

std::string list_columns(const Columns& columns, const Indices& indices) {
  constexpr std::size_t most_listed = 40;
  std::string list;
  for (std::size_t i = 0; i < std::min(indices.size(), most_listed); ++i) {
    list += fmt::format("{}{} {}", i == 0 ? "" : ", ", indices[i],
                        quote(columns.all[indices[i]].names[0]));
  }
  return indices.size() > most_listed
             ? fmt::format("{} and {} more", list, indices.size() - most_listed)
             : list;
}

std::string what_there_is(const Columns& columns) {
  if (!columns.named) {
    return fmt::format("the file has no header that fits its rows, so give a number from 0 to {}",
                       columns.all.size() - 1);
  }
  return "the columns are " +
         list_columns(columns, columns_where(columns, [](const auto&) { return true; }));
}

std::string suggest(const Columns& columns, std::string_view wanted) {
  constexpr std::size_t compared = 64;  // bytes; bounds the work
  const std::string folded = fold(wanted.substr(0, compared));
  std::string nearest;
  std::size_t least = SIZE_MAX;
  for (const Column& column : columns.all) {
    for (const std::string_view name : column.names) {
      const std::size_t distance =
          std::min(edit_distance(folded, fold(name.substr(0, compared))),
                   edit_distance(folded, fold(Label(name).name.substr(0, compared))));
      if (distance < least) {
        least = distance;
        nearest = column.names[0];
      }
    }
  }
  if (text::valid_utf8_length(nearest) < nearest.size()) {
    return fmt::format(" ({} is not UTF-8: give its number, or save the file as UTF-8)",
                       quote(nearest));
  }
  return nearest.empty() ? "" : fmt::format(" (did you mean {}?)", quote(nearest));
}

}  // namespace

std::string fold(std::string_view name) {
  std::string folded;
  for (name = trim(name); !name.empty();) {
    const char c = name[0];
    const bool two_bytes = (c & 0xE0) == 0xC0 && text::valid_utf8_length(name.substr(0, 2)) == 2;
    const std::string_view letter = name.substr(0, two_bytes ? 2 : 1);
    if (trim(letter).empty()) {
      folded += folded.ends_with(' ') ? "" : " ";
    } else if (two_bytes) {
      folded += lower_two_bytes(letter);
    } else {
      folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    name.remove_prefix(letter.size());
  }
  return folded;
}

std::string_view without_comment_mark(std::string_view name) {
  return name.substr(name.size() > 1 && (name[0] == '%' || name[0] == '#') ? 1 : 0);
}

Label::Label(std::string_view text) : name(text) {
  if (text.ends_with(')') || text.ends_with(']')) {
    const std::size_t open = text.find(text.back() == ')' ? '(' : '[');
    if (open != std::string_view::npos) {
      name = trim(text.substr(0, open));
      unit = trim(text.substr(open + 1, text.size() - open - 2));
    }
  }
}

bool is_time_name(std::string_view name) {
  const std::string folded = fold(name);
  const std::string_view stem = split_time_unit(folded).first;
  return stem == "t" || stem == "time" || stem == "timestamp" || stem == "stamp" ||
         stem == "datetime";
}

std::int64_t Column::time_unit() const {
  for (const std::string& name : names) {
    const std::string folded = fold(name);
    if (const std::int64_t unit = split_time_unit(folded).second; unit != 0) {
      return unit;
    }
    if (const std::int64_t unit = time_unit_named(fold(last_camel_word(name))); unit != 0) {
      return unit;
    }
  }
  return names.empty() ? 0 : time_unit_named(fold(names[0]));
}

std::size_t Columns::find(const ColumnKey& key, Blame blame) const {
  std::size_t index = 0;
  if (const auto* text = std::get_if<std::string>(&key)) {
    const std::string_view name = trim(*text);
    const Indices found = columns_called(*this, name);
    if (found.size() == 1) {
      return found[0];
    }
    if (found.size() > 1) {
      throw Error(path, line,
                  fmt::format("{} is ambiguous: it fits the columns {}; give a whole name or a "
                              "number",
                              quote(name), list_columns(*this, found)),
                  blame);
    }
    const auto [stop, error] = std::from_chars(name.data(), name.data() + name.size(), index);
    if (error != std::errc() || stop != name.data() + name.size()) {
      throw Error(path, line,
                  fmt::format("there is no column {}{}; {}", quote(name), suggest(*this, name),
                              what_there_is(*this)),
                  blame);
    }
  } else {
    index = std::get<std::size_t>(key);
  }
  if (index >= all.size()) {
    throw Error(
        path, line,
        fmt::format("there is no column {}, counted from 0; {}", index, what_there_is(*this)),
        blame);
  }
  return index;
}

std::size_t Columns::find_time() const {
  if (!named) {
    return 0;
  }
  const Indices found = columns_where(*this, is_time_name);
  if (found.size() != 1) {
    throw Error(
        path, line,
        R"(it is not clear which column is the time, so set "time"; )" + what_there_is(*this),
        Blame::time);
  }
  return found[0];
}

std::string Columns::describe(std::size_t index) const {
  const auto& names = all[index].names;
  return "column " + (names.empty() ? std::to_string(index) : quote(names[0]));
}

}  // namespace kinegraph::csv
