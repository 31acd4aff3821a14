#include <fmt/core.h>

#include <set>

#include "runtime/read/limits.hpp"
#include "runtime/record/format.hpp"
#include "runtime/record/pattern.hpp"
#include "runtime/record/signal_table.hpp"
#include "runtime/replay/coverage.hpp"
#include "tools/cli/foreign/table.hpp"
#include "tools/cli/replay/commands.hpp"
#include "tools/cli/replay/graph_files.hpp"
#include "tools/cli/shared/output_files.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

constexpr int export_refused = static_cast<int>(ExitStatus::bad_input);

/// The graph's outputs, then every signal, each in order of name.
std::vector<RecordedOutput> exportable(const Manifest& manifest, bool only_outputs) {
  std::vector<RecordedOutput> all = manifest.outputs;
  for (std::uint32_t i = 0; !only_outputs && i < manifest.signals.size(); ++i) {
    all.push_back({manifest.signals[i].name, i, 0, manifest.signals[i].shape});
  }
  std::sort(all.begin() + manifest.outputs.size(), all.end(),
            [](const RecordedOutput& a, const RecordedOutput& b) { return a.name < b.name; });
  return all;
}

class Exporter {
 public:
  Exporter(Recording& recording, const ExportArguments& arguments, Diagnostics& errors)
      : recording_(recording),
        arguments_(arguments),
        errors_(errors),
        table_(recording),
        all_(exportable(recording.manifest(), arguments.outputs)),
        shown_(recording.manifest().signals.size()) {}

  /// Nothing after an error.
  std::vector<Column> choose_columns() {
    const std::vector<std::string> patterns = split_patterns(arguments_.signals);
    std::set<std::string> unmatched(patterns.begin(), patterns.end());
    std::vector<Column> columns;
    for (const RecordedOutput& part : all_) {
      const std::size_t count = part.shape.length * part.shape.type->scalars;
      const bool is_small = part.shape.bytes() <= format::small_bytes ||
                            &part < all_.data() + recording_.manifest().outputs.size();
      if (patterns.empty() && !is_small) {
        errors_.warning(
            {}, fmt::format("{} has {} numbers, so it is left out", quote(part.name), count),
            "name it with --signals to have it");
      } else if (patterns.empty() || is_named(part.name, patterns)) {
        if (columns.size() + count > limits::output_columns) {
          errors_.error(
              {}, fmt::format("the table would have more than {} columns", limits::output_columns),
              "choose fewer with --signals");
          return {};
        }
        add_columns(part, patterns, unmatched, columns);
      }
    }
    std::vector<std::string_view> names;
    for (const RecordedOutput& part : all_) {
      names.push_back(part.name);
    }
    for (const std::string& pattern : unmatched) {
      errors_.error({},
                    fmt::format("--signals {} matches nothing that was recorded", quote(pattern)),
                    suggest(pattern, names));
    }
    return columns;
  }

  int write(CsvWriter& csv) {
    const std::atomic<bool>& stop = catch_stop_signals();
    csv.file.begin();
    Time until = 0;
    for (const Span* span = recording_.next(); span != nullptr && !stop && csv.file.error().empty();
         span = recording_.next()) {
      if (span->from != until) {  // What a signal held before a gap is not known after it.
        table_.forget();
        warn_of_gap(until, span->from);
      }
      until = span->until;
      for (const Frame& frame : span->frames) {
        table_.apply(frame);
        if (std::any_of(frame.samples.begin(), frame.samples.end(),
                        [&](const RecordedSample& sample) { return shown_[sample.signal]; })) {
          csv.add(Row(table_.row()));
        }
      }
    }
    csv.finish();
    if (stop || !csv.file.error().empty()) {
      print_error(
          fmt::format("kinegraph: {}\n", stop ? "stopped before the end" : csv.file.error()));
      return static_cast<int>(ExitStatus::fault);
    }
    for (const Hole& hole : find_holes(recording_, nullptr, until)) {
      warn_of_gap(hole.from, hole.to);
    }
    return report_losses();
  }

 private:
  /// A pattern may also reach into a signal, for some of its fields.
  static bool is_named(const std::string& name, const std::vector<std::string>& patterns) {
    return std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
      return matches(pattern, name) || pattern.starts_with(name + '.');
    });
  }

  void add_columns(const RecordedOutput& part, const std::vector<std::string>& patterns,
                   std::set<std::string>& unmatched, std::vector<Column>& columns) {
    for (Column& column : table_.columns(part.name, part.signal, part.offset, part.shape)) {
      bool wanted = patterns.empty();
      for (const std::string& pattern : patterns) {
        if (matches(pattern, column.name)) {
          unmatched.erase(pattern);
          wanted = true;
        }
      }
      if (wanted) {
        columns.push_back(std::move(column));
        shown_[part.signal] = true;
      }
    }
  }

  void warn_of_gap(Time from, Time to) const {
    print_error(
        fmt::format("warning: {} has a gap from t = {:.3f} s{}\n", printable(arguments_.file),
                    kg::seconds(from),
                    to != end_of_time ? fmt::format(" to {:.3f} s", kg::seconds(to)) : " on"));
  }

  int report_losses() const {
    const std::string name = printable(arguments_.file);
    for (const std::string& damage : recording_.damage()) {
      print_error(fmt::format("{}: {}\n", name, damage));
    }
    if (!recording_.cut().empty()) {
      print_error(fmt::format("warning: {}: {}\n", name, recording_.cut()));
    }
    return static_cast<int>(recording_.damage().empty() ? ExitStatus::fine
                                                        : ExitStatus::check_failed);
  }

  Recording& recording_;
  const ExportArguments& arguments_;
  Diagnostics& errors_;
  SignalTable table_;
  std::vector<RecordedOutput> all_;
  std::vector<bool> shown_;  // by signal
};

int export_recording(Recording& recording, const ExportArguments& arguments, Diagnostics& errors) {
  std::optional<Exporter> exporter;
  std::optional<CsvWriter> csv;
  if (arguments.csv) {
    csv.emplace(*arguments.csv, exporter.emplace(recording, arguments, errors).choose_columns());
    if (std::string why = csv->file.objection({}); !why.empty()) {
      errors.error({}, std::move(why));
    }
  }
  std::string root;
  if (arguments.files && !errors.failed()) {
    root = write_graph_files(recording.manifest(), *arguments.files, errors);
  }
  print_error(errors.text());
  if (errors.failed()) {
    return export_refused;
  }
  if (arguments.files) {
    (arguments.csv == "-" ? print_error : print)(printable(root) + '\n');
  }
  return csv ? exporter->write(*csv) : 0;
}

}  // namespace

int export_command(const ExportArguments& arguments) {
  if (!arguments.csv && !arguments.files) {
    print_error("kinegraph: export needs --csv FILE or --files FOLDER\n");
    return export_refused;
  }
  Recording recording(arguments.file);
  if (recording.problem() == Recording::Problem::foreign && !arguments.files &&
      !arguments.outputs) {
    return export_foreign(arguments.file, *arguments.csv, split_patterns(arguments.signals));
  }
  if (recording.problem() != Recording::Problem::none) {
    print_error(fmt::format("kinegraph: {}\n", recording.error()));
    return export_refused;
  }
  Diagnostics errors;
  return export_recording(recording, arguments, errors);
}

}  // namespace kinegraph::cli
