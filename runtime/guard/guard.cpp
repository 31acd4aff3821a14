#include "runtime/guard/guard.hpp"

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
  const char* const flaw = inspect(arrived, due);
  // A stand-in is new wherever a real sample would have been.
  const bool renew = arrived || moment_.urgent || (post_.clock != nullptr && due);

  if (rule_.follows_arming && !arming_.armed()) {
    const bool idles = arming_.state() == Arming::State::disarmed;
    substitute(idles ? Mode::idle : Mode::safe, idles ? rule_.idle : rule_.safe, renew);
  } else if (flaw != nullptr && !rule_.fallback.empty()) {
    substitute(Mode::fallback, rule_.fallback, renew);
  } else if (flaw != nullptr) {
    if (arming_.armed()) {
      arming_.request_trip(post_.position, Cause(post_.node, post_.input, moment_.now(), flaw));
    }
    substitute(rule_.follows_arming ? Mode::safe : Mode::nothing, rule_.safe, renew);
  } else if (!was_published(*in_.stamp)) {
    const bool has_initial = in_.stamp->published == initial_time && !post_.feeds_actuator;
    if (!rule_.idle.empty() || !has_initial) {
      substitute(Mode::idle, rule_.idle, renew);
    } else if (state_->mode != Mode::initial) {
      pass(Mode::initial);
    }
  } else if (arrived || (state_->mode != Mode::passing && !rule_.max_age)) {
    // With a max_age, a command from before the arming is not taken up: the next one is.
    pass(Mode::passing);
  }
}

/// What is wrong with the sample upstream, if anything.
const char* Guard::inspect(bool arrived, bool due) {
  State& state = *state_;
  if (!was_published(*in_.stamp)) {
    state.wake = end_of_time;
    return nullptr;
  }
  if (arrived) {
    state.seen = in_.stamp->published;
    state.finite = is_finite();
    state.stale = false;
    state.counts.not_finite += state.finite ? 0 : 1;
  }
  if (rule_.max_age) {
    const Time expiry = state.seen + *rule_.max_age + 1;
    state.wake = expiry > moment_.now() ? expiry : end_of_time;
    if (due && !state.stale && expiry <= moment_.now()) {
      state.stale = true;
      ++state.counts.stale;
    }
  }
  if (!state.finite) {
    return "its value is not finite";
  }
  if (state.stale) {
    return "its newest sample is older than its max_age";
  }
  const bool lags = post_.feeds_device && due && rule_.max_age && rule_.follows_arming &&
                    moment_.wall() - moment_.now() > *rule_.max_age;
  return lags ? "the tick lags the clock by more than its max_age" : nullptr;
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
  enter(mode);
  if (!value.empty()) {
    std::memcpy(out_.value, value.data(), bytes_);
  }
  const bool holds = mode == Mode::safe && out_.stamp->published != KG_NEVER;
  *out_.stamp = {!value.empty() || holds ? moment_.now() - post_.lag : KG_NEVER, moment_.now()};
}

void Guard::enter(Mode mode) {
  if (queue_ != nullptr && mode != Mode::fallback && (mode != state_->mode || moment_.urgent)) {
    queue_->forget();
  }
  state_->mode = mode;
}

}  // namespace kinegraph
