// Holds a wire's samples back.
#pragma once

#include "runtime/check/model.hpp"
#include "runtime/execute/clock.hpp"
#include "runtime/execute/memory.hpp"

namespace kinegraph {

/// A sample published at t is readable from t + lag on, and keeps its times.
class Delay {
 public:
  /// A capacity of 0 is for "delay": true, which needs no buffer: the end of an instant is late
  /// enough for every reader in it, and early enough for all after it.
  Delay(Reading in, const WireStages& stages, Time lag, std::size_t capacity, const Moment& moment,
        Memory& memory)
      : in_(in),
        lag_(lag),
        capacity_(capacity),
        moment_(moment),
        state_(memory.make<State>()),
        out_(memory.slot(stages.delayed.shape)),
        ring_(memory.slots(stages.delayed.shape, capacity)) {
    std::copy(stages.initial.begin(), stages.initial.end(), out_.value);
    out_.stamp->published = initial_time;
  }

  /// The source is on another host, and its samples have spent this much of the lag already.
  void follow_transit(Time transit) { transit_ = transit; }

  /// At the end of each instant at which the source may have published; with a transit, at the
  /// start.
  void collect() {
    if (in_.stamp->published != moment_.now()) {
      return;
    }
    State& state = *state_;
    if (capacity_ == 0) {
      in_.copy_to(out_, ring_.bytes);
    } else if (state.count == capacity_) {
      ++state.lost;
    } else {
      const Slot slot = ring_[wrapped(state.first + state.count++)];
      in_.copy_to(slot, ring_.bytes);
      slot.stamp->published -= transit_;
      state.wake = ring_.stamps[state.first].published + lag_;
    }
  }

  /// At the start of every instant. More than one is due only after skipped instants.
  void deliver() {
    State& state = *state_;
    for (bool first = true; state.wake <= moment_.now(); first = false) {
      Reading(ring_[state.first]).copy_to(out_, ring_.bytes);
      state.first = wrapped(state.first + 1);
      state.wake = --state.count > 0 ? ring_.stamps[state.first].published + lag_ : end_of_time;
      state.lost += first ? 0 : 1;
    }
  }

  void transfer(StateStream& stream) {
    stream(state_->first, state_->count, state_->wake);
    out_.transfer(stream, ring_.bytes);
    ring_.transfer(stream, capacity_);
  }

  Reading out() const { return out_; }
  const Time* wake() const { return &state_->wake; }
  std::uint64_t lost() const { return state_->lost; }

 private:
  struct State {
    std::size_t first = 0;
    std::size_t count = 0;
    Time wake = end_of_time;  // when the oldest arrives
    std::uint64_t lost = 0;
  };

  /// Of an index below twice the capacity. A division would cost more than the copy of a sample.
  std::size_t wrapped(std::size_t index) const {
    return index < capacity_ ? index : index - capacity_;
  }

  Reading in_;
  Time lag_;
  Time transit_ = 0;
  std::size_t capacity_;
  const Moment& moment_;
  State* state_;
  Slot out_;
  Slots ring_;
};

}  // namespace kinegraph
