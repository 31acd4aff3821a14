// The samples that this host sends and takes.
#pragma once

#include <deque>

#include "runtime/execute/instance.hpp"
#include "runtime/hosts/carrier.hpp"
#include "runtime/hosts/inbound.hpp"
#include "runtime/hosts/roster.hpp"

namespace kinegraph::hosts {

class Exchange {
 public:
  Exchange(const Plan& plan, const Roster& roster, Instance& instance);

  /// The most that any host's entries of one instant can take.
  std::size_t most_bytes() const { return most_bytes_; }

  /// Numbers what was published at the instant that has just ended. False if nothing was.
  bool collect(Time now);
  /// Room for the entries of what is published `now`, with a claim for each other output.
  std::size_t room(Lane lane, Time now) const;
  std::byte* write(std::byte* at, Lane lane, Time now, bool with_claims) const;

  /// The entries of a host's message. What was due before `joined` is passed over.
  void read(MessageReader& message, std::size_t host, Time joined, Time past);
  void restart(std::size_t host);
  /// When the next sample is due.
  Time settle(Time past);
  /// Before each instant. It also tells the guards and the recording of what was missed.
  void deliver(Time now);

  void add_counts(std::vector<Count>& counts) const;

 private:
  struct Sent {
    Entry newest;
    Reading reading;
    std::size_t bytes;

    bool takes(Lane lane, Time now) const;
  };
  struct Taken {
    const Crossing& crossing;
    Inbound samples;
    Slot slot;
    std::uint64_t& told;  // of the missed
  };

  const Model& model_;
  const Roster& roster_;
  Journal& journal_;
  std::vector<Sent> sent_;
  std::deque<Taken> taken_;
  std::vector<Taken*> by_crossing_;  // nullptr if this host does not read it
  std::size_t most_bytes_ = 0;
};

}  // namespace kinegraph::hosts
