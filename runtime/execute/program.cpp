#include "runtime/execute/program.hpp"

#include "runtime/execute/runner.hpp"

namespace kinegraph {

void Program::add(const Clock* clock, Call call, Runner* runner) {
  if (segments_.empty() || segments_.back().clock != clock) {
    segments_.push_back({clock, size(), size()});
  }
  calls_.push_back(call);
  runners_.push_back(runner);
  segments_.back().end = size();
}

bool Program::run(std::span<const Segment> segments) {
  for (const Segment& segment : segments) {
    if (!segment.due()) {
      continue;
    }
    const kg_tick* const tick = segment.clock != nullptr ? &segment.clock->tick : &moment_.tick;
    if (allocations_ != nullptr || (segment.clock != nullptr && segment.clock->timed)) {
      if (!run_measured(segment, tick)) {
        return false;
      }
      continue;
    }
    const Call* const end = calls_.data() + segment.end;
    for (const Call* call = calls_.data() + segment.begin; call != end; ++call) {
      if (call->function(call->object, call->state, tick) != 0) [[unlikely]] {
        return failed(call - calls_.data());
      }
    }
  }
  return true;
}

bool Program::run_measured(const Segment& segment, const kg_tick* tick) {
  for (std::uint32_t index = segment.begin; index < segment.end; ++index) {
    const Call call = calls_[index];
    Runner* const runner = runners_[index];
    // A runner that is called itself does its own timing.
    const bool timed = runner != nullptr && runner->is_direct() && segment.clock->timed;
    const std::uint64_t allocated = allocations_ != nullptr ? allocations_() : 0;
    const Time start = timed ? monotonic_now() : 0;
    const int status = call.function(call.object, call.state, tick);
    if (timed) {
      runner->cost.add(monotonic_now() - start);
    }
    if (runner != nullptr && allocations_ != nullptr) {
      const std::uint64_t made = allocations_() - allocated;
      runner->allocations += made;
      allocations_elsewhere_ += std::this_thread::get_id() != home_ ? made : 0;
    }
    if (status != 0) {
      return failed(index);
    }
  }
  return true;
}

bool Program::failed(std::size_t index) const {
  if (runners_[index] != nullptr) {
    runners_[index]->failed();
  }
  return false;
}

}  // namespace kinegraph
