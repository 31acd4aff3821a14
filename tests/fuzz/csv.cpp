// CSV files, and the numbers and times in their cells.
#include <fmt/core.h>

#include <cmath>
#include <cstdlib>

#include "nodes/csv/error.hpp"
#include "nodes/csv/number.hpp"
#include "nodes/csv/table.hpp"
#include "tests/fuzz/target.hpp"

namespace fuzz::tables {

namespace csv = kinegraph::csv;

/// Each row's time, and its values if it has all. Nothing if the file is refused.
std::optional<std::vector<double>> read_rows(std::string_view text, unsigned choice) {
  csv::Options options{.path = scratch_file("table.csv", text)};
  if ((choice & 1U) != 0) {
    options.time = "t";
    options.columns = {"x", std::size_t{2}};
  }
  options.time_unit = (choice & 2U) != 0 ? 1000 : 0;
  options.decimal = (choice & 4U) != 0 ? ',' : '\0';
  options.separator = (choice & 8U) != 0 ? ';' : '\0';
  std::optional<csv::Table> table;
  try {
    table = csv::check_table(options);
  } catch (const csv::Error& error) {
    expect_readable(error.what());
    expect(std::string_view(error.what()).starts_with(options.path), "an error names the file");
    return std::nullopt;
  }
  std::for_each(table->layout.doubts.begin(), table->layout.doubts.end(), expect_readable);

  // What passed the check must play to its end without an error.
  csv::TableReader reader(table->layout);
  std::vector<double> numbers;
  std::uint64_t rows = 0;
  std::int64_t time = 0;
  for (; const std::optional<csv::Row> row = reader.next(); ++rows) {
    expect(row->time >= std::exchange(time, row->time), "time does not go back");
    numbers.push_back(static_cast<double>(time));
    for (const double value : row->complete ? reader.values() : std::span<const double>()) {
      expect(std::isfinite(numbers.emplace_back(value)), "a value is finite");
    }
  }
  expect(rows == table->rows && time == table->duration, "the check saw the same rows");
  return numbers;
}

/// The first byte chooses the node's parameters.
bool check_table(std::string_view input) {
  const unsigned choice = take_byte(input);
  const auto rows = read_rows(input, choice);
  const auto is_plain = [](char c) { return c == '\n' || c == '\t' || (c >= ' ' && c <= '~'); };
  if (rows && std::all_of(input.begin(), input.end(), is_plain)) {
    std::string windows = "\xff\xfe";
    for (const char c : input) {
      windows += c == '\n' ? std::string{'\r', 0, c, 0} : std::string{c, 0};
    }
    expect(read_rows(windows, choice) == rows, "UTF-16 with CRLF gives the same rows");
  }
  return rows.has_value();
}

Inputs table_seeds() {
  Inputs seeds{"1t,x,y\n0,1,2\n0.5,,NA\n1,\"1,234.5\",TRUE\n",
               "<sep=;\n# note\ntime [ms];x (cm);y\n0;1,5;2\n10;1.234,5;-3e-2\n",
               "0title\n\ntime\tx\tremark\ns\tm\t\n1\t2\t3\n2\t3\t4\n",
               "0time,x\n2024-02-29T23:59:59.5+01:00,1\n2024-03-01 00:00:00Z,2\n",
               "0time x\n  23:59:58   1\n  23:59:59.25  +2\n",
               "2# timestamp x y\n1700000000000000 1 2\n1700000000000001 3 4\n"};
  for (const std::string& file : project_files("graphs/examples", ".csv")) {
    seeds.push_back('0' + file.substr(0, file.rfind('\n', 1000)));
  }
  return seeds;
}

bool check_cell(std::string_view input) {
  bool is_known = csv::parse_word(input).has_value();
  for (const char decimal : {'\0', '.', ','}) {
    std::string scratch;
    const csv::Number number = csv::parse_number(input, decimal, scratch);
    if (number.kind != csv::Number::Kind::finite) {
      continue;
    }
    is_known = true;
    expect(number.value == std::strtod(std::string(number.plain).c_str(), nullptr),
           "strtod agrees on a number");
    for (const std::int64_t unit : {std::int64_t{1}, csv::ns_per_second, csv::longest_time_unit}) {
      const double seconds = number.value * static_cast<double>(unit) / 1e9;
      const std::optional<csv::Attoseconds> time = csv::scale_time(number.plain, unit);
      expect(time ? std::abs(static_cast<double>(*time) / 1e18 - seconds) <=
                        1e-12 * (1 + std::abs(seconds))
                  : std::abs(seconds) > 0.99e11,
             "the exact time is near the floating one");
    }
  }
  const std::optional<csv::Timestamp> stamp = csv::parse_date_time(input);
  std::tm date{};
  const std::string text(input);
  if (const char* end = strptime(text.c_str(), "%Y-%m-%dT%H:%M:%SZ", &date);
      stamp && end == text.c_str() + text.size()) {
    expect(stamp->value == timegm(&date) * csv::atto_per_second, "timegm agrees on a date");
  }
  return is_known || stamp;
}

Inputs cell_seeds() {
  return {"-1.5e-3", "1'234'567,25",         "1 000.5",     "#N/A",
          "+.5E+10", "2024-02-29T12:34:56Z", "12:34:56,78", "1969-12-31 23:59:59.5-08:00"};
}

const Registered table_target{"csv", {check_table, table_seeds, 600}};
const Registered cell_target{"csv_cell", {check_cell, cell_seeds, 80}};

}  // namespace fuzz::tables
