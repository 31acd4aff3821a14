#include "nodes/csv/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "nodes/csv/header.hpp"
#include "nodes/csv/number.hpp"
#include "nodes/csv/sample.hpp"
#include "nodes/csv/timestamp.hpp"

namespace kinegraph::csv {
namespace {

/// The mark that numbers in any column prove to be decimal. Failing that a point, except between
/// semicolons, which come from the countries that group thousands with it.
char trusted_mark(std::span<const SampleRow> rows, char separator) {
  std::set<char> proven;
  std::string scratch;
  for (const SampleRow& row : rows) {
    for (const std::string& cell : row.cells) {
      const Number number = parse_number(cell, 0, scratch);
      if (number.kind == Number::Kind::finite && number.mark != 0 && !number.ambiguous) {
        proven.insert(number.mark);
      }
    }
  }
  if (proven.size() == 1) {
    return *proven.begin();
  }
  return separator == ',' || (proven.empty() && separator != ';') ? '.' : '\0';
}

/// Up to the last column that mostly holds values where it holds anything.
std::size_t width_of_values(std::span<const SampleRow> rows, std::size_t columns) {
  for (; columns > 0; --columns) {
    std::ptrdiff_t balance = 0;
    for (const SampleRow& row : rows) {
      if (columns <= row.cells.size() && !row.cells[columns - 1].empty()) {
        balance += is_value(row.cells[columns - 1]) ? 1 : -1;
      }
    }
    if (balance > 0) {
      break;
    }
  }
  return columns;
}

std::vector<Field> choose_fields(const Options& options, const Layout& layout) {
  std::vector<Field> fields;
  for (const ColumnKey& key : options.columns) {
    fields.push_back({layout.columns.find(key, Blame::columns)});
  }
  for (std::size_t i = 0; options.columns.empty() && i < layout.columns.all.size(); ++i) {
    // Under a header, a first column without a name is a row number, as pandas and R write it.
    const bool row_number = i == 0 && layout.columns.named && layout.columns.all[0].names.empty();
    if (i != layout.time_column && !row_number) {
      fields.push_back({i});
    }
  }
  if (fields.empty()) {
    throw Error(options.path, layout.columns.line, "there is no column besides the time");
  }
  const auto spread = [&](const std::vector<double>& numbers, double Field::*member, Blame blame) {
    if (numbers.size() != 1 && numbers.size() != fields.size()) {
      throw Error(options.path, 0,
                  fmt::format("give one number for all columns read, or one for each ({}), not {}",
                              fields.size(), numbers.size()),
                  blame);
    }
    for (std::size_t i = 0; i < fields.size(); ++i) {
      fields[i].*member = numbers[numbers.size() == 1 ? 0 : i];
    }
  };
  spread(options.scale, &Field::scale, Blame::scale);
  spread(options.offset, &Field::offset, Blame::offset);
  return fields;
}

}  // namespace

Layout find_layout(const Options& options) {
  Layout layout;
  layout.file = FileVersion::of(options.path);
  const Sample sample = take_sample(layout.file, options);
  Header header = find_header(sample, WantedNames(options), options.path);
  const auto rows = std::span(sample.rows).subspan(header.first_row);

  layout.separator = sample.separator;
  layout.decimal = options.decimal;
  layout.trusted_mark = trusted_mark(rows, sample.separator);
  layout.columns = std::move(header.columns);
  layout.doubts = std::move(header.doubts);
  layout.first_line = rows.front().line;
  layout.time_column =
      options.time ? layout.columns.find(*options.time, Blame::time) : layout.columns.find_time();
  const std::int64_t stated = layout.columns.all[layout.time_column].time_unit();
  const std::int64_t unit = options.time_unit != 0 ? options.time_unit : stated;
  layout.time_unit = unit != 0 ? unit : ns_per_second;
  layout.fields = choose_fields(options, layout);
  layout.fields_by_default = options.columns.empty();
  layout.unit = options.unit;
  layout.fewest_cells =
      std::max(width_of_values(rows, layout.columns.all.size()), layout.time_column + 1);
  for (const Field& field : layout.fields) {
    layout.fewest_cells = std::max(layout.fewest_cells, field.column + 1);
  }
  return layout;
}

}  // namespace kinegraph::csv
