// Stands on a wire, and lets only fresh, finite values through, within their limits.
#pragma once

#include "runtime/check/model.hpp"
#include "runtime/execute/clock.hpp"
#include "runtime/execute/incidents.hpp"
#include "runtime/execute/memory.hpp"
#include "runtime/execute/queue.hpp"
#include "runtime/guard/arming.hpp"
#include "runtime/plugins/scalar.hpp"

namespace kinegraph {

/// Where a guard stands.
struct GuardPost {
  NodeId node = 0;
  std::uint32_t position = 0;
  std::uint32_t index = 0;  // among the node's guards
  std::string_view input;
  Time lag = 0;
  const Clock* clock = nullptr;  // the reader's; nullptr if it is triggered
  /// Samples come at whatever instant is next, so a flaw waits for the reader's own. Otherwise an
  /// unrelated node's rate would move the time of a trip.
  bool latched = false;
  bool feeds_actuator = false;
  bool feeds_device = false;  // an actuator that is one
  bool from_device = false;
  const std::uint64_t* missed = nullptr;             // samples, if the wire comes from another host
  const std::uint8_t* upstream_stands_in = nullptr;  // of the guard before this one
  const Time* fresh_from = nullptr;                  // see Restart
};

class Guard {
 public:
  struct Counts {
    std::uint64_t clamped = 0;
    std::uint64_t not_finite = 0;
    std::uint64_t stale = 0;  // spells, not steps
  };

  Guard(const GuardRule& rule, const GuardPost& post, Reading in, const Moment& moment,
        Arming& arming, Incidents& incidents, Memory& memory);

  /// At every instant, after the wire's source and before its reader.
  void run() {
    if (!passes_plainly()) [[unlikely]] {
      judge();
    }
  }

  Reading out() const { return out_; }
  /// 1 while what it gives is not the wire's own sample.
  const std::uint8_t* stands_in() const { return &state_->stands_in; }
  /// When the wire would go stale. Only a triggered reader needs an instant made for that.
  const Time* wake() const { return &state_->wake; }
  const Counts& counts() const { return state_->counts; }
  bool was_never_fed() const { return rule_.max_age && state_->seen == KG_NEVER; }
  /// Why it would not pass its wire's sample at the last instant; nullptr if nothing was wrong.
  const char* flaw() const { return flaw_; }
  const GuardPost& post() const { return post_; }
  /// Commands that wait in this queue are dropped once the guard stops passing them.
  void protect(Queue& queue) { queue_ = &queue; }
  void transfer(StateStream& stream);

 private:
  enum class Mode : std::uint8_t { nothing, passing, initial, idle, safe, fallback };

  struct State {
    Time seen = KG_NEVER;  // when the newest sample upstream was published
    Time wake = end_of_time;
    Time stale_for = KG_NEVER;  // the start of the spell that was last found stale
    Mode mode = Mode::nothing;
    bool finite = true;
    bool has_value = false;  // there is something to hold
    std::uint8_t stands_in = 1;
    Counts counts;
  };

  /// Numbers that may pass as they are: the limits are finite, so no NaN or infinity lies within.
  struct Band {
    std::uint32_t begin = 0;  // bytes
    std::uint32_t end = 0;
    double low = 0;
    double high = 0;
  };

  /// What `judge` comes to while a wire that has been passing stays fresh and within its limits.
  /// Otherwise it changes nothing, and is false.
  bool passes_plainly() {
    State& state = *state_;
    const Time published = in_.stamp->published;
    if (!is_plain_ || state.mode != Mode::passing || !state.finite || !was_published(*in_.stamp) ||
        (rule_.follows_arming && (!arming_.armed() || published < *post_.fresh_from))) {
      return false;
    }
    const Time expiry = rule_.max_age ? published + *rule_.max_age + 1 : end_of_time;
    if (expiry <= moment_.now() || published == state.stale_for) {
      return false;
    }
    if (published != state.seen) {
      if (!is_within_bands()) {
        return false;
      }
      state.seen = published;
      state.stands_in = post_.upstream_stands_in != nullptr ? *post_.upstream_stands_in : 0;
      in_.copy_to(out_, bytes_);
    }
    state.wake = expiry;
    flaw_ = nullptr;
    return true;
  }

  bool is_within_bands() const {
    for (const Band& band : bands_) {
      for (std::uint32_t at = band.begin; at < band.end; at += sizeof(double)) {
        const double value = load_scalar(KG_TYPE_FLOAT64, in_.value + at);
        if (!(value >= band.low && value <= band.high)) {
          return false;
        }
      }
    }
    return true;
  }

  void judge();
  void trip(const char* flaw, bool arrived, bool due);
  bool awaits_command() const;
  bool is_older(Time published, bool due);
  const char* find_flaw(bool arrived, bool due);
  bool finds_lag();
  bool is_unheard(bool due);
  bool gives_initial() const;
  bool is_finite() const;
  void pass(Mode mode);
  void substitute(Mode mode, const Bytes& value, bool renew);

  const GuardRule& rule_;
  GuardPost post_;
  Reading in_;
  std::size_t bytes_;
  const Moment& moment_;
  Arming& arming_;
  Incidents& incidents_;
  State* state_;
  Slot out_;
  Queue* queue_ = nullptr;
  const char* flaw_ = nullptr;
  std::vector<Band> bands_;
  bool is_plain_;  // the bands are all that it asks of a value, and it reads no wall clock
};

}  // namespace kinegraph
