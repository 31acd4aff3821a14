#include "nodes/csv/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "nodes/csv/names.hpp"
#include "nodes/csv/number.hpp"
#include "nodes/csv/records.hpp"

namespace kinegraph::csv {
namespace {

/// The leftmost column that holds a value in most rows. Only the last rows vote, since "key, value"
/// lines may come before the header.
std::optional<std::size_t> first_value_column(const Sample& sample) {
  constexpr std::size_t most_voters = 15;
  std::vector<std::size_t> votes;
  std::size_t voters = 0;
  for (auto row = sample.rows.rbegin(); row != sample.rows.rend() && voters < most_voters; ++row) {
    if (row->cells.size() < 2 || count_values(row->cells) == 0) {
      if (voters >= 2 && row->cells.size() >= 2) {
        break;
      }
      continue;
    }
    ++voters;
    votes.resize(std::max(votes.size(), row->cells.size()));
    for (std::size_t i = 0; i < row->cells.size(); ++i) {
      votes[i] += is_value(row->cells[i]) ? 1 : 0;
    }
  }
  if (voters == 0) {
    return std::nullopt;
  }
  const std::size_t most = *std::max_element(votes.begin(), votes.end());
  return std::find_if(votes.begin(), votes.end(), [&](std::size_t n) { return 2 * n >= most; }) -
         votes.begin();
}

std::size_t count_names(const Cells& cells) {
  return cells.size() - std::count(cells.begin(), cells.end(), "");
}

/// A line that underlines the header.
bool is_rule(const Cells& cells) {
  return std::all_of(cells.begin(), cells.end(), [](const std::string& cell) {
    return cell.find_first_not_of("-=+:_ ") == std::string::npos;
  });
}

/// A name in the upper line spans the empty cells to its right.
std::vector<Column> name_columns(Cells upper, Cells lower, std::size_t width) {
  upper.resize(width);
  lower.resize(width);
  std::vector<Column> columns(width);
  std::string group;
  for (std::size_t i = 0; i < width; ++i) {
    if (!upper[i].empty() || lower[i].empty()) {
      group = upper[i];
    }
    auto& names = columns[i].names;
    names = {group, lower[i]};
    std::erase(names, "");
    if (names.size() == 2) {
      names.insert(names.begin(), group + " " + lower[i]);
    }
  }
  return columns;
}

class HeaderSearch {
 public:
  HeaderSearch(const Sample& sample, const WantedNames& wanted, std::size_t value_column)
      : rows_(sample.rows), separator_(sample.separator), wanted_(wanted), key_(value_column) {}

  Header run(const std::string& path) {
    start_at(next_data(0));
    std::optional<std::size_t> found = best_header();
    // What looked like data is a title if the names that are asked for come only after it.
    if (const auto later = header_after_data(found ? wanted_.score(names_in(*found)) : 0)) {
      start_at(next_data(*later));
      found = best_header();
    }
    Header header{{std::vector<Column>(width_), path, rows_[data_].line, found.has_value()}, data_};
    if (found) {
      read_header(*found, header);
    } else {
      header.first_row = first_row_without_header();
    }
    doubt_titles(header);
    return header;
  }

 private:
  bool is_data(std::size_t row) const {
    const Cells& cells = rows_[row].cells;
    return cells.size() >= 2 && key_ < cells.size() && is_value(cells[key_]);
  }

  std::size_t next_data(std::size_t row) const {
    while (row < rows_.size() && !is_data(row)) {
      ++row;
    }
    return row;
  }

  void start_at(std::size_t row) {
    data_ = row;
    width_ = rows_[row].cells.size();
    used_ = used_width(rows_[row].cells);
  }

  bool fits_exactly(const Cells& names) const {
    return names.size() >= std::max<std::size_t>(used_, 2) && used_width(names) <= width_;
  }

  /// R's write.table has no name above its row names. It quotes those, and no number.
  bool heads_named_rows(std::size_t row) const {
    const std::size_t names = rows_[row].cells.size();
    const auto is_named_row = [&](const SampleRow& below) {
      const Cells& cells = below.cells;
      const auto quotes =
          static_cast<std::size_t>(std::count(below.text.begin(), below.text.end(), '"'));
      return cells.size() == names + 1 && !cells.back().empty() && below.text.starts_with('"') &&
             quotes < 2 * cells.size() &&
             (!is_value(cells[0]) || std::all_of(cells[0].begin(), cells[0].end(), is_digit));
    };
    return rows_[row].text.starts_with('"') && is_named_row(rows_[data_]);
  }

  /// The row as names, or none if it cannot be a header.
  Cells names_in(std::size_t row) const {
    const Cells& cells = rows_[row].cells;
    if (cells.empty()) {
      // A commented header need not have the rows' separator: numpy's savetxt takes any text.
      for (const char separator : {separator_ == ' ' ? ',' : separator_, ',', ' '}) {
        Cells names = split_comment(rows_[row].comment, separator);
        if (fits_exactly(names) && count_values(names) == 0) {
          return names;
        }
      }
      const Cells names = split_aligned(rows_[row].comment);
      return fits_exactly(names) && count_values(names) == 0 ? names : Cells();
    }
    if (heads_named_rows(row)) {
      Cells names = cells;
      names.insert(names.begin(), "");
      return names;
    }
    if (separator_ == ' ') {
      for (const Cells& names : {cells, rejoin_units(cells), split_aligned(rows_[row].text)}) {
        if (fits_exactly(names)) {
          return is_rule(names) ? Cells() : names;
        }
      }
      return {};
    }
    return count_names(cells) >= 1 && cells.size() >= 2 && !is_rule(cells) ? cells : Cells();
  }

  /// For a row in which no wanted name was found.
  bool looks_like_header(std::size_t row, const Cells& names) const {
    if (count_names(names) < 2 || count_values(names) > 0) {
      return false;
    }
    if (rows_[row].cells.empty()) {
      return wanted_.any_given();
    }
    // Too few names are a title if they read like one. Else rows are too wide, which is an error.
    return names.size() >= used_ || std::none_of(names.begin(), names.end(), [](const auto& name) {
             return Label(name).name.find(' ') != std::string::npos;
           });
  }

  /// Of the rows above the data: most wanted names; then not a comment; then nearest.
  std::optional<std::size_t> best_header() const {
    std::optional<std::tuple<std::size_t, bool, std::size_t>> best;
    for (std::size_t row = 0; row < data_; ++row) {
      const Cells names = names_in(row);
      const std::size_t score = count_names(names) >= 2 ? wanted_.score(names) : 0;
      if (score > 0 || looks_like_header(row, names)) {
        const std::tuple rank(score, !rows_[row].cells.empty(), row);
        best = std::max(best.value_or(rank), rank);
      }
    }
    return best ? std::optional(std::get<2>(*best)) : std::nullopt;
  }

  std::optional<std::size_t> header_after_data(std::size_t score_above) const {
    if (score_above >= 2 || (score_above == 1 && !wanted_.any_given())) {
      return std::nullopt;
    }
    for (std::size_t row = data_ + 1; row < rows_.size(); ++row) {
      const Cells& cells = rows_[row].cells;
      if (!is_data(row) && count_names(cells) >= 2 && wanted_.score(cells) > score_above) {
        // With no name to go by, only a change of width shows that a new table begins here.
        const std::size_t next = next_data(row);
        const bool begins = next < rows_.size() &&
                            (wanted_.score(cells) >= 2 || used_ != used_width(rows_[next].cells));
        return begins ? std::optional(row) : std::nullopt;
      }
    }
    return std::nullopt;
  }

  /// The names of a line that could be the other half of a header of two lines.
  Cells other_half(std::size_t row, std::size_t header) const {
    if (row >= data_ || rows_[row].cells.empty() || rows_[header].cells.empty()) {
      return {};
    }
    const Cells names = names_in(row);
    const bool data =
        count_values(names) > 0 || std::all_of(names.begin(), names.end(), [](const auto& name) {
          return name.empty() || parse_word(name);
        });
    return data ? Cells() : names;
  }

  void read_header(std::size_t row, Header& header) const {
    Cells upper = names_in(row);
    Cells lower = other_half(row + 1, row);
    header.columns.line = rows_[row].line;
    std::size_t next = row + (lower.empty() ? 1 : 2);
    if (lower.empty() && row > 0) {
      const std::set<std::string> distinct(upper.begin(), upper.end());
      const bool stands_alone =
          wanted_.score(upper) > 0 && distinct.size() - distinct.count("") >= used_width(upper);
      if (Cells above = other_half(row - 1, row); !stands_alone && count_names(above) >= 2) {
        lower = std::exchange(upper, std::move(above));
        header.columns.line = rows_[row - 1].line;
      }
    }
    if (const Cells& last = lower.empty() ? upper : lower;
        wanted_.score(last) == 0 && !plainly_names(upper, lower)) {
      add_doubt(
          header, next - 1,
          "this line is read as part of the header, but may be a damaged row; if so, mend it");
    }
    // Any other line below the header is data, so that a damaged first row is not passed over.
    while (next < data_ && is_rule(rows_[next].cells)) {
      ++next;
    }
    header.first_row = next;
    std::size_t width = std::max(used_width(upper), used_width(lower));
    for (std::size_t i = data_; i < rows_.size(); ++i) {  // unnamed columns at the end
      width = std::max(width, std::min(used_width(rows_[i].cells), upper.size()));
    }
    header.columns.all = name_columns(std::move(upper), std::move(lower), width);
    // `rostopic echo -p` writes "%time,field.x", in ns.
    auto& all = header.columns.all;
    if (rows_[row].comment.starts_with("time,field") && !all.empty()) {
      all[0].names = {"%time", "time", "time (ns)"};
    }
  }

  /// A line of the data's shape just above it is a damaged row, not a title.
  std::size_t first_row_without_header() const {
    std::size_t row = data_;
    while (row > 0 && rows_[row - 1].cells.size() == width_ &&
           count_values(rows_[row - 1].cells) + 1 >= std::max<std::size_t>(used_, 2)) {
      --row;
    }
    return row;
  }

  /// Names the first line that is passed over though it looks like a row of data.
  void doubt_titles(Header& header) const {
    const std::size_t end = header.first_row;
    for (std::size_t row = 0; row < end; ++row) {
      if (header.columns.named && rows_[row].line >= header.columns.line) {
        return;
      }
      const Cells& cells = rows_[row].cells;
      const std::size_t values = count_values(cells);
      const bool numeric = values >= 2 ? is_data(row) || is_value(cells[0])
                                       : key_ == 0 && is_data(row) && used_width(cells) == used_;
      const bool damaged = !header.columns.named && row + 1 == end && cells.size() == width_ &&
                           std::any_of(cells.begin(), cells.end(), starts_like_number);
      if (numeric || damaged) {
        add_doubt(header, row,
                  fmt::format("this line looks like data, but all above line {} is passed over; "
                              "mend or split the file, or put # before a title",
                              header.columns.line));
        return;
      }
    }
  }

  void add_doubt(Header& header, std::size_t row, std::string_view text) const {
    header.doubts.push_back(fmt::format("{}:{}: {}", header.columns.path, rows_[row].line, text));
  }

  const std::vector<SampleRow>& rows_;
  char separator_;
  const WantedNames& wanted_;
  std::size_t key_;        // the column whose value marks a row as data
  std::size_t data_ = 0;   // the first such row
  std::size_t width_ = 0;  // its cells
  std::size_t used_ = 0;   // the same without empty ones at the end
};

}  // namespace

Header find_header(const Sample& sample, const WantedNames& wanted, const std::string& path) {
  if (const auto column = first_value_column(sample)) {
    Header header = HeaderSearch(sample, wanted, *column).run(path);
    if (!header.columns.named) {
      std::size_t width = 0;  // without what trailing separators add
      for (std::size_t i = header.first_row; i < sample.rows.size(); ++i) {
        width = std::max(width, used_width(sample.rows[i].cells));
      }
      header.columns.all.resize(std::min(width, header.columns.all.size()));
    }
    return header;
  }
  if (sample.error) {
    std::rethrow_exception(sample.error);
  }
  if (sample.rows.empty()) {
    throw Error(path, 0, "the file is empty");
  }
  throw Error(path, sample.rows.back().line,
              "there is no row of data up to here: a row needs a time and a number, parted by a "
              "comma, semicolon, tab, bar or spaces");
}

}  // namespace kinegraph::csv
