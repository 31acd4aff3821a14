#include "runtime/hosts/exchange.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace kinegraph::hosts {
namespace {

/// Those in transit, and those that pile up while this host's tick stands still.
std::size_t most_waiting(const Plan& plan, const Crossing& crossing, Time transit, Time patience) {
  constexpr std::size_t spare_bytes = 64U << 20U;
  const std::size_t spare = spare_bytes / (crossing.bytes + sizeof(Entry));
  return plan.most_samples(crossing.node, transit) +
         std::min(plan.most_samples(crossing.node, patience), spare);
}

}  // namespace

Exchange::Exchange(const Plan& plan, const Roster& roster, Instance& instance)
    : model_(plan.model), roster_(roster), journal_(instance.journal()) {
  std::vector<std::size_t> bytes(roster.members.size());
  for (std::uint32_t index = 0; index < roster.crossings.size(); ++index) {
    const Crossing& crossing = roster.crossings[index];
    const Slot slot = instance.output(crossing.node, crossing.output);
    const Time transit = model_.nodes[crossing.node].outputs[crossing.output].transit;
    most_bytes_ = std::max(most_bytes_, bytes[crossing.host] += sizeof(Entry) + crossing.bytes);
    by_crossing_.push_back(nullptr);
    if (crossing.host == roster.self) {
      sent_.push_back({{.crossing = index, .published = KG_NEVER}, slot, crossing.bytes});
    } else if (transit > 0) {
      const std::size_t capacity =
          most_waiting(plan, crossing, transit, roster.members[crossing.host].patience());
      taken_.push_back({crossing, Inbound(crossing.bytes, transit, capacity), slot,
                        instance.missed(crossing.node, crossing.output)});
      by_crossing_.back() = &taken_.back();
    }
  }
}

bool Exchange::collect(Time now) {
  bool any = false;
  for (Sent& sent : sent_) {
    if (sent.reading.stamp->published == now) {
      ++sent.newest.number;
      sent.newest.published = now;
      sent.newest.measured = sent.reading.stamp->measured;
      any = true;
    }
  }
  return any;
}

/// A large sample is many packets, and would seldom come whole without repair.
bool Exchange::Sent::takes(Lane lane, Time now) const {
  constexpr std::size_t most_prompt = 16U << 10U;
  return newest.published == now && (lane == Lane::sure || bytes <= most_prompt);
}

std::size_t Exchange::room(Lane lane, Time now) const {
  std::size_t bytes = 0;
  for (const Sent& sent : sent_) {
    bytes += sizeof(Entry) + (sent.takes(lane, now) ? sent.bytes : 0);
  }
  return bytes;
}

std::byte* Exchange::write(std::byte* at, Lane lane, Time now, bool with_claims) const {
  for (const Sent& sent : sent_) {
    if (sent.takes(lane, now)) {
      at = std::copy_n(sent.reading.value, sent.bytes, put(at, sent.newest));
    } else if (with_claims && sent.newest.number > 0) {
      Entry claim = sent.newest;
      claim.is_claim = 1;
      at = put(at, claim);
    }
  }
  return at;
}

void Exchange::read(MessageReader& message, std::size_t host, Time joined, Time past) {
  while (message.has_more()) {
    const auto entry = message.take<Entry>();
    if (entry.crossing >= by_crossing_.size() || roster_.crossings[entry.crossing].host != host ||
        !is_sane(entry.published) || entry.number > std::uint64_t{1} << 60U) {
      return;
    }
    const std::span<const std::byte> value =
        message.bytes(entry.is_claim != 0 ? 0 : roster_.crossings[entry.crossing].bytes);
    Taken* const taken = by_crossing_[entry.crossing];
    if (!message.good || taken == nullptr) {
      continue;
    }
    if (entry.published + taken->samples.transit() < joined) {
      taken->samples.pass_over(entry);
    } else {
      taken->samples.take(entry, value, past);
    }
  }
}

void Exchange::restart(std::size_t host) {
  for (Taken& taken : taken_) {
    if (taken.crossing.host == host) {
      taken.samples.restart();
    }
  }
}

Time Exchange::settle(Time past) {
  Time due = end_of_time;
  for (Taken& taken : taken_) {
    due = std::min(due, taken.samples.settle(past));
  }
  return due;
}

void Exchange::deliver(Time now) {
  for (Taken& taken : taken_) {
    taken.samples.deliver(now, taken.slot);
    if (const std::uint64_t news = taken.samples.missed() - taken.told; news > 0) {
      const Crossing& crossing = taken.crossing;
      taken.told += news;
      journal_.incidents.note(
          Incident::Kind::missed,
          {crossing.node, "", now, model_.nodes[crossing.node].outputs[crossing.output].name},
          static_cast<std::int64_t>(news), crossing.output);
    }
  }
}

void Exchange::add_counts(std::vector<Count>& counts) const {
  for (const Taken& taken : taken_) {
    const Node& node = model_.nodes[taken.crossing.node];
    const auto add = [&](std::string_view what, std::uint64_t value, std::string_view help) {
      if (value > 0) {
        counts.push_back({fmt::format("{}.{}.{}", node.flat->path,
                                      node.outputs[taken.crossing.output].name, what),
                          value, help});
      }
    };
    add("late", taken.samples.late(), "samples that came from their host after the wire's delay");
    add("lost", taken.samples.missed() - taken.samples.late(),
        "samples that never came from their host");
  }
}

}  // namespace kinegraph::hosts
