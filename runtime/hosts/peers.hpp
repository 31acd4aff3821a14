// What this host knows of the others, from their messages.
#pragma once

#include <deque>

#include "runtime/hosts/exchange.hpp"
#include "runtime/hosts/greeting.hpp"
#include "runtime/hosts/peer_clock.hpp"
#include "runtime/hosts/post.hpp"
#include "runtime/hosts/shared_arming.hpp"
#include "runtime/realtime/histogram.hpp"

namespace kinegraph::hosts {

struct Peer {
  const Member& member;
  std::size_t index;
  std::uint64_t process = 0;  // 0 until it is heard
  Status status{};
  Stops stops{};
  std::array<char, most_cause_bytes + 1> cause{};
  Time heard = 0;   // these two on the monotonic clock
  Time echoed = 0;  // when we sent the newest report that it is known to have had
  PeerClock clock{};
  Histogram round_trips{};
  bool lost = false;
  bool deaf = false;  // that is why it was last lost
  std::uint64_t losses = 0;

  bool is_at(Stage stage) const { return process != 0 && status.stage == stage; }
  /// Its logical time 0 on our clock.
  Time origin() const { return status.origin - clock.offset(); }
};

/// Sends this host's messages and reads the others'. All of it is for the tick's thread, and only
/// its constructor allocates.
class Peers {
 public:
  /// Throws std::runtime_error.
  Peers(const Plan& plan, Instance& instance, const std::function<OpenCarrier>& open,
        const Network& network, int priority);

  const Roster roster;
  Exchange exchange;
  std::deque<Peer> all;  // but this host
  Status own;
  SharedArming arming{roster.self};
  std::array<char, most_cause_bytes + 1> own_cause{};

  /// These stay until they are reset.
  std::optional<Stranger> stranger;
  bool has_double = false;  // another process has this host's name

  /// Reads what has come. Samples are taken as of `own.joined` and `own.complete`.
  void listen();
  /// With the samples that were published `now`, if that is an instant.
  void report(Time now = -1);
  void greet(bool answers);
  /// Whether the others should have a report, although there is no sample for them.
  bool owes_report() const;
  /// Whether its newest report shows that ours reach it.
  bool is_heard_by(const Peer& peer) const;
  /// Whether it reports on and on, and has had none of ours although we sent them.
  bool is_deaf(const Peer& peer) const;

 private:
  Head head(Head::Kind kind) const;
  void read(std::span<const std::byte> bytes, Time came);
  bool admit(Peer& peer, std::uint64_t process, Time came);
  void read_report(Peer& peer, MessageReader& message, Time came);

  Greeting greeting_;
  std::uint64_t process_;
  Time claimed_ = 0;
  Time steady_since_ = 0;  // the end of the last pause in our reports
  Post post_;
};

}  // namespace kinegraph::hosts
