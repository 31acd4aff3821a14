// What a run is told about the other hosts, and what it reports of them.
#pragma once

#include "runtime/hosts/carrier.hpp"
#include "runtime/read/fields.hpp"

namespace kinegraph::hosts {

struct Options {
  Network network;
  std::optional<Time> wait;  // for the others to come; by default, for ever
  std::function<OpenCarrier> carrier = open_dds;
};

struct PeerReport {
  std::string_view name;
  std::uint64_t losses = 0;  // times that it was taken for lost
  /// Of the round trips: from one tick's handing over to the other's having it, and back.
  std::uint64_t round_trips = 0;
  Time p50 = 0;
  Time p99 = 0;
  Time max = 0;
};

}  // namespace kinegraph::hosts
