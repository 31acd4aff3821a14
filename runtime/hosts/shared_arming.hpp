// Keeps the hosts armed, disarmed and tripped together.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "runtime/hosts/messages.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph::hosts {

/// By host, a number that rises with each trip or disarming there.
using Stops = std::array<Time, limits::hosts>;

/// Each host reports its state, and the stops that it knows of. An arming counts only where no stop
/// is known that it was made in ignorance of. So neither lost reports nor clocks can undo a stop.
class SharedArming {
 public:
  explicit SharedArming(std::size_t self) : self_(self) {}

  Armed state() const { return state_; }
  /// When the last arming began, on whichever host.
  Time since() const { return since_; }
  /// To report with the state. A stop is not among them until it has been carried out here.
  const Stops& stops() const { return state_ == Armed::armed ? carried_out_ : known_; }

  void begin(Armed state, Time now) {
    state_ = state;
    since_ = now;
    if (state != Armed::armed) {
      add_stop(now);
    }
  }

  /// What a peer says. An arming counts only if it `may_arm`, and is otherwise overruled. True if
  /// this host is now to follow it.
  bool hear(Armed state, Time since, const Stops& stops, Time now, bool may_arm) {
    bool has_news = false;
    bool knows_all = true;
    for (std::size_t host = 0; host < stops.size(); ++host) {
      has_news = has_news || stops[host] > known_[host];
      knows_all = knows_all && stops[host] >= known_[host];
      known_[host] = std::max(known_[host], stops[host]);
    }
    const bool arms = state == Armed::armed && knows_all;
    const bool is_armed = state_ == Armed::armed;
    if (is_armed == asked_.has_value()) {  // It is stopped, or about to be.
      if (!arms || is_armed) {
        return false;
      }
      if (!may_arm) {
        add_stop(now);
        return false;
      }
      asked_ = Armed::armed;
      since_ = since;
      return true;
    }
    if (arms || !has_news) {
      carried_out_ = known_;
      return false;
    }
    // An arming that was asked for is over before it began here.
    asked_ =
        is_armed ? std::optional(state == Armed::armed ? Armed::tripped : state) : std::nullopt;
    return is_armed;
  }

  /// What the next instant is to bring about.
  std::optional<Armed> asked() const { return asked_; }

  /// After each instant. True if the change, if any, began on this host.
  bool observe(Armed state, Time now) {
    const bool is_own = state != std::exchange(asked_, std::nullopt).value_or(state_);
    if (is_own && state == Armed::armed) {
      since_ = now;
    } else if (is_own || (state_ == Armed::armed && state != Armed::armed)) {
      // A stop that follows another's counts too, since it may hide a trip in the same instant.
      add_stop(now);
    }
    if (state == Armed::armed && state_ != Armed::armed) {
      carried_out_ = known_;
    }
    state_ = state;
    return is_own;
  }

 private:
  /// By the time, so that it still rises after the host has been started again.
  void add_stop(Time now) { known_[self_] = std::max(known_[self_], now) + 1; }

  std::size_t self_;
  Armed state_ = Armed::disarmed;
  Time since_ = 0;
  Stops known_{};
  Stops carried_out_{};
  std::optional<Armed> asked_;
};

}  // namespace kinegraph::hosts
