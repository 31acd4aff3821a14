#include "runtime/hosts/meeting.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/realtime/pacer.hpp"

namespace kinegraph::hosts {
namespace {

constexpr Time round_time = 5'000'000;

/// From the decision to the first instant: time for the others to hear of it in spite of losses,
/// and for all to lock their memory.
Time notice_for(Time round_trip) { return 300'000'000 + 2 * round_trip; }

}  // namespace

Meeting::Meeting(Peers& peers, std::optional<Time> wait, const std::atomic<bool>& stop, Say say)
    : peers_(peers), began_(monotonic_now()), wait_(wait), stop_(stop), say_(std::move(say)) {}

bool Meeting::is_present(const Peer& peer) const {
  return peer.process != 0 && peer.status.stage <= Stage::running &&
         monotonic_now() - peer.heard < peer.member.patience();
}

const Peer* Meeting::running() const {
  const auto found = std::find_if(peers_.all.begin(), peers_.all.end(), [this](const Peer& peer) {
    return is_present(peer) && peer.is_at(Stage::running) && peer.clock.is_settled();
  });
  return found != peers_.all.end() ? &*found : nullptr;
}

bool Meeting::leads() const {
  const Roster& roster = peers_.roster;
  return std::all_of(peers_.all.begin(), peers_.all.end(), [&](const Peer& peer) {
    return rank_of(roster.members[roster.self], roster.self, 0) <
           rank_of(peer.member, peer.index, 0);
  });
}

std::string Meeting::awaited() const {
  std::string names;
  for (const Peer& peer : peers_.all) {
    if (!is_present(peer) || peer.status.stage < peers_.own.stage || !peer.clock.is_settled()) {
      names += fmt::format("{}host {}", names.empty() ? "" : " and ", quote(peer.member.name));
    }
  }
  return names.empty() ? "the other hosts" : names;
}

/// It goes on talking for a while, so that the other host learns of the matter too.
void Meeting::refuse(const std::string& why) {
  for (int round = 0; round < 60 && !stop_; ++round) {
    peers_.greet(false);
    if (peers_.has_double) {
      peers_.report();
    }
    Pacer::doze(round_time);
  }
  throw std::runtime_error(why);
}

void Meeting::hear() {
  peers_.listen();
  if (const std::optional<Stranger> stranger = std::exchange(peers_.stranger, std::nullopt)) {
    const std::string text = printable(stranger->text.data());
    if (stranger->has_known_name) {
      refuse(text +
             "; give every host the same files, --set and --seed, or another run its own --domain");
    } else if (!std::exchange(said_stranger_, true)) {
      say_(fmt::format("warning: {}; it is ignored", text));
    }
  }
  if (peers_.has_double) {
    refuse(fmt::format(
        "another process runs host {} of this graph; stop it, or give this run its own --domain",
        quote(peers_.roster.members[peers_.roster.self].name)));
  }
}

template <class Done>
void Meeting::wait_until(Done done) {
  constexpr Time quiet_for = 1'000'000'000;
  for (hear(); !done(); hear()) {
    const Time waited = monotonic_now() - began_;
    if (stop_) {
      throw std::runtime_error("it was stopped while it waited for " + awaited());
    }
    if (wait_ && waited > *wait_) {
      throw std::runtime_error(
          fmt::format("{} did not answer within {}", awaited(), time_text(*wait_)));
    }
    if (waited > quiet_for && !std::exchange(said_waiting_, true)) {
      say_(fmt::format("waiting for {} (to reach another computer, use --peer or --interface)",
                       awaited()));
    }
    peers_.greet(false);
    peers_.report();
    Pacer::doze(round_time);
  }
}

bool Meeting::find(bool arm) {
  const std::deque<Peer>& all = peers_.all;
  peers_.own.armed = arm ? Armed::armed : Armed::disarmed;
  peers_.own.joined = Time{1} << 60U;
  wait_until([&] {
    return running() != nullptr || std::all_of(all.begin(), all.end(), [this](const Peer& peer) {
             return is_present(peer) && !peer.is_at(Stage::running) && peer.clock.is_settled();
           });
  });
  rejoins_ = running() != nullptr;
  if (rejoins_) {
    return false;
  }
  peers_.own.joined = 0;
  const Roster& roster = peers_.roster;
  return (arm || !roster.members[roster.self].has_actuator_device) &&
         std::all_of(all.begin(), all.end(), [](const Peer& peer) {
           return !peer.member.has_actuator_device || peer.status.armed == Armed::armed;
         });
}

void Meeting::agree() {
  const std::deque<Peer>& all = peers_.all;
  Status& own = peers_.own;
  own.stage = Stage::ready;
  const auto is_ready = [this](const Peer& peer) {
    if (peer.is_at(Stage::failed) && !rejoins_) {
      throw std::runtime_error(fmt::format("host {} could not start", quote(peer.member.name)));
    }
    return is_present(peer) && peer.is_at(Stage::ready) && peer.clock.is_settled();
  };
  wait_until([&] {
    const bool all_ready = std::count_if(all.begin(), all.end(), is_ready) == std::ssize(all);
    if (rejoins_ && std::any_of(all.begin(), all.end(),
                                [](const Peer& peer) { return peer.is_at(Stage::ended); })) {
      throw std::runtime_error("the run has ended");
    }
    return running() != nullptr || (all_ready && leads());
  });
  if (const Peer* const guide = running()) {
    own.origin = guide->origin();
    own.end = guide->status.end;
    if (rejoins_) {
      own.joined =
          std::max<Time>(monotonic_now() - own.origin + notice_for(guide->clock.round_trip()), 1);
    }
  } else {
    Time round_trip = 0;
    for (const Peer& peer : all) {
      round_trip = std::max(round_trip, peer.clock.round_trip());
      own.end = std::min(own.end, peer.status.end);
    }
    own.origin = monotonic_now() + notice_for(round_trip);
    own.joined = 0;
    rejoins_ = false;
  }
  own.stage = Stage::running;
}

}  // namespace kinegraph::hosts
