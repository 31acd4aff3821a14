#include "runtime/guard/guard.hpp"

#include <algorithm>
#include <cmath>

namespace kinegraph {
namespace {

constexpr const char* tick_lags = "the tick lags the clock by more than its max_age";

}  // namespace

Guard::Guard(const GuardRule& rule, const GuardPost& post, Reading in, const Moment& moment,
             Arming& arming, Incidents& incidents, Memory& memory)
    : rule_(rule),
      post_(post),
      in_(in),
      bytes_(rule.tap.shape.bytes()),
      moment_(moment),
      arming_(arming),
      incidents_(incidents),
      state_(memory.make<State>()),
      out_(memory.slot(rule.tap.shape)),
      is_plain_(!post.feeds_device) {
  constexpr double largest = std::numeric_limits<double>::max();
  for (const GuardedRun& run : rule.runs) {
    if (run.kind == KG_TYPE_FLOAT64) {
      const std::uint32_t bytes = run.count * sizeof(double);
      bands_.push_back({run.offset, run.offset + bytes, std::max(run.low, -largest),
                        std::min(run.high, largest)});
    } else if (is_float(run.kind) || run.low > -largest || run.high < largest) {
      is_plain_ = false;
    }
  }
}

void Guard::judge() {
  const bool due = post_.clock == nullptr || post_.clock->due || moment_.urgent;
  const bool arrived = was_published(*in_.stamp) && in_.stamp->published != state_->seen;
  const char* const flaw = flaw_ = find_flaw(arrived, due);
  // A stand-in is new wherever a real sample would have been.
  const bool renew = arrived || moment_.urgent || (post_.clock != nullptr && due);

  if (rule_.follows_arming && !arming_.armed()) {
    const bool idles = arming_.state() == Arming::State::disarmed;
    substitute(idles ? Mode::idle : Mode::safe, idles ? rule_.idle : rule_.safe, renew);
  } else if (flaw != nullptr && !rule_.fallback.empty()) {
    substitute(Mode::fallback, rule_.fallback, renew);
  } else if (flaw != nullptr) {
    trip(flaw, arrived, due);
    substitute(rule_.follows_arming ? Mode::safe : Mode::nothing, rule_.safe, renew);
  } else if (awaits_command()) {
    const bool was_safe = state_->mode == Mode::safe;
    substitute(was_safe ? Mode::safe : Mode::idle, was_safe ? rule_.safe : rule_.idle, renew);
  } else if (gives_initial()) {
    pass(Mode::initial);
  } else if (!was_published(*in_.stamp)) {
    substitute(Mode::idle, rule_.idle, renew);
  } else if (arrived) {
    pass(Mode::passing);
  }
  // A flaw that had to wait has now been acted on, so a good sample after it counts again.
  if (due && post_.latched && !state_->finite) {
    state_->finite = is_finite();
  }
}

/// Only at instants of this wire, its reader or an arming, so other nodes' rates do not matter.
void Guard::trip(const char* flaw, bool arrived, bool due) {
  const bool own_instant = due || (!post_.latched && (arrived || !rule_.follows_arming));
  if (own_instant || flaw == tick_lags) {
    arming_.request_trip(post_.position, Cause(post_.node, post_.input, moment_.now(), flaw));
  }
}

/// What was computed before the last arming is no command.
bool Guard::awaits_command() const {
  return rule_.follows_arming && state_->seen != KG_NEVER && state_->seen < *post_.fresh_from;
}

/// Whether a delayed wire's initial value is what the reader gets.
bool Guard::gives_initial() const {
  return in_.stamp->published == initial_time && !post_.feeds_actuator && rule_.idle.empty();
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
    if (is_unheard(due)) {
      return "no sample has come from its host in time";
    }
    // A controller must not run for long on a made-up reading of a real sensor.
    const bool is_dead = post_.from_device && gives_initial() && is_older(0, due);
    return is_dead ? "its device has given no sample within its max_age" : nullptr;
  }
  const bool awaits = awaits_command();
  if (is_older(awaits ? *post_.fresh_from : state.seen, due)) {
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
  return finds_lag() ? tick_lags : nullptr;
}

/// A wire that has never had a sample has none that could grow old, so its losses must tell.
bool Guard::is_unheard(bool due) {
  if (post_.missed == nullptr || !rule_.max_age) {
    return false;
  }
  const bool has_missed =
      state_->stale_for == 0 || (due && moment_.now() > *rule_.max_age &&
                                 incidents_.decide(Incident::Kind::unheard, post_.node, post_.index,
                                                   *post_.missed > 0 ? 1 : 0, 0) != 0);
  return has_missed && is_older(0, due);
}

bool Guard::finds_lag() {
  if (!post_.feeds_device || !rule_.max_age || !rule_.follows_arming || !arming_.armed()) {
    return false;
  }
  const Time lag = moment_.wall() - moment_.now();
  return std::max(moment_.skipped_lag,
                  incidents_.decide(Incident::Kind::lag, post_.node, post_.index,
                                    lag > *rule_.max_age ? lag : 0, 0)) > *rule_.max_age;
}

void Guard::transfer(StateStream& stream) {
  State& state = *state_;
  stream(state.seen, state.wake, state.stale_for, state.mode, state.finite, state.has_value,
         state.stands_in);
  out_.transfer(stream, bytes_);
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
  if (queue_ != nullptr && (mode == Mode::safe || mode == Mode::idle) &&
      (mode != state_->mode || moment_.urgent)) {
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
