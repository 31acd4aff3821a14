#include "runtime/execute/runner.hpp"

#include <algorithm>

#include "runtime/execute/slow_work.hpp"

namespace kinegraph {

Runner::Runner(NodeId node_id, Node& model_node, const Clock* clock, std::span<const Inlet> inlets,
               RunContext& context, Memory& memory)
    : id(node_id),
      node(model_node),
      state(memory.take(node.type->raw.state_bytes, std::max(node.type->raw.state_align, 1U))),
      clock_(clock),
      inlets_(inlets),
      context_(context),
      step_(node.type->raw.step),
      cells_(memory.make<Cells>()) {
  if (node.type->raw.init_state != nullptr) {
    node.type->raw.init_state(state);
  }
}

void Runner::bind(std::span<const Slot> outputs) {
  // With one undelayed input, outputs read the time of measurement straight from its stamp.
  const Time* measured = &context_.moment.tick.now;
  std::size_t undelayed = 0;
  for (std::size_t i = 0; i < inlets_.size(); ++i) {
    const Inlet& inlet = inlets_[i];
    const Input& input = node.inputs[i];
    input.raw->value = inlet.reading.value;
    input.raw->stamp = inlet.reading.stamp;
    input.raw_wire->lag = inlet.lag;
    input.raw_wire->stands_in = inlet.stands_in;
    input.raw_wire->since = &cells_->last_step;
    input.raw_wire->queue = inlet.queue != nullptr ? inlet.queue->view() : nullptr;
    if (inlet.wired && inlet.lag == 0) {
      measured = &inlet.reading.stamp->measured;
      measures_ = ++undelayed > 1 || !inlet.required;
    }
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    kg_output& raw = *node.outputs[i].raw;
    raw.type = &node.outputs[i].shape.type->raw;
    raw.value = outputs[i].value;
    raw.stamp = outputs[i].stamp;
    raw.now = &context_.moment.tick.now;
    raw.measured = measures_ ? &cells_->measured : measured;
  }
  call_index_ = context_.program.size();
  context_.program.add(clock_, call_of<&Runner::run>(*this), this);
}

bool Runner::has_inputs() const {
  return std::all_of(inlets_.begin(), inlets_.end(),
                     [](const Inlet& inlet) { return !inlet.required || inlet.present(); });
}

bool Runner::is_triggered() const {
  const Time previous = context_.moment.previous;
  return std::any_of(inlets_.begin(), inlets_.end(), [previous](const Inlet& inlet) {
    return inlet.triggers && inlet.reading.stamp->published + inlet.lag > previous;
  });
}

inline Time Runner::oldest_measured() const {
  Time oldest = end_of_time;
  for (const Inlet& inlet : inlets_) {
    if (inlet.lag == 0 && inlet.present()) {
      oldest = std::min(oldest, inlet.reading.stamp->measured);
    }
  }
  return oldest != end_of_time ? oldest : context_.moment.now();
}

/// Whether a newer command for this device is due already. One is still sent every period, so that
/// a tick that stays behind does not starve the device.
bool Runner::is_outdated() {
  const Moment& moment = context_.moment;
  const Time wall = moment.wall();
  const Time period = clock_ != nullptr ? clock_->next - moment.now() : context_.shortest_period;
  const bool behind = context_.catches_up && wall >= moment.now() + period;
  if (behind && cells_->outdated_since < 0) {
    cells_->outdated_since = wall;
  }
  if (behind && wall - cells_->outdated_since < period) {
    return true;
  }
  cells_->outdated_since = -1;
  return false;
}

bool Runner::run() {
  const bool due = clock_ != nullptr || is_triggered();
  if (benched || (!due && cells_->outdated_since < 0) || !has_inputs()) {
    return true;
  }
  // The tick may have hung earlier in this very instant.
  if (Guardian* const guardian = context_.journal.safe_frames.guardian;
      guardian != nullptr && node.type->is_actuator_device() && guardian->take_alarm()) {
    context_.journal.report(id, KG_EVENT_TRIP, Guardian::alarm_text, context_.moment.now());
  }
  // After a trip upstream, this command may have been computed from a stand-in. The safe one
  // follows at the end of the instant. Outputs that others read are a model's, and must not wait.
  if (node.type->is_actuator() && (node.type->is_device() || node.outputs.empty()) &&
      context_.journal.arming.is_stopping()) {
    return true;
  }
  if (node.type->is_actuator_device() && is_outdated()) {
    cells_->outdated += due ? 1 : 0;
    return true;
  }
  const bool is_first = steps_ == 0;
  if (!step()) {
    return false;
  }
  if (is_first) {
    take_short_cut();
  }
  return true;
}

void Runner::take_short_cut() {
  const auto any_inlet = [&](auto test) {
    return std::any_of(inlets_.begin(), inlets_.end(), test);
  };
  if (clock_ == nullptr || slow != nullptr || node.type->is_actuator() ||
      any_inlet([](const Inlet& inlet) { return inlet.queue != nullptr; })) {
    return;
  }
  if (any_inlet([](const Inlet& inlet) { return inlet.stands_in != nullptr; })) {
    context_.program.call(call_index_) = {&step_behind_guards, this, state};
  } else {
    become_direct();
  }
}

/// What `run` comes to for a node with a rate that stepped last time too, and has every sample.
int Runner::step_behind_guards(void* runner, void* state, const kg_tick* tick) {
  Runner& self = *static_cast<Runner*>(runner);
  Cells& cells = *self.cells_;
  bool usual = cells.last_step == self.clock_->previous && !is_timed(self.steps_);
  Time oldest = end_of_time;
  for (const Inlet& inlet : self.inlets_) {
    if (!inlet.present()) {
      usual = usual && !inlet.required;
    } else if (inlet.lag == 0) {
      oldest = std::min(oldest, inlet.reading.stamp->measured);
    }
  }
  if (!usual) [[unlikely]] {
    return self.run() ? 0 : 1;
  }
  cells.measured = oldest != end_of_time ? oldest : tick->now;
  const int status = self.step_(self.node.object, state, tick);
  if (status == 0) [[likely]] {
    ++self.steps_;
    cells.last_step = tick->now;
  }
  return status;
}

bool Runner::run_urgently() {
  cells_->outdated_since = -1;
  return benched || (has_inputs() && step());
}

bool Runner::step() {
  kg_tick tick = context_.moment.tick;
  if (cells_->last_step >= 0) {
    tick.dt = kg::seconds(tick.now - cells_->last_step);
  } else {
    tick.dt = clock_ != nullptr ? clock_->rate.period() : 0;
  }
  // An urgent step may be the second of its instant, and its safe values must still look new.
  cells_->last_step = std::min(cells_->last_step, tick.now - 1);
  cells_->measured = oldest_measured();
  if (slow != nullptr) {
    if (!slow->submit(tick, cells_->last_step, cells_->measured)) {
      return true;
    }
  } else {
    const Time start = is_timed(steps_) ? monotonic_now() : 0;
    if (step_(node.object, state, &tick) != 0) {
      failed();
      return false;
    }
    if (start != 0) {
      cost.add(monotonic_now() - start);
    }
  }
  ++steps_;
  cells_->last_step = tick.now;
  for (const Inlet& inlet : inlets_) {
    if (inlet.queue != nullptr) {
      inlet.queue->empty();
    }
  }
  return true;
}

int Runner::measure_and_step(void* runner, void* state, const kg_tick* tick) {
  const Runner& self = *static_cast<const Runner*>(runner);
  self.cells_->measured = self.oldest_measured();
  return self.step_(self.node.object, state, tick);
}

void Runner::become_direct() {
  direct_ = true;
  joined_at_ = clock_->steps;
  for (const Input& input : node.inputs) {
    input.raw_wire->since = &clock_->previous;
  }
  context_.program.call(call_index_) =
      measures_ ? Call{&measure_and_step, this, state} : Call{step_, node.object, state};
}

void Runner::transfer(StateStream& stream) {
  if (direct_) {
    cells_->last_step = clock_->tick.now;
  }
  stream(cells_->last_step);
  if (slow != nullptr) {
    slow->transfer(stream);
  } else {
    transfer_node(stream);
  }
}

// NOLINTNEXTLINE(readability-make-member-function-const): a restoring stream writes the state.
void Runner::transfer_node(StateStream& stream) {
  stream.bytes(state, node.type->raw.state_bytes);
  for (const BlockType& declared : node.type->blocks) {
    const kg_block& block = node.block(declared);
    stream.bytes(block.data, std::size_t{block.length} * declared.raw.bytes);
  }
}

bool Runner::call(kg_call hook) {
  if (hook != nullptr && !benched && hook(node.object, state, &context_.moment.tick) != 0) {
    failed();
    return false;
  }
  return true;
}

}  // namespace kinegraph
