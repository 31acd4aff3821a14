// What a run consists of. run.cpp starts and ends these, and tick.cpp drives them in between.
#pragma once

#include "runtime/hosts/link.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/realtime/pacer.hpp"
#include "runtime/run/run.hpp"

namespace kinegraph {

struct RunParts {
  RunParts(const Plan& planned, const RunOptions& asked);

  Time end() const { return length.value_or(static_cast<Time>(limits::seconds * 1e9)); }

  void observe_trips(Time now) {
    if (journal.arming.trips() != report.trips) {
      report.trips = journal.arming.trips();
      judge.observe_trip(now);
    }
  }

  const Plan& plan;
  const Model& model;
  const RunOptions& options;
  const std::atomic<bool>& stop;
  std::optional<Time> length;
  Time period;                       // the shortest
  std::optional<Guardian> guardian;  // before the instance, to outlast its devices
  bool paced;
  bool cut_short = false;  // the last instant, by a fault
  std::uint32_t until_kind = KG_TYPE_BOOL;
  Reading until;
  Instance instance;
  Journal& journal;
  OutputTable table;
  Judge judge;
  std::optional<Pacer> pacer;
  std::optional<RowFeed> feed;
  std::optional<Recorder> recorder;
  std::unique_ptr<hosts::Link> link;
  RunReport report;
};

}  // namespace kinegraph
