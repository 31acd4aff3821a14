#include <fmt/core.h>

#include <algorithm>
#include <kinegraph/math.hpp>

#include "tools/cli/shared/report.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

double total_cost(const NodeCost& node) {
  return node.cost.mean() * static_cast<double>(node.steps);
}

std::string pacing_text(const RunReport& report) {
  const PrivilegeGrant& grant = report.grant;
  const Lateness& late = report.lateness;
  const auto text = [](Time time) { return duration_text(static_cast<double>(time)); };
  return section(
      fmt::format("real time: {}, {}, memory {}locked",
                  grant.priority > 0 ? fmt::format("priority {}", grant.priority) : "no priority",
                  grant.cpu ? fmt::format("CPU {}", *grant.cpu) : "any CPU",
                  grant.memory_locked ? "" : "not "),
      {{"wake-up lateness",
        fmt::format("p50 {}, p99 {}, max {}", text(late.p50), text(late.p99), text(late.max))},
       {"overruns",
        fmt::format(
            "{}{}", report.overruns,
            report.skipped > 0 ? ", " + plural(report.skipped, "instant") + " skipped" : "")}});
}

std::string hosts_text(const RunReport& report) {
  const auto text = [](Time time) { return duration_text(static_cast<double>(time)); };
  std::vector<TextRow> rows;
  for (const hosts::PeerReport& peer : report.peers) {
    rows.push_back({printable(peer.name),
                    fmt::format("round trip p50 {}, p99 {}, max {}", text(peer.p50), text(peer.p99),
                                text(peer.max)),
                    peer.losses > 0 ? "lost " + plural(peer.losses, "time") : "never lost"});
  }
  return section(
      fmt::format(
          "host {}{}, with:", printable(report.host),
          report.joined > 0 ? fmt::format(" from {:.3f} s", kg::seconds(report.joined)) : ""),
      rows);
}

std::string costs_text(const RunReport& report) {
  std::vector<TextRow> rows;
  for (const NodeCost& node : costliest(report)) {
    rows.push_back({std::string(node.path), duration_text(node.cost.mean()) + " a step",
                    "longest " + duration_text(static_cast<double>(node.cost.longest)),
                    plural(node.steps, "step") + (node.slow ? ", on a worker" : "")});
  }
  return section("costliest nodes (sampled):", rows);
}

std::string allocations_text(const RunReport& report) {
  std::vector<TextRow> rows;
  for (const NodeCost& node : report.costs) {
    if (node.allocations > 0) {
      rows.push_back({std::string(node.path), plural(node.allocations, "allocation") + " in " +
                                                  plural(node.steps, "step")});
    }
  }
  const std::string title =
      fmt::format("allocations in the tick: {}", report.allocations.value_or(0));
  return rows.empty() ? title + '\n' : section(title, rows);
}

}  // namespace

std::string checks_text(const std::vector<CheckResult>& checks) {
  std::vector<TextRow> rows;
  std::size_t passed = 0;
  for (const CheckResult& check : checks) {
    passed += check.passed ? 1 : 0;
    std::string value = check.value ? short_quantity(*check.value, check.unit) : "-";
    if (check.value && check.unit == Dimension::angle()) {
      value += fmt::format(" ({:.3g} deg)", *check.value * 180 / kg::pi);
    }
    rows.push_back({check.passed ? "pass" : "FAIL", check.name, value,
                    joined({check.wanted, check.passed ? "" : check.remark,
                            check.cut_short ? "the run ended before this window did" : ""},
                           "; ")});
  }
  std::stable_partition(rows.begin(), rows.end(),
                        [](const TextRow& row) { return row[0] == "FAIL"; });
  return section(fmt::format("checks: {} of {} passed", passed, rows.size()), rows);
}

std::vector<NodeCost> costliest(const RunReport& report) {
  constexpr std::size_t shown = 5;
  std::vector<NodeCost> nodes(std::min(report.costs.size(), shown));
  std::partial_sort_copy(
      report.costs.begin(), report.costs.end(), nodes.begin(), nodes.end(),
      [](const NodeCost& a, const NodeCost& b) { return total_cost(a) > total_cost(b); });
  std::erase_if(nodes, [](const NodeCost& node) { return node.cost.samples == 0; });
  return nodes;
}

std::string summary_text(const std::string& graph, const RunReport& report) {
  constexpr std::array<const char*, 6> endings{
      "ran",           "ran, until its signal,", "ran, to the end of its input,",
      "stopped after", "faulted after",          "did not start, after"};
  const double speed = report.speed();
  std::string text =
      fmt::format("{}: {} {} s in {} ({:.{}f} times real time), {}, hash {:016x}\n",
                  printable(graph), endings.at(static_cast<std::size_t>(report.ending)),
                  kg::seconds(report.time), duration_text(static_cast<double>(report.wall)), speed,
                  speed < 10 ? 2 : 0, plural(report.instants, "instant"), report.hash);
  text += checks_text(report.checks);
  if (report.trips > 0) {
    text += fmt::format("{}, and it ended {}; the last: {}\n", plural(report.trips, "trip"),
                        report.ended_tripped ? "tripped" : "re-armed", report.last_trip);
  }
  std::vector<TextRow> counts;
  for (const Count& count : report.counts) {
    counts.push_back({count.name, std::to_string(count.value), std::string(count.help)});
  }
  text += section("counts:", counts);
  text += hosts_text(report);
  if (report.paced) {
    text += pacing_text(report);
  }
  if (const std::optional<RecordReport>& recording = report.recording;
      recording && recording->has_graph) {
    text += fmt::format(
        "recorded {} and {} in {:.3g} MB, with {}\n", plural(recording->signals, "signal"),
        plural(recording->snapshots, "snapshot"), static_cast<double>(recording->bytes) / 1e6,
        recording->gap_count == 0 ? "nothing lost" : plural(recording->gap_count, "gap"));
  }
  text += costs_text(report);
  return report.allocations ? text + allocations_text(report) : text;
}

}  // namespace kinegraph::cli
