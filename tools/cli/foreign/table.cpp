#include "tools/cli/foreign/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>

#include "runtime/read/diagnostics.hpp"
#include "runtime/record/pattern.hpp"
#include "tools/cli/foreign/contents.hpp"
#include "tools/cli/shared/output_files.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace foreign {
namespace {

constexpr std::size_t reorder_bytes = 64 << 20;
constexpr std::size_t block_bytes = 1 << 16;

/// A spreadsheet runs a cell that starts like a formula, and in many countries parts cells at `;`.
std::string header_cell(std::string_view name) {
  std::string cell;
  bool at_start = true;
  for (const char c : mcap::printable(name)) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) {
      cell += '\'';
    }
    cell.append(c == '"' ? 2 : 1, c);
    at_start = c == ';' || (at_start && (c == ' ' || c == '"'));
  }
  return cell.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

/// Topic "a" with the field "b.c" and topic "a.b" with "c" must not share a name.
std::string header_line(const std::vector<std::string>& columns) {
  std::string line = "time";
  std::set<std::string> used{line};
  for (const std::string& column : columns) {
    std::string cell = header_cell(column);
    for (int n = 2; !used.insert(cell).second; ++n) {
      cell = header_cell(fmt::format("{} ({})", column, n));
    }
    line += ',' + cell;
  }
  return line + '\n';
}

void append_exactly(std::string& text, messages::Number number) {
  if (double* value = std::get_if<double>(&number); value != nullptr && std::isnan(*value)) {
    *value = std::abs(*value);
  }
  std::array<char, 32> digits{};
  const auto write = [&](auto value) {
    return std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  };
  text.append(digits.data(), std::visit(write, number));
}

/// One message, as the cells of its topic's columns, each after a comma.
struct Cells {
  std::uint64_t time = 0;
  const Topic* topic = nullptr;
  std::string text{};

  std::size_t bytes() const { return text.capacity(); }
};

std::optional<Cells> read_cells(messages::Stream& stream, const Contents& contents) {
  while (const std::optional<mcap::Message> message = stream.next()) {
    const auto place = contents.by_channel.find(message->channel);
    Topic* topic = place == contents.by_channel.end() ? nullptr : place->second;
    if (topic == nullptr || topic->chosen.empty()) {
      continue;
    }
    try {
      stream.decode(*message, topic->fields);
    } catch (const messages::Malformed&) {
      continue;  // The first reading counted it.
    }
    Cells cells{message->log_time, topic};
    for (const messages::FieldId id : topic->chosen) {
      cells.text += ',';
      if (topic->fields.has_value(id)) {
        append_exactly(cells.text, topic->fields[id].value);
      }
    }
    return cells;
  }
  return std::nullopt;
}

/// Messages of one time share a row, unless they are of one topic: then none is lost.
void write_rows(messages::Stream& stream, const Contents& contents, OutputFile& file) {
  std::map<std::size_t, std::string> held;  // by each topic's first column
  for (const auto& entry : contents.topics) {
    if (const Topic& topic = entry.second; !topic.chosen.empty()) {
      held[topic.first_column].assign(topic.chosen.size(), ',');
    }
  }
  std::string pending = header_line(contents.columns);
  messages::TimeOrder<Cells> order(contents.disorder, reorder_bytes);
  const auto next = [&] {
    return order.next([&] { return read_cells(stream, contents); }, [&] { stream.rewind(); });
  };
  stream.rewind();
  std::optional<Cells> cells = next();
  while (cells && file.error().empty()) {
    const std::uint64_t time = cells->time;
    std::set<const Topic*> in_row;
    for (; cells && cells->time == time && in_row.insert(cells->topic).second; cells = next()) {
      held[cells->topic->first_column] = std::move(cells->text);
    }
    pending += mcap::seconds_text(time - contents.start);
    for (const auto& entry : held) {
      pending += entry.second;
    }
    pending += '\n';
    if (pending.size() >= block_bytes) {
      file.write(std::exchange(pending, {}));
    }
  }
  file.write(pending);
}

class Export {
 public:
  Export(const std::string& path, const std::vector<std::string>& patterns)
      : path_(path),
        patterns_(patterns),
        version_(messages::FileVersion::of(path)),
        stream_(path, [this](const mcap::Status& status) { note_damage(status); }) {}

  /// Throws Refusal.
  int write(const std::string& csv) {
    const Contents contents = survey();
    OutputFile file(csv);
    if (const std::string objection = file.objection({}); !objection.empty()) {
      print_error("kinegraph: " + objection + '\n');
      return 2;
    }
    file.begin();
    write_rows(stream_, contents, file);
    file.close();
    if (!file.error().empty()) {
      print_error("kinegraph: " + file.error() + '\n');
      return 3;
    }
    if (stream_.reader().status().state == mcap::State::unreadable) {
      report(stream_.reader().status().message);
      return 3;
    }
    if (messages::FileVersion::of(path_) != version_) {
      report(messages::file_changed);
      return 3;
    }
    return damaged_.empty() ? 0 : 1;
  }

  void report(std::string_view text) const {
    print_error(fmt::format("{}: {}\n", printable(path_), text));
  }

 private:
  /// Each reading meets the same damage.
  void note_damage(const mcap::Status& status) {
    if (damaged_.insert(status.offset).second) {
      report(status.message);
    }
  }

  Contents survey() {
    Contents contents = find_contents(stream_, patterns_);
    if (contents.orphans > 0) {
      // Their channels were in a lost chunk, and the summary may have had copies.
      stream_.rewind();
      contents = find_contents(stream_, patterns_);
    }
    const mcap::Status& status = stream_.reader().status();
    if (status.state == mcap::State::not_mcap || status.state == mcap::State::unreadable) {
      throw Refusal(status.message);
    }
    std::vector<std::string> warnings;
    if (status.state == mcap::State::cut) {
      warnings.push_back(status.message);
    }
    if (contents.orphans > 0) {
      warnings.push_back(fmt::format("the channel of {} is lost, and they are left out",
                                     plural(contents.orphans, "message")));
    }
    choose_columns(contents, patterns_, warnings);
    for (const std::string& warning : warnings) {
      print_error(fmt::format("warning: {}: {}\n", printable(path_), warning));
    }
    check_choice(contents);
    return contents;
  }

  void check_choice(const Contents& contents) const {
    for (const std::string& pattern : patterns_) {
      if (std::none_of(contents.columns.begin(), contents.columns.end(),
                       [&](const std::string& column) { return matches(pattern, column); })) {
        const std::string hint = hint_for(pattern, contents);
        throw Refusal(fmt::format("no numeric field matches {}{}{}", quote(pattern),
                                  hint.empty() ? "" : "; ", hint));
      }
    }
    if (contents.columns.empty() && !contents.topics.empty()) {
      throw Refusal("it has no numeric field that can be read");
    }
  }

  /// The fields of the topic that a pattern names, or else the topics.
  std::string hint_for(const std::string& pattern, const Contents& contents) const {
    std::set<std::string> names;
    for (const auto& [name, topic] : contents.topics) {
      if (pattern.starts_with(name + '.')) {
        for (const messages::FieldId id : topic.fields.contents(0).numbers) {
          names.insert(name + '.' + topic.fields.path(id));
        }
      }
    }
    if (names.empty()) {
      for (const auto& channel : stream_.reader().channels()) {
        names.insert(channel.second.topic);
      }
    }
    return names.contains(pattern) ? "" : suggest(pattern, {names.begin(), names.end()});
  }

  const std::string& path_;
  const std::vector<std::string>& patterns_;
  messages::FileVersion version_;
  std::set<std::uint64_t> damaged_;  // offsets
  messages::Stream stream_;
};

}  // namespace
}  // namespace foreign

int export_foreign(const std::string& path, const std::string& csv,
                   const std::vector<std::string>& patterns) {
  foreign::Export job(path, patterns);
  try {
    return job.write(csv);
  } catch (const foreign::Refusal& refusal) {
    job.report(refusal.what());
    return 2;
  }
}

}  // namespace kinegraph::cli
