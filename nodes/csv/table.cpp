#include "nodes/csv/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "nodes/csv/error.hpp"

namespace kinegraph::csv {
namespace {

constexpr Attoseconds longest_span = 4'000'000'000 * atto_per_second;  // as for kg::Duration

/// Such as 01/02/2024 or 1.2.24.
bool is_date_in_local_order(std::string_view cell) {
  const std::string_view date = cell.substr(0, cell.find(' '));
  const std::size_t mark = date.find_first_not_of("0123456789");
  return (mark == 1 || mark == 2) && date.size() >= 6 &&
         date.find_first_not_of("0123456789./-") == std::string_view::npos &&
         std::count(date.begin(), date.end(), date[mark]) == 2;
}

}  // namespace

TableReader::TableReader(const Layout& layout)
    : layout_(layout),
      records_(layout.file, layout.separator),
      marks_(layout),
      values_(layout.fields.size()) {
  records_.skip_to(layout.first_line);
}

std::optional<Row> TableReader::next() {
  const Record* record = records_.next();
  while (record != nullptr && record->cells.empty()) {
    record = records_.next();
  }
  if (record == nullptr) {
    marks_.finish();
    return std::nullopt;
  }
  line_ = record->line;
  check_width(*record);
  bool complete = read_time(record->cells[layout_.time_column]);
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const Field& field = layout_.fields[i];
    complete = read_value(record->cells[field.column], field, values_[i]) && complete;
  }
  return Row{elapsed_, complete};
}

void TableReader::check_width(const Record& record) {
  const std::size_t columns = layout_.columns.all.size();
  std::size_t width = record.cells.size();
  while (width > columns && record.cells[width - 1].empty()) {
    --width;
  }
  if (width > columns) {
    fail(fmt::format("the row has {} cells, but line {} has {}{}", width, layout_.columns.line,
                     columns,
                     layout_.separator == ','
                         ? "; a decimal comma, or a comma in text, needs quotes round its cell"
                         : ""));
  }
  if (width < columns && layout_.separator == ' ') {
    fail(
        fmt::format("the row has {} of {} cells, and spaces do not show which is missing; write "
                    "NaN in its place, or put # before the row",
                    width, columns));
  }
  if (width < layout_.fewest_cells || (!records_.lines().ended() && width < previous_width_)) {
    fail(fmt::format("the row is cut off: it has {} of {} cells; mend it, or put # before it",
                     width, columns));
  }
  previous_width_ = width;
}

Number TableReader::read_number(std::string_view cell, std::size_t column) {
  const Number number = parse_number(cell, layout_.decimal, scratch_);
  if (number.kind == Number::Kind::junk) {
    const std::optional<Number> word = parse_word(cell);
    const bool is_time = column == layout_.time_column;
    return word && (!is_time || word->kind == Number::Kind::missing) ? *word : number;
  }
  if (layout_.decimal == 0 && number.kind == Number::Kind::finite) {
    marks_.add(number, cell, column, line_);
  }
  return number;
}

Timestamp TableReader::to_timestamp(std::string_view cell, const Number& number) const {
  if (number.kind == Number::Kind::finite) {
    if (const auto value = scale_time(number.plain, layout_.time_unit)) {
      return {*value, TimeForm::number};
    }
    fail(cell, layout_.time_column,
         R"(is too large a time, over 3000 years; set "time_unit" to "ms", "us" or "ns")");
  }
  if (const auto stamp = parse_date_time(cell)) {
    return *stamp;
  }
  fail(cell, layout_.time_column,
       is_date_in_local_order(cell)
           ? "is not an ISO date, and only those are read; write it as 2024-05-31 12:00:00"
           : "is not a time; write a number, hh:mm:ss or a date such as 2024-05-31 12:00:00.5");
}

bool TableReader::read_time(std::string_view cell) {
  const Number number = read_number(cell, layout_.time_column);
  if (number.kind == Number::Kind::missing) {
    return false;
  }
  const Timestamp stamp = to_timestamp(cell, number);
  if (!first_) {
    first_ = stamp;
  } else if (stamp.form != first_->form) {
    fail(
        fmt::format("the time {} has another form than {} on line {}; write all as numbers, or "
                    "all as dates with a zone, or all without",
                    quote(cell), quote(latest_cell_), latest_line_));
  } else if (stamp.value < latest_) {
    fail(fmt::format("time runs backwards: {} comes after {} on line {}", quote(cell),
                     quote(latest_cell_), latest_line_));
  }
  const Attoseconds span = stamp.value - first_->value;
  if (span > longest_span) {
    fail(cell, layout_.time_column,
         R"(is more than the limit of 4e9 s after the first row; is "time_unit" right?)");
  }
  latest_ = stamp.value;
  latest_cell_ = cell;
  latest_line_ = line_;
  elapsed_ = static_cast<std::int64_t>((span + atto_per_ns / 2) / atto_per_ns);
  return true;
}

bool TableReader::read_value(std::string_view cell, const Field& field, double& value) {
  const Number number = read_number(cell, field.column);
  if (number.kind == Number::Kind::missing) {
    return false;
  }
  if (number.kind != Number::Kind::finite) {
    fail(cell, field.column,
         fmt::format("is not {}; for a missing sample leave the cell empty or write NaN{}",
                     number.kind == Number::Kind::junk ? "a number" : "finite",
                     layout_.fields_by_default && values_.size() > 1
                         ? R"(; to leave the column out, set "columns")"
                         : ""));
  }
  value = layout_.unit.to_si(number.value * field.scale + field.offset);
  if (!std::isfinite(value)) {
    fail(cell, field.column, "is not finite once scaled");
  }
  return true;
}

void TableReader::fail(std::string_view cause) const {
  throw Error(layout_.file.path, line_, cause);
}

void TableReader::fail(std::string_view cell, std::size_t column, std::string_view cause) const {
  fail(fmt::format("{} in {} {}", quote(cell), layout_.columns.describe(column), cause));
}

Table check_table(const Options& options) {
  Table table{find_layout(options)};
  TableReader reader(table.layout);
  while (const auto row = reader.next()) {
    ++table.rows;
    table.duration = row->time;
    table.complete_rows += row->complete ? 1 : 0;
  }
  table.first_time = reader.first_time();
  return table;
}

}  // namespace kinegraph::csv
