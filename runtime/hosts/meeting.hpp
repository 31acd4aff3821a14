// How hosts find each other and agree on the start, or how one joins a run that is under way.
#pragma once

#include <atomic>

#include "runtime/hosts/peers.hpp"

namespace kinegraph::hosts {

/// Its steps wait, and throw std::runtime_error if the run cannot start.
class Meeting {
 public:
  using Say = std::function<void(const std::string&)>;

  /// It gives up after `wait`, or once `stop` is set.
  Meeting(Peers& peers, std::optional<Time> wait, const std::atomic<bool>& stop, Say say);

  /// Before any device is opened. Returns whether the run starts armed: if every host with an
  /// actuator device was asked to `arm`, and never for a host that rejoins.
  bool find(bool arm);
  /// Once every node has started. Sets the origin, the end and when this host joins.
  void agree();

  bool rejoins() const { return rejoins_; }

 private:
  template <class Done>
  void wait_until(Done done);
  void hear();
  [[noreturn]] void refuse(const std::string& why);
  bool is_present(const Peer& peer) const;
  const Peer* running() const;
  bool leads() const;
  std::string awaited() const;

  Peers& peers_;
  Time began_;
  std::optional<Time> wait_;
  const std::atomic<bool>& stop_;
  Say say_;
  bool rejoins_ = false;
  bool said_waiting_ = false;
  bool said_stranger_ = false;
};

/// The others follow the clock of the host with the least of this. So a host that rejoins moves
/// nobody, and a host that drives a machine is moved only if it must be.
inline auto rank_of(const Member& member, std::size_t index, Time joined) {
  return std::tuple(joined, !member.has_actuator_device, index);
}

}  // namespace kinegraph::hosts
