// Instance's part in snapshots, tuning and replay.
#include <algorithm>

#include "runtime/execute/instance.hpp"

namespace kinegraph {

void Instance::keep_copies() {
  for (SlowWork& work : slow_) {
    if (work.is_recomputed()) {
      work.keep_copies();
    }
  }
}

bool Instance::can_save() {
  return std::all_of(slow_.begin(), slow_.end(),
                     [](SlowWork& work) { return !work.is_recomputed() || work.can_save(); });
}

void Instance::transfer(StateStream& stream) {
  Moment& moment = context_.moment;
  stream(next_, skipped_to_, moment.tick.now, moment.skipped_lag);
  stepped_ = stepped_ || stream.restores();
  journal_.arming.transfer(stream);
  for (Clock& clock : clocks_) {
    clock.transfer(stream);
  }
  for (Runner& runner : runners_) {
    for (std::size_t i = 0; i < runner.node.outputs.size(); ++i) {
      if (const Output& port = runner.node.outputs[i]; !runner.node.remote || port.transit > 0) {
        output(runner.id, i).transfer(stream, port.shape.bytes());
      }
    }
    if (runner.node.type->is_recomputed()) {
      runner.transfer(stream);
    }
  }
  wiring_.transfer(stream);
}

void Instance::retune(const Retuning& retuning) {
  for (const NodeRetuning& change : retuning.nodes) {
    const Runner& runner = runners_[model_.order.position[change.node]];
    if (runner.slow != nullptr) {
      runner.slow->retune(change);
    } else if (!change.assign(runner.node)) {
      journal_.report(change.node, KG_EVENT_FAULT, "it could not store a tuned value", next_);
    }
  }
}

}  // namespace kinegraph
