// SlowWork's part in snapshots. The tick cannot read a node that a worker is stepping, so the
// worker leaves a copy after each job, and the jobs that are not done run again after a restore.
#include <algorithm>

#include "runtime/execute/slow_work.hpp"

namespace kinegraph {

void SlowWork::transfer_node(StateStream& stream) {
  stream(dead_);
  runner_.transfer_node(stream);
  for (std::size_t i = 0; i < written_.size(); ++i) {
    stream.bytes(written_[i].value, runner_.node.outputs[i].shape.bytes());
  }
}

void SlowWork::leave_copy(std::uint32_t done) {
  StateStream stream = StateStream::into(copy_->draft());
  stream(done);
  transfer_node(stream);
  copy_->publish();
}

void SlowWork::keep_copies() {
  StateStream counter;
  transfer_node(counter);
  copy_.emplace(sizeof(std::uint32_t) + counter.size());
  leave_copy(done_);
}

bool SlowWork::can_save() {
  // Waiting makes equal runs give equal snapshots.
  for (std::uint32_t done = done_; !context_.moment.paced && done != submitted_; done = done_) {
    done_.wait(done);
  }
  const std::uint32_t done = done_;
  return done == submitted_ || job(done).retuning.get() == retuning_.get();
}

void SlowWork::transfer(StateStream& stream) {
  std::uint32_t done = reaped_;
  if (stream.saves()) {
    std::byte* const copy = copy_->newest();
    std::memcpy(&done, copy, sizeof done);
    stream.bytes(copy + sizeof done, copy_->bytes() - sizeof done);
  } else {
    transfer_node(stream);
  }
  std::uint32_t pending = distance(reaped_, submitted_);
  std::uint32_t collected = distance(reaped_, collected_);
  std::uint32_t finished = distance(reaped_, done);
  stream(pending, collected, finished, arm_pending_, wake_);
  pending = std::min(pending, static_cast<std::uint32_t>(jobs_.size()));

  const Node& node = runner_.node;
  StateStream request;
  StateStream result;
  jobs_.front().transfer_request(request, node);
  jobs_.front().transfer_result(result, node);
  for (std::uint32_t i = 0; i < pending; ++i) {
    Job& next = job(reaped_ + i);
    if (stream.restores()) {
      next.set_tick(context_.moment.tick);
      next.retuning.reset(retuning_.get());
    }
    next.transfer_request(stream, node);
    if (i < finished) {
      next.transfer_result(stream, node);
    } else {
      stream.blank(result.size());
    }
  }
  stream.blank((jobs_.size() - pending) * (request.size() + result.size()));
  if (stream.restores()) {  // Nothing has been submitted before, so the numbers start at 0.
    collected_ = std::min(collected, pending);
    done_ = std::min(finished, pending);
    submitted_ = pending;
    workers_.poke();
  }
}

}  // namespace kinegraph
