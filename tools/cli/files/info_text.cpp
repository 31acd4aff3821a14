#include <fmt/core.h>

#include <array>
#include <ctime>

#include "tools/cli/files/info.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// A file's text, on one line of a sane length.
std::string cell_of(std::string_view text, std::size_t most = 200) {
  std::size_t size = std::min(text.size(), most);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) {
    --size;
  }
  return mcap::printable(text.substr(0, size)) + (size < text.size() ? "..." : "");
}

std::string size_text(std::uint64_t bytes) {
  if (bytes < 1000) {
    return plural(bytes, "byte");
  }
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB", "EB"};
  double value = static_cast<double>(bytes) / 1000;
  std::size_t unit = 0;
  for (; value >= 999.5; ++unit) {
    value /= 1000;
  }
  return fmt::format("{:.3g} {}", value, units.at(unit));
}

std::string span_text(const Tally& all) {
  std::string text = fmt::format("{} s, from {} s", mcap::seconds_text(all.duration()),
                                 mcap::seconds_text(all.start));
  // No run lasts thirty years, so such a time counts from 1970.
  const auto start = static_cast<std::time_t>(all.start / 1000000000);
  std::tm date{};
  std::array<char, 32> shown{};
  if (start >= 1000000000 && gmtime_r(&start, &date) != nullptr &&
      std::strftime(shown.data(), shown.size(), "%F %T UTC", &date) > 0) {
    text += fmt::format(" ({})", shown.data());
  }
  return text;
}

std::string state_text(const Survey& survey) {
  const mcap::State state = survey.faults.state();
  if (state == mcap::State::complete) {
    return survey.reader.has_summary() ? "complete, indexed" : "complete, with no index";
  }
  if (state == mcap::State::unsupported) {
    return "unsupported in part";
  }
  return fmt::format("{}; `kinegraph recover` copies what is sound", state_name(state));
}

std::vector<TextRow> file_rows(const Survey& survey) {
  const mcap::Header& header = survey.reader.header();
  std::vector<TextRow> rows{
      {"state", state_text(survey)},
      {"writer", header.library.empty() ? "unnamed" : cell_of(header.library)},
      {"profile", header.profile.empty() ? "none" : cell_of(header.profile)},
      {"size", size_text(survey.reader.file_size())},
      {"messages", std::to_string(survey.all.messages)}};
  if (survey.all.messages > 0) {
    rows.push_back({"duration", span_text(survey.all)});
  }
  rows.push_back({"chunks", std::to_string(survey.chunks)});
  if (survey.chunks > 0) {
    rows.push_back(
        {"compression",
         fmt::format("{}: {} as {}",
                     joined({survey.compressions.begin(), survey.compressions.end()}, ", "),
                     size_text(survey.uncompressed_size), size_text(survey.compressed_size))});
  }
  return rows;
}

/// A row for each of the first few, with the label on the first.
void add_rows(std::vector<TextRow>& rows, const char* label, std::vector<std::string> values,
              std::uint64_t count = 0) {
  constexpr std::size_t most = 20;
  count = std::max<std::uint64_t>(count, values.size());
  if (count > most) {
    values.resize(most);
    values.push_back(fmt::format("and {} more", count - most));
  }
  for (std::size_t i = 0; i < std::max<std::size_t>(values.size(), 1); ++i) {
    rows.push_back({i == 0 ? label : "", values.empty() ? "none" : cell_of(values[i], 400)});
  }
}

std::string build_text(const Build& build) {
  return fmt::format("{} {} (checksum {})", build.name, build.version, build.checksum);
}

std::string ending_text(const std::optional<RecordedEnding>& ending) {
  if (!ending) {
    return "not recorded";
  }
  return joined({fmt::format("{} at {} s, exit status {}, hash {:016x}", ending->how,
                             kg::seconds(ending->time), ending->status, ending->hash),
                 ending->late_fault},
                "; ");
}

std::vector<TextRow> run_rows(const RunAccount& run) {
  const Manifest& manifest = run.manifest;
  std::vector<std::string> plugins;
  std::vector<std::string> gaps;
  std::vector<std::string> trips;
  std::transform(manifest.plugins.begin(), manifest.plugins.end(), std::back_inserter(plugins),
                 build_text);
  std::transform(run.gaps.begin(), run.gaps.end(), std::back_inserter(gaps), [](const Gap& gap) {
    return fmt::format("{} s to {}: {}", kg::seconds(gap.from),
                       gap.to == end_of_time ? "the end" : fmt::format("{} s", kg::seconds(gap.to)),
                       gap.cause);
  });
  std::transform(run.trips.begin(), run.trips.end(), std::back_inserter(trips), [](auto& trip) {
    return joined({fmt::format("{} s", kg::seconds(trip.time)), trip.node, trip.cause}, ": ");
  });

  std::vector<TextRow> rows;
  add_rows(
      rows, "graph",
      {fmt::format("{} ({}, {} recorded)", manifest.graph, plural(manifest.nodes.size(), "node"),
                   plural(manifest.signals.size(), "signal"))});
  if (!manifest.host.empty()) {
    add_rows(rows, "host",
             {fmt::format("{}, from {} s", manifest.host, kg::seconds(manifest.joined))});
  }
  add_rows(rows, "seed", {std::to_string(manifest.seed)});
  add_rows(rows, "overrides", manifest.overrides);
  add_rows(rows, "paced", {manifest.paced ? joined({"yes", manifest.started}, ", from ") : "no"});
  add_rows(rows, "build",
           {joined({build_text(manifest.program), manifest.compiler, manifest.processor}, ", ")});
  add_rows(rows, "plugins", plugins);
  add_rows(rows, "from recording", run.played);
  add_rows(rows, "snapshots",
           {run.snapshots == 0 ? "none"
                               : fmt::format("{}, every {} s", run.snapshots,
                                             kg::seconds(manifest.snapshot_every))});
  if (run.tunings > 0) {
    add_rows(rows, "tuned", {plural(run.tunings, "time")});
  }
  add_rows(rows, "gaps", gaps);
  add_rows(rows, "trips", trips, run.trip_count);
  add_rows(rows, "ending", {ending_text(run.ending)});
  return rows;
}

std::vector<TextRow> topic_rows(const Survey& survey) {
  std::vector<TextRow> rows;
  for (const mcap::Channel* channel : survey.channels_by_topic()) {
    const mcap::Schema* schema = survey.reader.find_schema(channel->schema_id);
    rows.push_back({cell_of(channel->topic), schema != nullptr ? cell_of(schema->name) : "-",
                    cell_of(channel->encoding), std::to_string(survey.by_channel[channel->id])});
  }
  if (!rows.empty()) {
    rows.insert(rows.begin(), {"topic", "type", "encoding", "messages"});
  }
  return rows;
}

std::vector<TextRow> attachment_rows(const Survey& survey) {
  std::vector<TextRow> rows;
  rows.reserve(survey.attachments.size());
  for (const Survey::Attached& one : survey.attachments) {
    rows.push_back({cell_of(one.name), cell_of(one.media_type), size_text(one.size)});
  }
  return rows;
}

std::vector<TextRow> metadata_rows(const Survey& survey) {
  std::vector<TextRow> rows;
  for (const mcap::Metadata& one : survey.metadata) {
    std::string name = cell_of(one.name);
    for (const auto& [key, value] : one.entries) {
      const std::string_view line = std::string_view(value).substr(0, value.find('\n'));
      rows.push_back({std::exchange(name, ""), cell_of(key),
                      cell_of(line, 80) + (line.size() < value.size() ? " ..." : "")});
    }
    if (one.entries.empty()) {
      rows.push_back({name});
    }
  }
  return rows;
}

std::string section_text(std::string_view title, const std::vector<TextRow>& rows) {
  return rows.empty() ? "" : fmt::format("{}\n{}", title, table_text(rows));
}

}  // namespace

std::string info_text(const std::string& file, const Survey& survey, const RunAccount* run) {
  return joined({section_text(mcap::printable(file), file_rows(survey)),
                 run != nullptr ? section_text("Run", run_rows(*run)) : "",
                 section_text("Topics", topic_rows(survey)),
                 section_text("Attachments", attachment_rows(survey)),
                 section_text("Metadata", metadata_rows(survey))},
                "\n");
}

}  // namespace kinegraph::cli
