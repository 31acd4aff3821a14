#include "tools/cli/replay/replay_report.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "runtime/mcap/status.hpp"
#include "tools/cli/shared/report.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

using Json = nlohmann::ordered_json;

std::string exact_seconds(Time time) {
  return mcap::seconds_text(static_cast<std::uint64_t>(time));
}

/// A hole begins 1 ns after an instant, which reads better as the instant.
std::string hole_text(const Hole& hole) {
  return fmt::format(
      "has a gap {} t = {} s{}: {}. {}", hole.from > 0 ? "after" : "from",
      exact_seconds(std::max<Time>(hole.from - 1, 0)),
      hole.resumes_at ? fmt::format(", until {} s", exact_seconds(hole.to)) : "", hole.cause,
      hole.resumes_at
          ? fmt::format("To resume after it: --from {}s", exact_seconds(*hole.resumes_at))
          : "No snapshot follows it");
}

std::string verdict_text(const ReplayReport& report) {
  if (report.identical) {
    return report.samples > 0 ? "identical" : "nothing to compare";
  }
  return report.within_tolerance ? "within the tolerance" : "DIFFERS";
}

std::string strays_text(const ReplayReport& report) {
  std::vector<TextRow> rows;
  for (const Stray& stray : report.strays) {
    const std::string part = stray.largest_in.substr(stray.signal.size());
    rows.push_back(
        {stray.signal, fmt::format("from {} s", exact_seconds(stray.from)),
         plural(stray.samples, "sample"),
         stray.largest == 0
             ? "in timing or type only"
             : fmt::format("by up to {} at {} s{}", short_quantity(stray.largest, stray.unit),
                           exact_seconds(stray.largest_at), part.empty() ? "" : ", in " + part)});
  }
  return section(fmt::format("signals that stray: {} of {}", rows.size(), report.signals), rows);
}

std::string inputs_text(const PlayedNode& node) {
  if (node.inputs_differ_from) {
    return fmt::format("its inputs differ from t = {} s, and it cannot react",
                       exact_seconds(*node.inputs_differ_from));
  }
  if (!node.inputs_not_recorded.empty()) {
    return "not recorded, so not compared: its input " + joined(node.inputs_not_recorded, ", ");
  }
  if (node.reason == "another host") {
    return "it cannot react";
  }
  return node.has_inputs ? "its inputs are the same" : "no inputs";
}

std::string played_text(const ReplayReport& report) {
  std::vector<PlayedNode> nodes = report.played;
  std::stable_partition(nodes.begin(), nodes.end(),
                        [](const PlayedNode& node) { return node.inputs_differ_from.has_value(); });
  std::vector<TextRow> rows;
  rows.reserve(nodes.size());
  for (const PlayedNode& node : nodes) {
    rows.push_back({node.path, fmt::format("{} ({})", node.type, node.reason), inputs_text(node)});
  }
  if (rows.empty() && report.is_what_if && report.from == 0) {
    return "every node was recomputed, so all of them reacted to the change\n";
  }
  return section("taken from the recording, not run:", rows);
}

/// JSON has no NaN or infinity.
Json number_json(std::optional<double> number) {
  if (number && !std::isfinite(*number)) {
    return fmt::format("{}", std::isnan(*number) ? std::abs(*number) : *number);
  }
  return number ? Json(*number) : Json();
}

Json time_json(std::optional<Time> time) {
  return time && *time != end_of_time ? Json(kg::seconds(*time)) : Json();
}

template <class Items, class Convert>
Json list_json(const Items& items, Convert convert) {
  Json list = Json::array();
  for (const auto& item : items) {
    list.push_back(convert(item));
  }
  return list;
}

Json text_json(const std::string& text) { return text.empty() ? Json() : Json(text); }

}  // namespace

std::string replay_warnings(const std::string& file, const ReplayReport& report) {
  constexpr std::size_t most = 10;
  const std::string name = printable(file);
  std::string text;
  for (const std::string& line : report.other_builds) {
    text += fmt::format("warning: {}\n", line);
  }
  for (std::size_t i = 0; i < std::min(report.damage.size(), most); ++i) {
    text += fmt::format("{}: {}\n", name, report.damage[i]);
  }
  if (!report.cut.empty()) {
    text += fmt::format("warning: {}: {}\n", name, report.cut);
  } else if (!report.ending && report.damage.empty()) {
    text += fmt::format("warning: {} was cut: it ends before its run did\n", name);
  }
  for (std::size_t i = 0; i < std::min(report.holes.size(), most); ++i) {
    text += fmt::format("warning: {} {}\n", name, hole_text(report.holes[i]));
  }
  if (report.holes.size() > most || report.damage.size() > most) {
    text += "warning: there are more; --json lists them\n";
  }
  if (!report.complete && (!report.ending || !report.holes.empty())) {
    text += report.instants == 0
                ? "warning: the replay can vouch for nothing\n"
                : fmt::format("warning: the replay cannot vouch for anything after t = {} s\n",
                              exact_seconds(report.to));
  }
  return text;
}

std::string replay_text(const std::string& file, const ReplayReport& report) {
  const double speed =
      static_cast<double>(report.to - report.from) / static_cast<double>(report.wall);
  std::string text = fmt::format(
      "{}: {} from {} to {} s: {} of {} compared in {} ({:.{}f} times real time), hash {:016x}\n",
      printable(file), verdict_text(report), exact_seconds(report.from), exact_seconds(report.to),
      plural(report.samples, "sample"), plural(report.signals, "signal"),
      duration_text(static_cast<double>(report.wall)), speed, speed < 10 ? 2 : 0, report.hash);
  if (const std::optional<Difference>& first = report.first_difference) {
    text += fmt::format("first difference at t = {} s, in {}: {}\n", exact_seconds(first->time),
                        first->signal, first->text);
  }
  text += strays_text(report) + played_text(report);
  std::vector<TextRow> missing;
  for (const std::string& name : report.not_compared) {
    missing.push_back({name});
  }
  text += section("not compared, since the graph or the recording lacks them:", missing);
  text += report.complete ? checks_text(report.checks) : "";
  if (report.trips > 0) {
    text += fmt::format("{}; the last: {}\n", plural(report.trips, "trip"), report.last_trip);
  }
  if (!report.fault.empty()) {
    text += fmt::format("the replay ends in a fault: {}\n", report.fault);
  } else if (report.complete && !report.ending->late_fault.empty()) {
    text += fmt::format("the recorded run then ended in a fault: {}\n", report.ending->late_fault);
  }
  return text;
}

std::string replay_json(const ReplayReport& report) {
  Json json{{"status", static_cast<int>(report.status)},
            {"identical", report.identical},
            {"within_tolerance", report.within_tolerance}};
  if (const std::optional<Difference>& first = report.first_difference) {
    json["first_difference"] = {{"time", kg::seconds(first->time)},
                                {"signal", first->signal},
                                {"recorded", number_json(first->recorded)},
                                {"replayed", number_json(first->replayed)},
                                {"kind", first->kind_name()}};
  }
  json["strays"] = list_json(report.strays, [](const Stray& stray) {
    return Json{{"signal", stray.signal},
                {"from", kg::seconds(stray.from)},
                {"samples", stray.samples},
                {"largest", number_json(stray.largest)},
                {"largest_at", stray.largest > 0 ? time_json(stray.largest_at) : Json()},
                {"largest_in", stray.largest_in},
                {"unit", stray.unit.text()}};
  });
  json["from_recording"] = list_json(report.played, [](const PlayedNode& node) {
    return Json{{"node", node.path},
                {"type", node.type},
                {"reason", node.reason},
                {"inputs_differ_from", time_json(node.inputs_differ_from)},
                {"inputs_not_recorded", node.inputs_not_recorded}};
  });
  json["not_compared"] = report.not_compared;
  json["from"] = kg::seconds(report.from);
  json["time"] = kg::seconds(report.to);
  json["complete"] = report.complete;
  json["gaps"] = list_json(report.holes, [](const Hole& hole) {
    return Json{{"from", kg::seconds(hole.from)},
                {"to", time_json(hole.to)},
                {"cause", hole.cause},
                {"resume_from", time_json(hole.resumes_at)}};
  });
  json["cut"] = text_json(report.cut);
  json["damage"] = report.damage;
  json["other_builds"] = report.other_builds;
  json["ending"] = text_json(report.ending ? report.ending->how : "");
  json["instants"] = report.instants;
  json["signals"] = report.signals;
  json["samples"] = report.samples;
  json["hash"] = fmt::format("{:016x}", report.hash);
  json["checks"] = checks_json(report.checks);
  json["fault"] = text_json(report.fault);
  json["trips"] = report.trips;
  json["last_trip"] = text_json(report.last_trip);
  json["timing"] = {
      {"wall", kg::seconds(report.wall)},
      {"speed", static_cast<double>(report.to - report.from) / static_cast<double>(report.wall)}};
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace kinegraph::cli
