#include <cmath>
#include <kinegraph/node.hpp>
#include <memory>

#include "nodes/csv/playback.hpp"
#include "nodes/csv/sample.hpp"
#include "nodes/csv/stated_unit.hpp"

namespace kinegraph::csv {

/// Plays columns of a text file: out = cell * scale + offset, converted from `unit` to SI.
/// A row is due at its time less the first row's, to the nearest ns, and counts as measured then.
/// A step publishes the last complete row that has fallen due since the step before, if any.
struct Source {
  enum class AtEnd { stop, hold };
  using OptionalValue = kg::Param<std::optional<kg::Value>>;

  kg::Output<kg::Array<double>> out{"out", "the chosen cells of each row, in SI"};
  kg::Param<kg::Path> file{"file", "the file to read"};
  OptionalValue time{"time",
                     "the time column's name, or its number from 0; by default the one with a "
                     "name like t or time, or without a header the first"};
  kg::Param<std::string> time_unit{
      "time_unit", "the unit of numeric times, such as ms; by default the header's, or else s",
      kg::defaults_to("")};
  OptionalValue columns{"columns",
                        "a name or number from 0, or a list of them; by default all but the time"};
  kg::Param<kg::Numbers> scale{"scale", "multiplies the cells: one number, or one for each column",
                               kg::unit("1"), kg::defaults_to(1)};
  kg::Param<kg::Numbers> offset{"offset",
                                "is added after scale: one number, or one for each column",
                                kg::unit("1"), kg::defaults_to(0)};
  kg::Param<std::string> unit{"unit", "the unit of cell * scale + offset, such as deg/s",
                              kg::defaults_to("")};
  kg::Param<std::string> frame{"frame", "the frame that the values are expressed in",
                               kg::defaults_to("")};
  kg::Param<AtEnd> at_end{"at_end", "whether the last row stops the run, or holds while it goes on",
                          kg::choices("stop", "hold"), kg::defaults_to("stop")};
  kg::Param<std::string> separator{"separator", "what parts the cells",
                                   kg::choices("auto", ",", ";", "|", "tab", "space"),
                                   kg::defaults_to("auto")};
  kg::Param<std::string> decimal{"decimal", "the decimal mark; the other one may group thousands",
                                 kg::choices("auto", ".", ","), kg::defaults_to("auto")};
  kg::Counter rows_skipped{"rows_skipped", "rows that a later row of the same step replaced"};
  kg::Counter rows_missing{"rows_missing", "rows with an empty or NaN cell"};
  kg::Counter rows_late{"rows_late", "rows of a paced run that had not been read in time"};

  Table table;
  std::unique_ptr<Playback> playback;

  void configure(kg::Setup setup) {
    const Options options = read_options(setup);
    try {
      table = check_table(options);
    } catch (const Error& error) {
      refuse(setup, error);
    }
    warn_of_doubts(setup);
    setup.set_length(out, table.layout.fields.size());
    setup.set_unit(out, options.unit.si);
    setup.set_frame(out, *frame);
    if (*at_end == AtEnd::stop) {
      setup.will_finish();
    }
  }

  void start(kg::Tick tick) { playback = std::make_unique<Playback>(table, tick.paced()); }

  void step(kg::Tick tick) const {
    if (!playback->pending(tick.now)) {
      return;
    }
    const Due due = playback->take(tick.now);
    if (due.measured) {
      out.publish(playback->values(), *due.measured);
    }
    rows_skipped.add(due.skipped);
    rows_missing.add(due.missing);
    rows_late.add(due.late);
    if (playback->finished() && *at_end == AtEnd::stop) {
      tick.finish();
    }
  }

  void stop() { playback.reset(); }

 private:
  /// Null if it is left out or is empty text, which lets a graph parameter pass on "the default".
  static const kg::Value* given(const OptionalValue& param) {
    const std::optional<kg::Value>& value = *param;
    return value && !(value->kind == kg::Value::Kind::text && value->text.empty()) ? &*value
                                                                                   : nullptr;
  }

  static ColumnKey to_key(kg::Setup setup, const OptionalValue& param, const kg::Value& value) {
    if (value.kind == kg::Value::Kind::text) {
      return value.text;
    }
    if (value.kind != kg::Value::Kind::number || value.number != std::floor(value.number) ||
        value.number < 0 || value.number >= most_columns) {
      setup.fail(param, "a column is a name, or a whole number from 0 to " +
                            std::to_string(most_columns - 1));
    }
    return static_cast<std::size_t>(value.number);
  }

  static char to_character(const std::string& choice) {
    if (choice == "auto") {
      return 0;
    }
    if (choice == "tab") {
      return '\t';
    }
    return choice == "space" ? ' ' : choice[0];
  }

  std::int64_t read_time_unit(kg::Setup setup) const {
    if (const std::int64_t ns = time_unit_named(*time_unit); ns != 0 || time_unit->empty()) {
      return ns;
    }
    setup.fail(time_unit, quote(*time_unit) + " is not one of ns, us, ms, s, min, h and days");
  }

  Options read_options(kg::Setup setup) const {
    Options options{.path = file->text,
                    .time_unit = read_time_unit(setup),
                    .separator = to_character(*separator),
                    .decimal = to_character(*decimal)};
    if (const kg::Value* value = given(time)) {
      options.time = to_key(setup, time, *value);
    }
    if (const kg::Value* value = given(columns)) {
      const bool list = value->kind == kg::Value::Kind::list;
      for (const kg::Value& item : list ? std::span(value->items) : std::span(value, 1)) {
        options.columns.push_back(to_key(setup, columns, item));
      }
      if (options.columns.empty()) {
        setup.fail(columns, "the list of columns is empty");
      }
    }
    const auto copy = [](const kg::Numbers& from, std::vector<double>& to) {
      to.resize(from.size());
      for (std::size_t i = 0; i < from.size(); ++i) {
        to[i] = from[i];
      }
    };
    copy(*scale, options.scale);
    copy(*offset, options.offset);
    if (!unit->empty()) {
      options.unit = setup.parse_unit(unit, *unit);
    }
    return options;
  }

  [[noreturn]] void refuse(kg::Setup setup, const Error& error) const {
    if (error.blame == Blame::time && given(time) != nullptr) {
      setup.fail(time, error.what());
    }
    if (error.blame == Blame::columns) {
      setup.fail(columns, error.what());
    }
    if (error.blame == Blame::scale || error.blame == Blame::offset) {
      setup.fail(error.blame == Blame::scale ? scale : offset, error.what());
    }
    setup.fail(file, error.what());
  }

  /// Spreadsheets count days from 1900. Taken for seconds, a day's log would pass in under one.
  bool could_be_spreadsheet_days() const {
    constexpr int year_2000 = 36'526;
    constexpr int year_2100 = 73'051;
    const std::optional<Timestamp>& first = table.first_time;
    return first && first->form == TimeForm::number &&
           first->value >= year_2000 * atto_per_second &&
           first->value < year_2100 * atto_per_second && table.duration < ns_per_second;
  }

  void warn_of_doubts(kg::Setup setup) const {
    const Layout& layout = table.layout;
    const auto about = [&](std::size_t column) {
      return file->text + ": " + layout.columns.describe(column);
    };
    if (table.complete_rows == 0) {
      setup.warn(file, file->text + ": every row has an empty or NaN cell, so none is published");
    }
    const std::int64_t stated = layout.columns.all[layout.time_column].time_unit();
    if (stated != 0 && stated != layout.time_unit) {
      setup.warn(time_unit, about(layout.time_column) + " states another unit than " + *time_unit);
    }
    if (stated == 0 && time_unit->empty() && could_be_spreadsheet_days()) {
      setup.warn(file, about(layout.time_column) +
                           R"( may hold a spreadsheet's dates; set "time_unit" to "days" or "s")");
    }
    for (const std::string& doubt : layout.doubts) {
      setup.warn(file, doubt);
    }
    warn_of_units(setup);
  }

  /// Of the first column only: the others mostly have the same cause.
  void warn_of_units(kg::Setup setup) const {
    const Layout& layout = table.layout;
    for (const Field& field : layout.fields) {
      if (field.scale != 1) {
        continue;
      }
      const std::string about = file->text + ": " + layout.columns.describe(field.column);
      const auto& names = layout.columns.all[field.column].names;
      const std::string_view brackets = names.empty() ? "" : Label(names[0]).unit;
      if (unit->empty() && !brackets.empty() && !is_value(brackets)) {
        setup.warn(file, about + R"( is not converted to SI unless "unit" is set)");
        return;
      }
      if (const std::string stated = contradicting_unit(setup, layout, field.column, *unit);
          !stated.empty()) {
        setup.warn(
            unit, about + " states the unit " + quote(stated) + ", but is read as " + quote(*unit));
        return;
      }
    }
  }
};

}  // namespace kinegraph::csv

KINEGRAPH_NODE(kinegraph::csv::Source, "source.csv", "plays columns of a CSV file at their times",
               kg::source);
