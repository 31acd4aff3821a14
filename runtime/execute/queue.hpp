// Keeps every sample of a wire until its reader steps.
#pragma once

#include <algorithm>

#include "runtime/execute/clock.hpp"
#include "runtime/execute/memory.hpp"

namespace kinegraph {

class Queue {
 public:
  Queue(Reading in, const Shape& shape, std::uint32_t capacity, Memory& memory)
      : in_(in), state_(memory.make<State>()), slots_(memory.slots(shape, capacity)) {
    state_->view = {sizeof(kg_queue), capacity, 0, 0, slots_.values, slots_.stamps};
  }

  /// Takes the sample that has arrived, if one has. A full queue loses its oldest.
  void run() {
    if (!was_published(*in_.stamp) || in_.stamp->published == state_->seen) {
      return;
    }
    state_->seen = in_.stamp->published;
    kg_queue& view = state_->view;
    in_.copy_to(slots_[(view.first + view.count) % view.capacity], slots_.bytes);
    if (view.count == view.capacity) {
      view.first = (view.first + 1) % view.capacity;
      ++state_->overflowed;
    } else {
      ++view.count;
    }
  }

  /// Samples that have waited longer than a guard on the wire allows are dropped.
  void expire_after(kg_time max_age, const Moment& moment) {
    max_age_ = std::min(max_age_, max_age);
    moment_ = &moment;
  }

  /// After run.
  void expire() {
    kg_queue& view = state_->view;
    while (view.count > 0 && moment_->now() - slots_.stamps[view.first].published > max_age_) {
      view.first = (view.first + 1) % view.capacity;
      --view.count;
      ++state_->expired;
    }
  }

  /// The reader has stepped.
  void empty() {
    state_->view.first = 0;
    state_->view.count = 0;
  }

  /// Also takes the next sample if it bears the time of the last.
  void forget() {
    empty();
    state_->seen = KG_NEVER;
  }

  /// Makes this hold what another of its size does.
  void copy(const Queue& other) {
    const kg_queue& from = other.state_->view;
    for (std::uint32_t i = 0; i < from.count; ++i) {
      Reading(other.slots_[(from.first + i) % from.capacity]).copy_to(slots_[i], slots_.bytes);
    }
    state_->view.first = 0;
    state_->view.count = from.count;
  }

  const kg_queue* view() const { return &state_->view; }
  std::uint64_t overflowed() const { return state_->overflowed; }
  std::uint64_t expired() const { return state_->expired; }

 private:
  struct State {
    kg_queue view{};
    kg_time seen = KG_NEVER;
    std::uint64_t overflowed = 0;
    std::uint64_t expired = 0;
  };

  Reading in_;
  State* state_;
  Slots slots_;
  kg_time max_age_ = end_of_time;
  const Moment* moment_ = nullptr;
};

}  // namespace kinegraph
