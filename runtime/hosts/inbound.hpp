// The samples of one output of another host, from their coming until they are due.
#pragma once

#include <bitset>
#include <vector>

#include "runtime/execute/clock.hpp"
#include "runtime/execute/memory.hpp"
#include "runtime/hosts/messages.hpp"

namespace kinegraph::hosts {

/// They may come twice, out of order, late or never. Each is delivered at its instant or missed.
class Inbound {
 public:
  Inbound(std::size_t bytes, Time transit, std::size_t capacity)
      : bytes_(bytes), transit_(transit), held_(capacity), values_(capacity * bytes) {}

  /// Instants up to `past` are over.
  void take(const Entry& entry, std::span<const std::byte> value, Time past);
  /// For one that was due before this host joined the run: it is nobody's loss.
  void pass_over(const Entry& entry);
  /// Its host was started again, and numbers from 1.
  void restart();

  /// Gives up what can no longer be in time. Returns when the next is due.
  Time settle(Time past);
  /// Publishes the sample that is due now, if there is one.
  void deliver(Time now, const Slot& slot);

  Time transit() const { return transit_; }
  std::uint64_t missed() const { return missed_; }
  /// Those of the missed that came after all.
  std::uint64_t late() const { return late_; }

 private:
  static constexpr std::size_t remembered = 1U << 14U;

  struct Held {
    std::uint64_t number = 0;
    kg_stamp stamp{};
  };

  const Held* first_held() const;
  void give_up_to(std::uint64_t number);

  std::size_t bytes_;
  Time transit_;
  std::vector<Held> held_;  // by number, round and round
  std::vector<std::byte> values_;
  std::uint64_t settled_ = 0;  // every number up to this is delivered or missed
  std::uint64_t highest_ = 0;  // that is held
  Entry claim_;
  std::bitset<remembered> awaited_;  // by number: it was missed, and has not come since
  std::uint64_t missed_ = 0;
  std::uint64_t late_ = 0;
};

}  // namespace kinegraph::hosts
