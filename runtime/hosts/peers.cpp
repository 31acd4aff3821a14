#include "runtime/hosts/peers.hpp"

#include <random>

namespace kinegraph::hosts {
namespace {

constexpr Time report_every = 5'000'000;
constexpr Time longest_pause = 100'000'000;  // in reports that still count as steady

/// A round trip is put down to each way in proportion to its budget. Then both are in time whenever
/// the network can have kept them, however unequal the ways are.
PeerClock clock_for(const Member& member) {
  if (member.budget_from == 0 || member.budget_to == 0) {
    return PeerClock();
  }
  return PeerClock(static_cast<double>(member.budget_from) /
                   static_cast<double>(member.budget_from + member.budget_to));
}

/// For how long a peer has had no report of ours, beyond what the network may take.
Time unanswered(const Peer& peer, Time since) {
  const Member& member = peer.member;
  return peer.heard - since -
         std::max(member.budget_from + member.budget_to, peer.clock.round_trip());
}

std::uint64_t new_process() {
  std::random_device random;
  return std::uint64_t{random()} << 32U | random() | 1U;
}

std::size_t report_bytes(const Roster& roster) {
  return sizeof(Head) + sizeof(Status) + roster.members.size() * (sizeof(Echo) + sizeof(Time)) +
         most_cause_bytes;
}

}  // namespace

Peers::Peers(const Plan& plan, Instance& instance, const std::function<OpenCarrier>& open,
             const Network& network, int priority)
    : roster(plan.model),
      exchange(plan, roster, instance),
      greeting_(plan.model, roster),
      process_(new_process()),
      post_(open, network, report_bytes(roster) + exchange.most_bytes(), priority) {
  for (std::size_t index = 0; index < roster.members.size(); ++index) {
    if (index != roster.self) {
      all.push_back({roster.members[index], index});
    }
  }
}

Head Peers::head(Head::Kind kind) const {
  return {protocol, kind, static_cast<std::uint16_t>(roster.self), process_, roster.graph};
}

bool Peers::owes_report() const { return monotonic_now() - own.sent >= report_every; }

bool Peers::is_heard_by(const Peer& peer) const {
  return unanswered(peer, peer.echoed) < Member::grace / 2;
}

bool Peers::is_deaf(const Peer& peer) const {
  return unanswered(peer, std::max(peer.echoed, steady_since_)) > Member::grace;
}

void Peers::greet(bool answers) {
  Mailbox& box = post_.outbox(Lane::prompt);
  if (std::byte* const at = box.open(sizeof(Head) + greeting_.room())) {
    box.close(greeting_.write(put(at, head(Head::hello)), answers), 0);
    post_.flush();
  }
}

void Peers::report(Time now) {
  const Time before = std::exchange(own.sent, monotonic_now());
  steady_since_ = own.sent - before > longest_pause ? own.sent : steady_since_;
  own.armed_since = arming.since();
  own.cause_bytes = own.armed == Armed::armed ? 0 : std::strlen(own_cause.data());
  const bool claims = own.sent - claimed_ >= report_every || own.stage != Stage::running;
  claimed_ = claims ? own.sent : claimed_;
  Mailbox& prompt = post_.outbox(Lane::prompt);
  if (std::byte* at = prompt.open(report_bytes(roster) + exchange.room(Lane::prompt, now))) {
    at = put(put(at, head(Head::report)), own);
    for (const Peer& peer : all) {
      at = put(at, Echo{peer.process, peer.status.sent, own.sent - peer.heard});
    }
    for (const Time stop : std::span(arming.stops()).first(roster.members.size())) {
      at = put(at, stop);
    }
    at = std::copy_n(reinterpret_cast<const std::byte*>(own_cause.data()), own.cause_bytes, at);
    prompt.close(exchange.write(at, Lane::prompt, now, claims), 0);
  }
  Mailbox& sure = post_.outbox(Lane::sure);
  if (std::byte* const at =
          now >= 0 ? sure.open(sizeof(Head) + exchange.room(Lane::sure, now)) : nullptr) {
    sure.close(exchange.write(put(at, head(Head::samples)), Lane::sure, now, false), 0);
  }
  post_.flush();
}

void Peers::listen() {
  post_.inbox.drain([this](std::span<const std::byte> bytes, Time came) { read(bytes, came); });
}

void Peers::read(std::span<const std::byte> bytes, Time came) {
  MessageReader message(bytes);
  const auto from = message.take<Head>();
  if (!message.good || from.process == process_ || from.process == 0) {
    return;
  }
  if (from.version != protocol || from.graph != roster.graph) {
    if (from.kind == Head::hello && !(stranger && stranger->has_known_name)) {
      stranger = greeting_.read(from, message);
    }
    return;
  }
  if (from.host >= roster.members.size() || from.kind == Head::hello) {
    return;
  }
  if (from.host == roster.self) {
    has_double =
        has_double || (from.kind == Head::report && message.take<Status>().stage < Stage::ending);
    return;
  }
  Peer& peer = all[from.host - (from.host > roster.self ? 1 : 0)];
  if (from.kind == Head::report && admit(peer, from.process, came)) {
    read_report(peer, message, came);
  }
  if (from.process == peer.process) {
    exchange.read(message, peer.index, own.joined, own.complete);
  }
}

/// A new process takes a host's place only once the old one has fallen silent, and been missed.
bool Peers::admit(Peer& peer, std::uint64_t process, Time came) {
  if (process == peer.process) {
    return true;
  }
  if (peer.process != 0 &&
      (came - peer.heard < peer.member.patience() || (own.stage == Stage::running && !peer.lost))) {
    return false;
  }
  peer.process = process;
  peer.status = {};
  peer.status.sent = INT64_MIN;
  peer.echoed = came;
  peer.clock = clock_for(peer.member);
  exchange.restart(peer.index);
  return true;
}

void Peers::read_report(Peer& peer, MessageReader& message, Time came) {
  const auto status = message.take<Status>();
  Echo mine;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto echo = message.take<Echo>();
    mine = echo.process == process_ ? echo : mine;
  }
  Stops stops{};
  for (Time& stop : std::span(stops).first(roster.members.size())) {
    stop = message.take<Time>();
    message.good = message.good && is_sane(stop);
  }
  message.good = message.good && is_sane(status) && is_sane(mine.sent) && is_sane(mine.held);
  const std::span<const std::byte> cause = message.bytes(status.cause_bytes);
  if (!message.good || status.sent < peer.status.sent) {
    return;
  }
  peer.status = status;
  peer.stops = stops;
  peer.heard = came;
  peer.echoed = std::max(peer.echoed, mine.sent);
  *std::copy_n(reinterpret_cast<const char*>(cause.data()), cause.size(), peer.cause.data()) = '\0';
  // An echo that was held for long measures the clocks' rates more than the network.
  if (mine.process != 0 && mine.held < 10 * report_every) {
    const Time round_trip = std::max<Time>(came - mine.sent - mine.held, 0);
    peer.clock.add(status.sent, came, round_trip);
    if (own.stage == Stage::running) {
      peer.round_trips.add(round_trip);
    }
  }
}

}  // namespace kinegraph::hosts
