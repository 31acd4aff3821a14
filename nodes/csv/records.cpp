#include "nodes/csv/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "nodes/csv/error.hpp"
#include "nodes/csv/number.hpp"

namespace kinegraph::csv {
namespace {

// After the plain ones: DOS's end of file; the no-break, narrow, zero-width and ideographic spaces;
// and the byte-order mark, which joining files leaves in the middle.
constexpr std::array<std::string_view, 10> blanks{" ",      "\t",     "\n",     "\f",     "\x1A",
                                                  "\u00A0", "\u202F", "\u200B", "\u3000", "\uFEFF"};

bool is_visible_ascii(char c) { return c > ' ' && c <= '~'; }
bool is_gap(char c) { return c == ' ' || c == '\t'; }

std::optional<std::string_view> comment_in(std::string_view line) {
  if (!line.starts_with('#') && !line.starts_with('%') && !line.starts_with("//")) {
    return std::nullopt;
  }
  // A spreadsheet's error in a first cell must not hide its row.
  for (const char* error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(error)) {
      return std::nullopt;
    }
  }
  return trim(line.substr(std::min(line.find_first_not_of(line[0]), line.size())));
}

/// Not "#3" or "#N/A", which may be cells.
bool begins_with_lone_hash(std::string_view text) {
  return text.starts_with('#') && (text.size() == 1 || is_gap(text[1]));
}

/// Whether `text` begins like "2024-05-01 12:", whose space parts no cells.
bool begins_with_date_and_hour(std::string_view text) {
  return text.size() > 13 && text[13] == ':' && text[10] == ' ' && text[4] == text[7] &&
         (text[4] == '-' || text[4] == '/');
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && !(is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view blank : blanks) {
      text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
      text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
    }
    if (text.size() == before) {
      break;
    }
  }
  return text;
}

const Record* RecordReader::next() {
  while (const auto line = lines_.next()) {
    record_.line = lines_.number();
    record_.cells.clear();
    record_.comment = {};
    const std::string_view trimmed = trim(*line);
    std::optional<std::string_view> comment = comment_in(trimmed);
    record_.text = trimmed;
    if (!comment) {
      may_end_in_remark_ =
          trimmed.find('#') != std::string_view::npos && starts_like_number(trimmed);
      const std::string_view cells = separator_ == ' ' ? trimmed : *line;
      if (cells.find('"') == std::string_view::npos) {
        split_plain(cells);
      } else {
        split_quoted(cells);
      }
      check_width(record_.cells.size() + (record_.cells.back().empty() ? 0 : 1));
      if (std::any_of(record_.cells.begin() + 1, record_.cells.end(),
                      [](std::string_view cell) { return !cell.empty(); })) {
        return &record_;
      }
      comment = comment_in(record_.cells[0]);  // as a spreadsheet saves one, in quotes
      if (!comment && !record_.cells[0].empty()) {
        return &record_;
      }
    }
    if (comment && !comment->empty()) {
      record_.cells.clear();
      record_.comment = *comment;
      return &record_;
    }
  }
  return nullptr;
}

void RecordReader::skip_to(std::uint64_t line) {
  while (lines_.number() + 1 < line && lines_.next()) {
  }
}

void RecordReader::split_plain(std::string_view line) {
  do {
    record_.cells.push_back(trim(take_plain(line)));
    check_width(record_.cells.size());
  } while (take_separator(line));
}

void RecordReader::split_quoted(std::string_view line) {
  unquoted_.clear();
  ends_.clear();
  do {
    while (!line.empty() && is_gap(line[0]) && line[0] != separator_) {
      line.remove_prefix(1);
    }
    if (line.starts_with('"')) {
      take_quoted(line);
    } else {
      unquoted_ += take_plain(line);
    }
    ends_.push_back(unquoted_.size());
    check_width(ends_.size());
  } while (take_separator(line));

  std::size_t start = 0;
  for (const std::size_t end : ends_) {
    record_.cells.push_back(trim(std::string_view(unquoted_).substr(start, end - start)));
    start = end;
  }
}

std::string_view RecordReader::take_plain(std::string_view& rest) const {
  std::size_t length = 0;
  if (separator_ == ' ') {
    const std::size_t from = begins_with_date_and_hour(rest) ? 11 : 0;
    length = std::find_if(rest.begin() + from, rest.end(), is_gap) - rest.begin();
  } else {
    length = std::min(rest.find(separator_), rest.size());
  }
  const std::string_view cell = rest.substr(0, length);
  rest.remove_prefix(length);
  if (may_end_in_remark_ && separator_ != ' ') {
    if (const std::size_t remark = remark_in(cell, rest); remark != std::string_view::npos) {
      rest = {};
      return cell.substr(0, remark);
    }
  }
  return cell;
}

std::size_t RecordReader::remark_in(std::string_view cell, std::string_view rest) const {
  const std::size_t hash = cell.find('#');
  if (hash == std::string_view::npos) {
    return hash;
  }
  // After words, as in "run #3", it is part of the cell.
  const std::string_view before = trim(cell.substr(0, hash));
  std::string scratch;
  const bool begins =
      before.empty()
          ? rest.empty() && begins_with_lone_hash(cell.substr(hash))
          : is_gap(cell[hash - 1]) &&
                (parse_number(before, 0, scratch).kind != Number::Kind::junk || parse_word(before));
  return begins ? hash : std::string_view::npos;
}

void RecordReader::take_quoted(std::string_view& rest) {
  const std::uint64_t first_line = lines_.number();
  rest.remove_prefix(1);
  while (true) {
    const std::size_t mark = rest.find('"');
    unquoted_ += rest.substr(0, mark);
    if (unquoted_.size() > longest_row) {
      fail(fmt::format("a quote is not closed within the limit of {} MiB", longest_row >> 20));
    }
    if (mark == std::string_view::npos) {
      const auto line = lines_.next();
      if (!line) {
        fail("a quote opens here and is never closed");
      }
      unquoted_ += '\n';
      record_.text = {};
      rest = *line;
      continue;
    }
    rest.remove_prefix(mark + 1);
    if (!rest.starts_with('"')) {
      break;
    }
    unquoted_ += '"';
    rest.remove_prefix(1);
  }
  if (const std::string_view tail = trim(take_plain(rest)); !tail.empty()) {
    // Two stray quotes would otherwise swallow the rows between them.
    if (lines_.number() != first_line) {
      fail(fmt::format("a quote opens here and ends in the middle of a cell on line {}",
                       lines_.number()));
    }
    unquoted_.append(1, '"').append(tail);
  }
}

bool RecordReader::take_separator(std::string_view& rest) const {
  if (rest.empty()) {
    return false;
  }
  do {
    rest.remove_prefix(1);
  } while (separator_ == ' ' && !rest.empty() && is_gap(rest[0]));
  return !(separator_ == ' ' && may_end_in_remark_ && begins_with_lone_hash(rest));
}

void RecordReader::check_width(std::size_t cells) const {
  if (cells > most_columns + 1) {  // a trailing separator makes one more
    fail(fmt::format("the row has more than the limit of {} columns", most_columns));
  }
}

void RecordReader::fail(std::string_view cause) const {
  throw Error(lines_.version().path, record_.line, cause);
}

}  // namespace kinegraph::csv
