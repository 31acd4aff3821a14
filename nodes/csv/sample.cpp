#include "nodes/csv/sample.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "nodes/csv/columns.hpp"
#include "nodes/csv/error.hpp"
#include "nodes/csv/number.hpp"
#include "nodes/csv/records.hpp"
#include "nodes/csv/timestamp.hpp"

namespace kinegraph::csv {
namespace {

/// Excel's first line "sep=;". 0 without one.
char declared_separator(const FileVersion& file) {
  LineReader lines(file);
  std::string_view line = lines.next().value_or("");
  line.remove_prefix(line.starts_with('"') ? 1 : 0);
  return line.size() > 4 && fold(line.substr(0, 4)) == "sep=" ? line[4] : '\0';
}

Sample read_sample(const FileVersion& file, char separator, std::uint64_t first_line) {
  constexpr std::size_t fewest_rows = 8;
  constexpr std::size_t kept_comments = 200;
  Sample sample{separator, {}, {}};
  RecordReader records(file, separator);
  records.skip_to(first_line);
  std::size_t rows = 0;
  std::size_t bytes = 0;
  try {
    while (rows < fewest_rows || (rows < sample_rows && bytes < sample_bytes)) {
      const Record* record = records.next();
      if (record == nullptr) {
        break;
      }
      if (record->cells.empty() && sample.rows.size() - rows == kept_comments) {
        sample.rows.erase(std::find_if(sample.rows.begin(), sample.rows.end(),
                                       [](const SampleRow& row) { return row.cells.empty(); }));
      }
      sample.rows.push_back({record->line, Cells(record->cells.begin(), record->cells.end()),
                             std::string(record->comment.substr(0, sample_bytes / 4)),
                             std::string(record->cells.empty() ? "" : record->text)});
      rows += record->cells.empty() ? 0 : 1;
      for (const std::string_view cell : record->cells) {
        bytes += cell.size() + 1;
      }
    }
  } catch (const Error&) {
    // Another separator may do better. If not, reading the rows meets the error again.
    sample.error = std::current_exception();
  }
  return sample;
}

/// The right separator leaves the wanted names whole, and the most digits in well-formed values.
struct Fit {
  std::size_t names = 0;
  std::size_t digits = 0;
  std::size_t digits_among_words = 0;  // weak evidence: a remark such as "run 12" has them too

  bool operator==(const Fit&) const = default;
  bool beats(const Fit& other) const {
    return std::tie(names, digits, digits_among_words) >
           std::tie(other.names, other.digits, other.digits_among_words);
  }
};

Fit fit_of(const Sample& sample, const WantedNames& wanted) {
  Fit fit;
  for (const SampleRow& row : sample.rows) {
    if (row.cells.size() < 2) {
      continue;
    }
    const std::size_t values = count_values(row.cells);
    const bool among_words = sample.separator == ' ' && values < row.cells.size();
    std::size_t& digits = among_words ? fit.digits_among_words : fit.digits;
    for (const std::string& cell : row.cells) {
      digits += is_value(cell) ? std::count_if(cell.begin(), cell.end(), is_digit) : 0;
    }
    // Any title falls into words, so these count only if there is one for each cell of a row.
    if (sample.separator != ' ' || row.cells.size() == sample.rows.back().cells.size()) {
      fit.names = std::max(fit.names, values == 0 ? wanted.score(row.cells) : 0);
    }
  }
  return fit.digits + fit.digits_among_words > 0 ? fit : Fit{};
}

/// The first row that two separators split differently, though each finds a value in it.
const SampleRow* first_dispute(const Sample& a, const Sample& b) {
  for (std::size_t i = 0; i < std::min(a.rows.size(), b.rows.size()); ++i) {
    const Cells& cells = a.rows[i].cells;
    if (cells != b.rows[i].cells && count_values(cells) > 0 && count_values(b.rows[i].cells) > 0) {
      return &a.rows[i];
    }
  }
  return nullptr;
}

}  // namespace

bool is_value(std::string_view cell) {
  std::string scratch;
  return !cell.empty() &&
         (parse_number(cell, 0, scratch).kind != Number::Kind::junk || parse_date_time(cell));
}

std::size_t count_values(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), is_value);
}

std::size_t used_width(const Cells& cells) {
  return cells.rend() - std::find_if(cells.rbegin(), cells.rend(),
                                     [](const std::string& cell) { return !cell.empty(); });
}

WantedNames::WantedNames(const Options& options) {
  std::vector<ColumnKey> keys = options.columns;
  if (options.time) {
    keys.push_back(*options.time);
  }
  for (const ColumnKey& key : keys) {
    if (const auto* name = std::get_if<std::string>(&key); name != nullptr && !is_value(*name)) {
      names_.push_back(fold(without_comment_mark(*name)));
    }
  }
}

std::size_t WantedNames::score(const Cells& cells) const {
  std::set<std::string> present;
  for (const std::string& cell : cells) {
    present.insert(fold(without_comment_mark(cell)));
    present.insert(fold(without_comment_mark(Label(cell).name)));
  }
  const auto found = std::count_if(names_.begin(), names_.end(),
                                   [&](const std::string& name) { return present.contains(name); });
  return 2 * found + (std::any_of(cells.begin(), cells.end(), is_time_name) ? 1 : 0);
}

Sample take_sample(const FileVersion& file, const Options& options) {
  const char declared = declared_separator(file);
  if (const char given = options.separator != 0 ? options.separator : declared; given != 0) {
    return read_sample(file, given, declared != 0 ? 2 : 1);
  }
  const WantedNames wanted(options);
  Sample best = read_sample(file, ',', 1);
  Fit best_fit = fit_of(best, wanted);
  std::exception_ptr tie;
  for (const char separator : {';', '\t', '|', ' '}) {
    Sample sample = read_sample(file, separator, 1);
    const Fit fit = fit_of(sample, wanted);
    // Spaces take in tabs, and may pad any other separator: they never tie.
    const bool ties = fit == best_fit && fit.digits > 0 && separator != ' ';
    if (const SampleRow* row = ties ? first_dispute(best, sample) : nullptr) {
      tie = std::make_exception_ptr(
          Error(file.path, row->line,
                fmt::format(R"(the separator is ambiguous: it may be {} or {}; set "separator")",
                            quote({&best.separator, 1}), quote({&separator, 1}))));
    } else if (fit.beats(best_fit)) {
      best = std::move(sample);
      best_fit = fit;
      tie = nullptr;
    }
  }
  if (tie) {
    std::rethrow_exception(tie);
  }
  return best;
}

}  // namespace kinegraph::csv
