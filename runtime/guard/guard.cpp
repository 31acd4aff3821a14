#include "runtime/guard/guard.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/plugins/scalar.hpp"

namespace kinegraph {

Guard::Guard(const GuardRule& rule, const GuardPost& post, Reading in, const Moment& moment,
             Arming& arming, Memory& memory)
    : rule_(rule),
      post_(post),
      in_(in),
      bytes_(rule.tap.shape.bytes()),
      moment_(moment),
      arming_(arming),
      state_(memory.make<State>()),
      out_(memory.slot(rule.tap.shape)) {}

void Guard::run() {
  const bool due = post_.clock == nullptr || post_.clock->due || moment_.urgent;
  const bool arrived = was_published(*in_.stamp) && in_.stamp->published != state_->seen;
  const char* const flaw = find_flaw(arrived, due);
  // A stand-in is new wherever a real sample would have been.
  const bool renew = arrived || moment_.urgent || (post_.clock != nullptr && due);

  if (rule_.follows_arming && !arming_.armed()) {
    const bool idles = arming_.state() == Arming::State::disarmed;
    substitute(idles ? Mode::idle : Mode::safe, idles ? rule_.idle : rule_.safe, renew);
  } else if (flaw != nullptr && !rule_.fallback.empty()) {
    substitute(Mode::fallback, rule_.fallback, renew);
  } else if (flaw != nullptr) {
    if (due || !post_.latched || moment_.skipped_lag > 0) {
      arming_.request_trip(post_.position, Cause(post_.node, post_.input, moment_.now(), flaw));
    }
    substitute(rule_.follows_arming ? Mode::safe : Mode::nothing, rule_.safe, renew);
  } else if (awaits_command()) {
    const bool was_safe = state_->mode == Mode::safe;
    substitute(was_safe ? Mode::safe : Mode::idle, was_safe ? rule_.safe : rule_.idle, renew);
  } else if (!was_published(*in_.stamp)) {
    wait_for_first_sample(due, renew);
  } else if (arrived || (state_->mode != Mode::passing && !rule_.max_age)) {
    pass(Mode::passing);
  }
  // A flaw that had to wait has now been acted on, so a good sample after it counts again.
  if (due && post_.latched && !state_->finite) {
    state_->finite = is_finite();
  }
}

/// What was published before the last arming was computed before on_arm, so it is no command.
bool Guard::awaits_command() const {
  return rule_.follows_arming && rule_.max_age && state_->seen != KG_NEVER &&
         state_->seen <= arming_.armed_at();
}

/// Whether something of that time has been found older than max_age.
bool Guard::is_older(Time published, bool due) {
  if (!rule_.max_age) {
    return false;
  }
  const Time expiry = published + *rule_.max_age + 1;
  state_->wake = expiry > moment_.now() ? expiry : end_of_time;
  if (due && expiry <= moment_.now() && state_->stale_for != published) {
    state_->stale_for = published;
    ++state_->counts.stale;
  }
  return state_->stale_for == published;
}

/// What is wrong with the sample upstream, if anything.
const char* Guard::find_flaw(bool arrived, bool due) {
  State& state = *state_;
  state.wake = end_of_time;
  if (arrived) {
    const bool finite = is_finite();
    state.seen = in_.stamp->published;
    state.finite = finite && (state.finite || !post_.latched || !rule_.fallback.empty());
    state.counts.not_finite += finite ? 0 : 1;
  }
  if (state.seen == KG_NEVER) {
    return nullptr;
  }
  const bool awaits = awaits_command();
  if (is_older(awaits ? arming_.armed_at() : state.seen, due)) {
    return "its newest sample is older than its max_age";
  }
  if (awaits) {
    state.finite = true;
    return nullptr;
  }
  if (!state.finite) {
    return "its value is not finite";
  }
  if (!was_published(*in_.stamp) && state.mode == Mode::passing) {
    return "the guard before it has withdrawn the sample";
  }
  const bool lags =
      post_.feeds_device && rule_.max_age && rule_.follows_arming &&
      std::max(due ? moment_.wall() - moment_.now() : 0, moment_.skipped_lag) > *rule_.max_age;
  return lags ? "the tick lags the clock by more than its max_age" : nullptr;
}

/// A delayed wire's initial value is made up, so it lasts no longer than a sample of time 0 would.
void Guard::wait_for_first_sample(bool due, bool renew) {
  const bool has_initial =
      in_.stamp->published == initial_time && !post_.feeds_actuator && rule_.idle.empty();
  if (!has_initial) {
    substitute(Mode::idle, rule_.idle, renew);
  } else if (is_older(0, due)) {
    substitute(Mode::fallback, rule_.fallback, renew);
  } else if (state_->mode != Mode::initial) {
    pass(Mode::initial);
  }
}

bool Guard::is_finite() const {
  for (const GuardedRun& run : rule_.runs) {
    const std::size_t size = scalar_bytes(run.kind);
    for (std::size_t i = 0; i < run.count && is_float(run.kind); ++i) {
      if (!std::isfinite(load_scalar(run.kind, in_.value + run.offset + i * size))) {
        return false;
      }
    }
  }
  return true;
}

void Guard::pass(Mode mode) {
  state_->mode = mode;
  state_->has_value = true;
  state_->stands_in = post_.upstream_stands_in != nullptr ? *post_.upstream_stands_in : 0;
  in_.copy_to(out_, bytes_);
  bool clamped = false;
  for (const GuardedRun& run : rule_.runs) {
    const std::size_t size = scalar_bytes(run.kind);
    for (std::size_t i = 0; i < run.count; ++i) {
      std::byte* const scalar = out_.value + run.offset + i * size;
      const double value = load_scalar(run.kind, scalar);
      if (value < run.low || value > run.high) {
        store_scalar(run.kind, scalar, value < run.low ? run.low : run.high);
        clamped = true;
      }
    }
  }
  state_->counts.clamped += clamped && mode == Mode::passing ? 1 : 0;
}

/// With no value, `safe` holds the last sample given, and any other mode gives none.
void Guard::substitute(Mode mode, const Bytes& value, bool renew) {
  if (mode == state_->mode && !renew) {
    return;
  }
  if (queue_ != nullptr && mode != Mode::fallback && (mode != state_->mode || moment_.urgent)) {
    queue_->forget();
  }
  state_->mode = mode;
  state_->stands_in = 1;
  if (!value.empty()) {
    std::memcpy(out_.value, value.data(), bytes_);
    state_->has_value = true;
  }
  const bool gives = !value.empty() || (mode == Mode::safe && state_->has_value);
  *out_.stamp = {gives ? moment_.now() - post_.lag : KG_NEVER, moment_.now()};
}

}  // namespace kinegraph
