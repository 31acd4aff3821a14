// Keeps one host's part of a run in step with the others'. docs/hosts.md has the rules.
#pragma once

#include "runtime/hosts/meeting.hpp"
#include "runtime/hosts/options.hpp"
#include "runtime/realtime/pacer.hpp"

namespace kinegraph::hosts {

/// All of it is for the tick's thread. Between `begin` and `leave` it neither allocates nor locks,
/// and only `agree_on_end` waits.
class Link {
 public:
  /// This and the next two throw std::runtime_error. `end` is where this host would end the run.
  Link(const Plan& plan, Instance& instance, const Options& options, int priority, Time end,
       const std::atomic<bool>& stop, Meeting::Say say);
  /// Before the instance starts. Returns whether it is to be armed.
  bool meet(bool arm) { return meeting_.find(arm); }
  /// After it has.
  void begin();

  bool rejoins() const { return meeting_.rejoins(); }
  Time joined() const { return peers_.own.joined; }
  Time origin() const { return peers_.own.origin; }
  Time end() const { return peers_.own.end; }
  /// While it waits, the tick must look this often.
  Time look_every() const { return look_every_; }

  /// Between instants: takes what has come, and makes the instants that follow from it.
  void look(Pacer& pacer);
  void before_instant(Time now);
  void after_instant(Time now);
  /// Instants before that time are left out.
  void skip_to(Time time);

  /// Why another host is ending the run, if one is.
  std::optional<Reason> ending() const;
  bool all_finished() const;
  /// Returns the run's last instant: the latest that any host has stepped, `stepped` here. It waits
  /// for their answers.
  Time agree_on_end(Reason reason, Time stepped);
  /// Tells the others of the end. After a `fault` they trip, and go on.
  void leave(bool fault);

  void add_counts(std::vector<Count>& counts) const { peers_.exchange.add_counts(counts); }
  std::vector<PeerReport> reports() const;

 private:
  void follow_clock(Pacer& pacer, Time elapsed);
  void watch(Peer& peer, Time now);
  void follow_arming(const Peer& peer, Time now);
  void answer_stranger(Time now);
  void warn(Time now, std::string_view text);
  const Peer* first_lost() const;
  void note_cause();

  const Model& model_;
  Instance& instance_;
  Journal& journal_;
  Peers peers_;
  Meeting meeting_;
  SharedArming& arming_ = peers_.arming;
  const Peer* followed_ = nullptr;  // in the change of arming that is asked for
  Time look_every_ = 1'000'000;
  Time looked_ = 0;  // these two on the monotonic clock
  Time warned_of_stranger_ = 0;
};

}  // namespace kinegraph::hosts
