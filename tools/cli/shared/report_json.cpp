#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tools/cli/shared/report.hpp"

namespace kinegraph::cli {
namespace {

using Json = nlohmann::ordered_json;

Json timing_json(const RunReport& report, Time load) {
  Json timing{{"load", kg::seconds(load)},
              {"wall", kg::seconds(report.wall)},
              {"speed", report.speed()},
              {"paced", report.paced},
              {"parallel_levels", report.parallel_levels}};
  if (report.paced) {
    timing["priority"] = report.grant.priority;
    timing["cpu"] = report.grant.cpu ? Json(*report.grant.cpu) : Json();
    timing["memory_locked"] = report.grant.memory_locked;
    timing["lateness"] = {{"wakeups", report.lateness.wakeups},
                          {"p50", kg::seconds(report.lateness.p50)},
                          {"p99", kg::seconds(report.lateness.p99)},
                          {"max", kg::seconds(report.lateness.max)}};
  }
  timing["overruns"] = report.overruns;
  timing["skipped"] = report.skipped;
  timing["costliest"] = Json::array();
  for (const NodeCost& node : costliest(report)) {
    timing["costliest"].push_back({{"node", node.path},
                                   {"mean", node.cost.mean() / 1e9},
                                   {"longest", kg::seconds(node.cost.longest)},
                                   {"steps", node.steps}});
  }
  return timing;
}

Json peers_json(const RunReport& report) {
  Json peers = Json::array();
  for (const hosts::PeerReport& peer : report.peers) {
    peers.push_back({{"name", peer.name},
                     {"losses", peer.losses},
                     {"round_trip",
                      {{"count", peer.round_trips},
                       {"p50", kg::seconds(peer.p50)},
                       {"p99", kg::seconds(peer.p99)},
                       {"max", kg::seconds(peer.max)}}}});
  }
  return peers;
}

}  // namespace

Json checks_json(const std::vector<CheckResult>& checks) {
  Json all = Json::array();
  for (const CheckResult& check : checks) {
    all.push_back({{"name", check.name},
                   {"value", check.value ? Json(*check.value) : Json()},
                   {"passed", check.passed},
                   {"unit", check.unit.text()},
                   {"wanted", check.wanted},
                   {"remark", check.remark},
                   {"cut_short", check.cut_short}});
  }
  return all;
}

std::string report_json(const RunReport& report, std::uint64_t seed, Time load) {
  Json json{{"status", static_cast<int>(report.status)},
            {"ending", ending_name(report.ending)},
            {"time", kg::seconds(report.time)},
            {"instants", report.instants},
            {"seed", seed},
            {"hash", fmt::format("{:016x}", report.hash)},
            {"checks", checks_json(report.checks)}};
  json["fault"] = report.fault.empty() ? Json() : Json(report.fault);
  json["trips"] = report.trips;
  json["tripped"] = report.ended_tripped;
  json["last_trip"] = report.trips == 0 ? Json() : Json(report.last_trip);
  // Appended directly: the names are distinct, and a look-up for each would be quadratic.
  Json::object_t counts;
  for (const Count& count : report.counts) {
    counts.push_back({count.name, count.value});
  }
  json["counts"] = std::move(counts);
  if (report.allocations) {
    Json::object_t nodes;
    for (const NodeCost& node : report.costs) {
      if (node.allocations > 0) {
        nodes.push_back({std::string(node.path), node.allocations});
      }
    }
    json["allocations"] = {{"total", *report.allocations}, {"nodes", std::move(nodes)}};
  }
  if (const std::optional<RecordReport>& recording = report.recording) {
    Json gaps = Json::array();
    for (const Gap& gap : recording->gaps) {
      gaps.push_back(
          {{"from", kg::seconds(gap.from)}, {"to", kg::seconds(gap.to)}, {"cause", gap.cause}});
    }
    json["recording"] = {{"bytes", recording->bytes},
                         {"signals", recording->signals},
                         {"messages", recording->messages},
                         {"snapshots", recording->snapshots},
                         {"gap_count", recording->gap_count},
                         {"gaps", std::move(gaps)},
                         {"error", recording->error.empty() ? Json() : Json(recording->error)}};
  }
  if (!report.host.empty()) {
    json["host"] = {{"name", report.host},
                    {"joined", kg::seconds(report.joined)},
                    {"peers", peers_json(report)}};
  }
  json["timing"] = timing_json(report, load);
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace kinegraph::cli
