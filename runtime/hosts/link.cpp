#include "runtime/hosts/link.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace kinegraph::hosts {
namespace {

/// A line that is made without allocating.
class Line {
 public:
  template <class... Values>
  explicit Line(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to_n(text_.data(), text_.size() - 1, format, std::forward<Values>(values)...);
  }
  operator std::string_view() const { return text_.data(); }

 private:
  std::array<char, 512> text_{};
};

Line loss_of(const Peer& peer) {
  const std::string_view how = peer.deaf ? "is lost: it does not hear this host" : "is lost";
  return Line("host \"{}\" {}", peer.member.name,
              peer.is_at(Stage::failed) ? "has had a fault" : how);
}

}  // namespace

Link::Link(const Plan& plan, Instance& instance, const Options& options, int priority, Time end,
           const std::atomic<bool>& stop, Meeting::Say say)
    : model_(plan.model),
      instance_(instance),
      journal_(instance.journal()),
      peers_(plan, instance, options.carrier, options.network, priority),
      meeting_(peers_, options.wait, stop, std::move(say)) {
  peers_.own.end = end;
  for (const Peer& peer : peers_.all) {
    if (peer.member.budget_from > 0) {
      look_every_ = std::clamp<Time>(peer.member.budget_from / 4, 50'000, look_every_);
    }
  }
}

void Link::begin() {
  meeting_.agree();
  Status& own = peers_.own;
  looked_ = monotonic_now();
  own.armed = journal_.arming.armed() ? Armed::armed : Armed::disarmed;
  if (rejoins()) {
    instance_.join_at(own.joined);
    own.complete = own.joined - 1;
    // Actuators that were last given `safe` must not be given `idle`: a climber would fall.
    const bool was_armed = std::any_of(peers_.all.begin(), peers_.all.end(), [](const Peer& peer) {
      return peer.is_at(Stage::running) && peer.status.armed != Armed::disarmed;
    });
    own.armed = was_armed || journal_.arming.armed() ? Armed::tripped : Armed::disarmed;
    if (own.armed == Armed::tripped) {
      journal_.request(KG_EVENT_ARM, "", 0);
      journal_.request(KG_EVENT_TRIP,
                       Line("this host rejoins the run at t = {:.3f} s, and must be re-armed",
                            kg::seconds(own.joined)),
                       0);
    }
  }
  arming_.begin(own.armed, own.joined);
  peers_.report();
}

void Link::look(Pacer& pacer) {
  Status& own = peers_.own;
  const Time wall = pacer.wall();
  peers_.listen();
  instance_.wake_at(peers_.exchange.settle(own.complete));
  // An idle host moves on too, or the others would take it for hung.
  const bool reports = peers_.owes_report();
  if (reports) {
    own.complete = std::max(own.complete, std::min({wall, instance_.next() - 1, own.end - 1}));
    peers_.report();
  }
  const Time now = own.complete + 1;
  for (Peer& peer : peers_.all) {
    watch(peer, now);
  }
  for (const Peer& peer : peers_.all) {
    follow_arming(peer, now);
  }
  if (arming_.asked() || (first_lost() != nullptr && journal_.arming.armed())) {
    instance_.wake_at(std::max(now, wall));
  }
  answer_stranger(now);
  const Time looked = std::exchange(looked_, monotonic_now());
  follow_clock(pacer, looked_ - looked);
}

void Link::watch(Peer& peer, Time now) {
  const Time behind = now - std::max(peer.status.complete, peer.losses == 0 ? joined() : 0);
  const bool is_there = peer.is_at(Stage::running) || peer.is_at(Stage::ending);
  if (peer.is_at(Stage::ended)) {
    return;
  }
  // One that does not hear us could neither follow an arming nor overrule it with its stop switch.
  const bool is_deaf = peer.is_at(Stage::running) && peers_.is_deaf(peer);
  if (!peer.lost && (peer.is_at(Stage::failed) || behind > peer.member.patience() || is_deaf)) {
    peer.lost = true;
    peer.deaf = is_deaf;
    ++peer.losses;
    warn(now, loss_of(peer));
  } else if (peer.lost && is_there && behind < peer.member.patience() - 50'000'000 &&
             peers_.is_heard_by(peer)) {
    peer.lost = false;
    warn(now, Line("host \"{}\" is back", peer.member.name));
  }
}

const Peer* Link::first_lost() const {
  const auto found = std::find_if(peers_.all.begin(), peers_.all.end(),
                                  [](const Peer& peer) { return peer.lost; });
  return found != peers_.all.end() ? &*found : nullptr;
}

void Link::follow_arming(const Peer& peer, Time now) {
  // A trip may be the very thing that ends the run, and then it is first heard of with the end.
  const bool is_leaving = peer.is_at(Stage::ending) || peer.is_at(Stage::ended);
  if (!peer.is_at(Stage::running) && !(is_leaving && peer.status.armed != Armed::armed)) {
    return;
  }
  // An arming that was held up in a broken network must not start a machine minutes later.
  const Status& status = peer.status;
  const bool may_arm = first_lost() == nullptr && now - status.armed_since < peer.member.patience();
  if (arming_.hear(status.armed, status.armed_since, peer.stops, now, may_arm)) {
    followed_ = &peer;
  }
}

void Link::answer_stranger(Time now) {
  const std::optional<Stranger> stranger = std::exchange(peers_.stranger, std::nullopt);
  if (!stranger || stranger->is_running) {
    return;
  }
  peers_.greet(true);
  constexpr Time quiet_for = 10'000'000'000;
  if (stranger->has_known_name &&
      (warned_of_stranger_ == 0 || looked_ - warned_of_stranger_ > quiet_for)) {
    warned_of_stranger_ = looked_;
    warn(now, Line("{}; it is refused", stranger->text.data()));
  }
}

void Link::warn(Time now, std::string_view text) {
  journal_.request(KG_EVENT_WARNING, text, now);
  journal_.note(Notice::Kind::warning, {Wire::broken, "", now, text});
}

void Link::follow_clock(Pacer& pacer, Time elapsed) {
  const Roster& roster = peers_.roster;
  auto least = rank_of(roster.members[roster.self], roster.self, joined());
  const Peer* guide = nullptr;
  for (const Peer& peer : peers_.all) {
    const auto rank = rank_of(peer.member, peer.index, peer.status.joined);
    // A lost one counts if it is heard: it may be lost only because our clock has run ahead.
    const bool is_heard = looked_ - peer.heard < peer.member.patience();
    if (rank < least && is_heard && peer.is_at(Stage::running) && peer.clock.is_settled()) {
      least = rank;
      guide = &peer;
    }
  }
  if (guide != nullptr) {
    Time& origin = peers_.own.origin;
    const Time error = guide->origin() - origin;
    // Only a clock that stood still, as in a suspended laptop, is that far behind.
    origin += error < -guide->member.patience() / 2 ? error : slew(error, elapsed);
    pacer.set_origin(origin);
    instance_.set_origin(origin);
  }
}

void Link::before_instant(Time now) {
  peers_.exchange.deliver(now);
  if (const std::optional<Armed> asked = arming_.asked()) {
    constexpr std::array<std::uint32_t, 3> events{KG_EVENT_DISARM, KG_EVENT_ARM, KG_EVENT_TRIP};
    constexpr std::array<std::string_view, 3> words{"is disarmed", "is armed", "tripped"};
    const auto index = static_cast<std::size_t>(*asked);
    const std::string_view cause = *asked == Armed::tripped ? followed_->cause.data() : "";
    journal_.request(events.at(index),
                     Line("host \"{}\" {}{}{}", followed_->member.name, words.at(index),
                          cause.empty() ? "" : ": ", cause),
                     now);
  }
  // Asked for before the nodes step, so no actuator gets a command in this instant.
  if (const Peer* lost = first_lost(); lost != nullptr && journal_.arming.armed()) {
    journal_.request(KG_EVENT_TRIP, loss_of(*lost), now);
  }
}

void Link::after_instant(Time now) {
  Status& own = peers_.own;
  const Arming& arming = journal_.arming;
  const bool was_tripped =
      std::exchange(own.armed, static_cast<Armed>(arming.state())) == Armed::tripped;
  const bool changed = arming_.observe(own.armed, now);
  if (own.armed == Armed::tripped && (!was_tripped || peers_.own_cause.front() == '\0')) {
    note_cause();
  }
  own.complete = std::max(own.complete, now);
  instance_.wake_at(peers_.exchange.settle(own.complete));
  const bool finishes = journal_.all_finished() && std::exchange(own.finished, 1) == 0;
  if (const bool has_samples = peers_.exchange.collect(now); has_samples || changed || finishes) {
    peers_.report(has_samples ? now : -1);
  }
}

void Link::note_cause() {
  const Cause& cause = journal_.arming.last_trip();
  std::array<char, most_cause_bytes + 1>& text = peers_.own_cause;
  const std::string_view node =
      cause.node != Wire::broken ? model_.flat.nodes[cause.node].path : "";
  *fmt::format_to_n(text.data(), most_cause_bytes, "{}{}{}{}{}", node,
                    cause.input.empty() ? "" : ".", cause.input, node.empty() ? "" : ": ",
                    cause.text.data())
       .out = '\0';
}

void Link::skip_to(Time time) { peers_.own.complete = std::max(peers_.own.complete, time - 1); }

std::optional<Reason> Link::ending() const {
  for (const Peer& peer : peers_.all) {
    if ((peer.is_at(Stage::ending) || peer.is_at(Stage::ended)) &&
        peer.status.reason != Reason::length) {
      return peer.status.reason;
    }
  }
  return std::nullopt;
}

bool Link::all_finished() const {
  return journal_.all_finished() &&
         std::all_of(peers_.all.begin(), peers_.all.end(), [](const Peer& peer) {
           return !peer.member.has_finishers || peer.status.finished != 0;
         });
}

Time Link::agree_on_end(Reason reason, Time stepped) {
  Status& own = peers_.own;
  own.stage = Stage::ending;
  own.reason = reason;
  own.last = arming_.asked() ? std::max(stepped, instance_.next()) : stepped;
  peers_.report();
  // Actuators hold their last command while this waits.
  const bool hurries = peers_.roster.members[peers_.roster.self].has_actuator_device;
  const Time began = monotonic_now();
  for (bool waits = true; std::exchange(waits, false);) {
    peers_.listen();
    for (const Peer& peer : peers_.all) {
      if (peer.is_at(Stage::ending) || peer.is_at(Stage::ended)) {
        own.last = std::max(own.last, peer.status.last);
      } else if (!peer.lost) {
        waits = waits || monotonic_now() - began < (hurries ? 20'000'000 : peer.member.patience());
      }
    }
    if (waits) {
      Pacer::doze(100'000);
    }
    if (peers_.owes_report()) {
      peers_.report();
    }
  }
  instance_.wake_at(peers_.exchange.settle(own.complete));
  return own.last = std::min(own.last, own.end - 1);
}

void Link::leave(bool fault) {
  Status& own = peers_.own;
  if (own.stage == Stage::meeting) {
    return;
  }
  own.last = own.stage == Stage::ending ? own.last : own.complete;
  own.stage = fault ? Stage::failed : Stage::ended;
  // It is said again and again, in case some are lost, and late samples get their chance to show.
  constexpr int least_rounds = 10;
  constexpr int most_rounds = 60;
  for (int round = 0; round < most_rounds; ++round) {
    peers_.report();
    Pacer::doze(5'000'000);
    peers_.listen();
    if (round >= least_rounds &&
        (fault || std::all_of(peers_.all.begin(), peers_.all.end(), [](const Peer& peer) {
           return peer.lost || peer.status.stage >= Stage::ended;
         }))) {
      break;
    }
  }
  peers_.exchange.settle(own.complete);
}

std::vector<PeerReport> Link::reports() const {
  std::vector<PeerReport> reports;
  for (const Peer& peer : peers_.all) {
    const Histogram& trips = peer.round_trips;
    reports.push_back({peer.member.name, peer.losses, trips.count(), trips.percentile(0.5),
                       trips.percentile(0.99), trips.longest()});
  }
  return reports;
}

}  // namespace kinegraph::hosts
