// Keeps the hosts armed, disarmed and tripped together.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "runtime/hosts/messages.hpp"

namespace kinegraph::hosts {

/// Each host reports its state and when that began, wherever it began. The later change wins, and
/// of two at one time the one that does not arm. So a lost report does no harm.
class SharedArming {
 public:
  Armed state() const { return state_; }
  Time since() const { return since_; }

  void begin(Armed state, Time now) {
    state_ = state;
    since_ = now;
  }

  /// What a peer says. An arming counts only if it `may_arm`, and is otherwise overruled. True if
  /// this host is now to follow it.
  bool hear(Armed state, Time since, Time now, bool may_arm) {
    const Change known = asked_.value_or(Change{state_, since_});
    const bool arms = state == Armed::armed && known.state != Armed::armed;
    const bool stops = state != Armed::armed && known.state == Armed::armed;
    if (since < known.since || (since == known.since && !stops)) {
      return false;
    }
    if (arms && !may_arm) {
      (asked_ ? asked_->since : since_) = std::max(now, since + 1);
    } else if (!arms && !stops) {
      (asked_ ? asked_->since : since_) = since;
    } else if ((state == Armed::armed) == (state_ == Armed::armed) && stops) {
      asked_.reset();  // The arming was over before it began here.
      since_ = since;
    } else if (arms && state_ == Armed::armed) {
      asked_->since = std::max(now, since + 1);  // A stop that has been heard of is carried out.
    } else {
      asked_ = {state, since};
      return true;
    }
    return false;
  }

  /// What the next instant is to bring about.
  std::optional<Armed> asked() const {
    return asked_ ? std::optional(asked_->state) : std::nullopt;
  }

  /// After each instant. True if the change, if any, began on this host.
  bool observe(Armed state, Time now) {
    const std::optional<Change> asked = std::exchange(asked_, std::nullopt);
    const bool followed = asked && asked->state == state;
    const bool is_own = !followed && (asked || state != state_);
    if (followed) {
      since_ = asked->since;
    } else if (is_own) {
      since_ = std::max(now, (asked ? asked->since : since_) + 1);
    }
    state_ = state;
    return is_own;
  }

 private:
  struct Change {
    Armed state;
    Time since;
  };

  Armed state_ = Armed::disarmed;
  Time since_ = 0;
  std::optional<Change> asked_;
};

}  // namespace kinegraph::hosts
