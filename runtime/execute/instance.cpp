#include "runtime/execute/instance.hpp"

#include <fmt/core.h>

#include <kinegraph/random.hpp>

namespace kinegraph {

Instance::Instance(const Plan& plan, const InstanceOptions& options)
    : plan_(plan),
      model_(plan.model),
      options_(options),
      memory_(plan.memory_bytes),
      journal_(model_),
      program_(context_.moment, options.allocations),
      context_{{journal_.blank_tick(), -1, options.paced},
               journal_,
               program_,
               plan.clocks.front().longest_gap(),
               model_.flat.overrun == OverrunPolicy::catch_up},
      wiring_(plan, context_, memory_) {
  clock_overhead();
  set_time(0);
  for (const Rate& rate : plan.clocks) {
    clocks_.emplace_back(rate, context_.moment.tick);
  }
  std::size_t inputs = 0;
  std::size_t slow_nodes = 0;
  for (const Node& node : model_.nodes) {
    inputs += node.inputs.size();
    slow_nodes += node.flat->latency > 0 && !is_benched(node) ? 1 : 0;
  }
  const int threads = options.threads;
  if (slow_nodes > 0 || threads > 1) {
    workers_.emplace(slow_nodes, threads);
  }
  inlets_.reserve(inputs);  // Both are pointed into, so neither may grow again.
  runners_.reserve(model_.nodes.size());
  place_outputs();
  std::vector<std::uint32_t> first_calls{0};
  for (const NodeId id : model_.order.nodes) {
    add_node(id);
    first_calls.push_back(program_.size());
  }
  if (threads > 1) {
    branches_.emplace(program_, model_.order, first_calls, *workers_, threads);
  }
  if (slow_nodes > 0) {
    std::vector<SlowWork*> work;
    for (SlowWork& node : slow_) {
      work.push_back(&node);
    }
    workers_->feed(work);
  }
}

Instance::~Instance() { stop(); }

bool Instance::is_benched(const Node& node) const {
  if (node.remote) {
    return true;
  }
  return options_.bench == Bench::sinks
             ? node.type->raw.kind == KG_KIND_SINK
             : options_.bench == Bench::all_but_recomputed && !node.type->is_recomputed();
}

const Clock* Instance::clock_of(const Node& node) const {
  return node.flat->rate ? &clocks_[plan_.clock_of(node.flat->rate)] : nullptr;
}

void Instance::place_outputs() {
  first_outputs_.resize(model_.nodes.size());
  for (const NodeId id : model_.order.nodes) {
    first_outputs_[id] = static_cast<std::uint32_t>(outputs_.size());
    for (const Output& output : model_.nodes[id].outputs) {
      outputs_.push_back(memory_.slot(output.shape));
    }
  }
}

void Instance::place_blocks(const Node& node) {
  for (const BlockType& declared : node.type->blocks) {
    kg_block& block = node.block(declared);
    const std::size_t bytes = std::size_t{block.length} * declared.raw.bytes;
    std::byte* const data = memory_.take(bytes, declared.raw.align);
    block.data = data;
    if (declared.raw.init != nullptr) {
      declared.raw.init(data, block.length);
    }
    if ((declared.raw.flags & KG_BLOCK_SEEDED) != 0) {
      std::uint64_t seed = derive_seed(derive_seed(model_.seed, node.flat->path), declared.name);
      for (std::size_t at = 0; at < bytes; at += sizeof seed) {
        const std::uint64_t bits = kg::split_mix(seed);
        std::memcpy(data + at, &bits, std::min(sizeof bits, bytes - at));
      }
    }
  }
}

void Instance::add_node(NodeId id) {
  Node& node = model_.nodes[id];
  const Clock* const clock = clock_of(node);
  const std::uint32_t first_call = program_.size();
  const std::size_t first_inlet = inlets_.size();
  for (const Input& input : node.inputs) {
    Wiring::Ends ends{{}, nullptr, id, clock};
    if (input.wire() != nullptr) {
      const Node& source = model_.nodes[input.source.node];
      ends.output = outputs_[first_outputs_[input.source.node] + input.source.output];
      const bool keeps_time = input.stages && source.flat->latency == 0 && !source.remote &&
                              !source.type->is_actuator();
      ends.source_clock = keeps_time ? clock_of(source) : nullptr;
    }
    inlets_.push_back(wiring_.connect(input, ends));
  }
  Runner& runner = runners_.emplace_back(id, node, clock, std::span(inlets_).subspan(first_inlet),
                                         context_, memory_);
  runner.benched = is_benched(node);
  place_blocks(node);
  if (node.type->is_actuator() && !node.remote) {
    actuators_.push_back({&runner, {nullptr, first_call, program_.size()}});
  }
  const auto outputs = std::span(outputs_).subspan(first_outputs_[id], node.outputs.size());
  runner.bind(outputs);
  if (node.flat->latency > 0 && !runner.benched) {
    runner.slow =
        &slow_.emplace_back(runner, outputs, plan_.job_slots(id), context_, *workers_, memory_);
    wiring_.before.add(nullptr, call_of<&SlowWork::collect>(*runner.slow));
    wiring_.wakes.push_back(runner.slow->wake());
  }
}

void Instance::set_time(Time now) {
  kg_tick& tick = context_.moment.tick;
  const Arming::State state = journal_.arming.state();
  tick.now = now;
  tick.time = kg::seconds(now);
  tick.flags = (state == Arming::State::armed ? unsigned{KG_TICK_ARMED} : 0U) |
               (state == Arming::State::tripped ? unsigned{KG_TICK_TRIPPED} : 0U) |
               (options_.paced || options_.was_paced ? unsigned{KG_TICK_PACED} : 0U);
}

bool Instance::start(bool arm) {
  for (; started_ < runners_.size(); ++started_) {
    if (!runners_[started_].call(runners_[started_].node.type->raw.start)) {
      return false;
    }
  }
  if (arm || plan_.starts_armed) {
    journal_.arming.request_arm();
  }
  const bool settled = settle_arming();
  journal_.incidents.phase = Phase::step;
  return settled;
}

bool Instance::step() {
  Moment& moment = context_.moment;
  moment.previous = std::exchange(stepped_, true) ? moment.now() : -1;
  set_time(next_);
  arming_wake_ = end_of_time;
  for (Clock& clock : clocks_) {
    clock.begin(moment.tick);
  }
  if (!wiring_.before.run() || !(branches_ ? branches_->run() : program_.run()) ||
      !settle_arming()) {
    return false;
  }
  if (witness_ != nullptr) {
    witness_->after_nodes();
  }
  journal_.incidents.phase = Phase::step;
  wiring_.after.run();
  moment.skipped_lag = 0;
  find_next();
  return journal_.fault() == nullptr;
}

void Instance::find_next() {
  next_ = std::max(arming_wake_, skipped_to_);
  for (const Clock& clock : clocks_) {
    next_ = std::min(next_, clock.next);
  }
  for (const Time* wake : wiring_.wakes) {
    next_ = std::min(next_, std::max(*wake, skipped_to_));
  }
}

std::uint64_t Instance::skip_to(Time time) {
  std::uint64_t skipped = 0;
  for (Clock& clock : clocks_) {
    skipped = std::max(skipped, clock.skip_to(time));
  }
  skipped_to_ = time;
  context_.moment.skipped_lag = time - context_.moment.now();
  find_next();
  return skipped;
}

void Instance::join_at(Time time) {
  skip_to(time);
  next_ = 0;
}

bool Instance::settle_arming() {
  Arming& arming = journal_.arming;
  const Time now = context_.moment.now();
  if (!arming.settle()) {
    return true;
  }
  set_time(now);
  if (Guardian* const guardian = journal_.safe_frames.guardian) {
    guardian->set_live(arming.state() != Arming::State::disarmed);
  }
  journal_.incidents.phase = stepped_ ? Phase::arming : Phase::start_arming;
  if (witness_ != nullptr) {
    witness_->before_hooks();
  }
  arming_wake_ = wiring_.has_triggered_guard ? now + 1 : end_of_time;
  if (arming.state() == Arming::State::tripped) {
    journal_.note(Notice::Kind::trip, arming.last_trip());
  } else if (stepped_) {
    journal_.note(arming.armed() ? Notice::Kind::armed : Notice::Kind::disarmed,
                  {Wire::broken, "", now, ""});
  }
  if (!arming.armed()) {
    return command_actuators();
  }
  if (stepped_) {
    wiring_.restart.arm(now);
  }
  for (Runner& runner : runners_) {
    if (runner.slow != nullptr) {
      runner.slow->arm();
    } else if (!runner.call(runner.node.type->raw.on_arm)) {
      return false;
    }
  }
  return true;
}

/// Gives every actuator what its guards now say, without waiting for its next step.
bool Instance::command_actuators() {
  context_.moment.urgent = true;
  for (Actuator& actuator : actuators_) {
    program_.run({&actuator.wires, 1});
    actuator.commanded =
        !journal_.has_faulted(actuator.runner->id) && actuator.runner->run_urgently();
  }
  // Frames go last, since a dead port may keep each waiting.
  for (const Actuator& actuator : actuators_) {
    const NodeId id = actuator.runner->id;
    if (!actuator.commanded && journal_.arming.state() != Arming::State::disarmed &&
        !journal_.safe_frames.write(id) && actuator.runner->steps() > 0) {
      journal_.note(Notice::Kind::warning,
                    {id, "", context_.moment.now(), "it could not be given its safe command"});
    }
  }
  context_.moment.urgent = false;
  return journal_.fault() == nullptr;
}

void Instance::make_safe(Time time) {
  Arming& arming = journal_.arming;
  journal_.freeze_fault();
  arming.end();
  set_time(std::max(time, context_.moment.now()));
  if (arming.state() != Arming::State::disarmed) {
    command_actuators();
  }
}

void Instance::stop() {
  if (workers_) {
    workers_->stop();
  }
  journal_.freeze_fault();
  for (SlowWork& work : slow_) {
    work.finish();
  }
  for (; started_ > 0; --started_) {
    journal_.freeze_fault();
    runners_[started_ - 1].call(runners_[started_ - 1].node.type->raw.stop);
  }
}

std::vector<Count> Instance::counts() const {
  std::vector<Count> counts;
  for (const Runner& runner : runners_) {
    const auto add = [&](std::string_view what, std::uint64_t value, std::string_view help) {
      if (value > 0) {
        counts.push_back({fmt::format("{}.{}", runner.node.flat->path, what), value, help});
      }
    };
    for (const BlockType& block : runner.node.type->blocks) {
      if (block.is_counter()) {
        add(block.name, *static_cast<const std::uint64_t*>(runner.node.block(block).data),
            block.help);
      }
    }
    add("warnings", journal_.warnings(runner.id), "warnings; the first was shown");
    add("outdated_commands", runner.outdated_commands(), "not sent while the tick caught up");
    if (runner.slow != nullptr) {
      add("late_results", runner.slow->late(), "results dropped for missing the latency");
      add("skipped_jobs", runner.slow->skipped(), "jobs that found the queue full");
    }
  }
  wiring_.add_counts(counts);
  std::stable_sort(counts.begin(), counts.end(),
                   [](const Count& a, const Count& b) { return a.name < b.name; });
  // Two guards on one wire share their names.
  std::vector<Count> merged;
  for (Count& count : counts) {
    if (!merged.empty() && merged.back().name == count.name) {
      merged.back().value += count.value;
    } else {
      merged.push_back(std::move(count));
    }
  }
  return merged;
}

std::vector<NodeCost> Instance::costs() const {
  std::vector<NodeCost> costs;
  costs.reserve(runners_.size());
  for (const Runner& runner : runners_) {
    const bool slow = runner.slow != nullptr;
    costs.push_back({runner.node.flat->path, runner.steps(),
                     slow ? runner.slow->cost() : runner.cost, slow, runner.allocations});
  }
  return costs;
}

}  // namespace kinegraph
