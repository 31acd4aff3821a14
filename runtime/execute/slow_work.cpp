#include "runtime/execute/slow_work.hpp"

#include <utility>

namespace kinegraph {

SlowWork::SlowWork(Runner& runner, std::span<const Slot> outputs, std::size_t slots,
                   RunContext& context, Workers& workers, Memory& memory)
    : runner_(runner),
      context_(context),
      workers_(workers),
      latency_(runner.node.flat->latency),
      published_(outputs.begin(), outputs.end()),
      jobs_(slots),
      wrap_(static_cast<std::uint32_t>(4 * slots)) {
  const Node& node = runner.node;
  for (const Output& output : node.outputs) {
    written_.push_back(memory.slot(output.shape));
    output.raw->value = written_.back().value;
    output.raw->stamp = written_.back().stamp;
  }
  for (Job& job : jobs_) {
    for (std::size_t i = 0; i < node.inputs.size(); ++i) {
      const Shape shape{node.inputs[i].type(), node.inputs[i].raw->length, {}};
      job.inputs.push_back(memory.slot(shape));
      job.stand_ins.push_back(0);
      job.queues.emplace_back();
      if (const Queue* queue = runner.inlets()[i].queue) {
        job.queues.back().emplace(Reading(), shape, queue->view()->capacity, memory);
      }
    }
    for (const Output& output : node.outputs) {
      job.outputs.push_back(memory.slot(output.shape));
    }
  }
  point_node_at(jobs_.front());
}

void SlowWork::point_node_at(const Job& job) const {
  const Node& node = runner_.node;
  for (std::size_t i = 0; i < node.inputs.size(); ++i) {
    const Input& input = node.inputs[i];
    input.raw->value = job.inputs[i].value;
    input.raw->stamp = job.inputs[i].stamp;
    input.raw_wire->since = &job.since;
    input.raw_wire->stands_in = &job.stand_ins[i];
    input.raw_wire->queue = job.queues[i] ? job.queues[i]->view() : nullptr;
  }
  for (const Output& output : node.outputs) {
    output.raw->now = &job.tick.now;
    output.raw->measured = &job.measured;
  }
}

bool SlowWork::submit(const kg_tick& tick, Time since, Time measured) {
  const std::uint32_t number = submitted_.load(std::memory_order_relaxed);
  const bool full = distance(reaped_, number) == jobs_.size();
  if (context_.journal.incidents.decide(Incident::Kind::skipped_job, runner_.id, 0, full ? 1 : 0,
                                        0) != 0 ||
      full) {
    ++skipped_;
    return false;
  }
  Job& next = job(number);
  next.set_tick(tick);
  next.retuning.reset(retuning_.get());
  next.since = since;
  next.measured = measured;
  next.arms = std::exchange(arm_pending_, false);
  next.outdated = false;
  next.events = 0;
  const std::span<const Inlet> inlets = runner_.inlets();
  for (std::size_t i = 0; i < inlets.size(); ++i) {
    inlets[i].reading.copy_to(next.inputs[i], runner_.node.inputs[i].bytes());
    next.stand_ins[i] = inlets[i].stands_in != nullptr ? *inlets[i].stands_in : 0;
    if (next.queues[i]) {
      next.queues[i]->copy(*inlets[i].queue);
    }
  }
  wake_ = std::min(wake_, tick.now + latency_);
  submitted_ = after(number);
  workers_.poke();
  return true;
}

void SlowWork::arm() {
  arm_pending_ = true;
  for (std::uint32_t number = collected_; number != submitted_; number = after(number)) {
    job(number).outdated = runner_.node.type->raw.on_arm != nullptr;
  }
}

bool SlowWork::claim() { return submitted_ != done_ && !claimed_.exchange(true); }

void SlowWork::drain() {
  do {
    for (std::uint32_t number = done_; number != submitted_; number = done_) {
      run(job(number));
      if (copy_) {
        leave_copy(after(number));
      }
      done_ = after(number);
      done_.notify_one();
    }
    claimed_ = false;
    // The feeder passes over a job that is submitted while this one is still claimed.
  } while (claim());
}

void SlowWork::run(Job& job) {
  const Node& node = runner_.node;
  const kg_node_decl& raw = node.type->raw;
  point_node_at(job);
  for (const Slot& output : written_) {
    output.stamp->published = KG_NEVER;
  }
  const Time start = monotonic_now();
  if (!dead_) {
    const bool retunes = assigned_.reset(job.retuning.get());
    dead_ = (retunes && !assigned_.get()->assign(node)) ||
            (job.arms && raw.on_arm != nullptr &&
             raw.on_arm(node.object, runner_.state, &job.tick) != 0) ||
            raw.step(node.object, runner_.state, &job.tick) != 0;
    if (dead_) {
      job.tick.report(&job.tick, nullptr, KG_EVENT_FAULT, "it failed without saying why");
    }
  }
  job.elapsed = monotonic_now() - start;
  for (std::size_t i = 0; i < written_.size(); ++i) {
    const bool published = written_[i].stamp->published != KG_NEVER;
    Reading(written_[i]).copy_to(job.outputs[i], published ? node.outputs[i].shape.bytes() : 0);
  }
}

bool SlowWork::collect() {
  const Time now = context_.moment.now();
  if (wake_ > now && reaped_ == collected_) {
    return true;
  }
  const std::uint32_t submitted = submitted_.load(std::memory_order_relaxed);
  std::uint32_t due = collected_;
  while (due != submitted && job(due).tick.now + latency_ <= now) {
    due = after(due);
  }
  const std::uint32_t done = done_of(due);
  for (; collected_ != due; collected_ = after(collected_)) {
    if (distance(reaped_, collected_) < distance(reaped_, done)) {
      publish(job(collected_));
    } else {
      ++late_;
    }
  }
  wake_ = due != submitted ? job(due).tick.now + latency_ : end_of_time;
  return reap(done);
}

/// How far the jobs before `due` count as done. This one look is all that the clock decides here.
std::uint32_t SlowWork::done_of(std::uint32_t due) {
  const bool paced = context_.moment.paced;
  const std::int64_t waiting = distance(reaped_, due);
  const std::int64_t seen =
      paced ? std::max<std::int64_t>(waiting - distance(reaped_, done_), 0) : 0;
  const std::int64_t backlog = context_.journal.incidents.decide(
      Incident::Kind::backlog, runner_.id, 0, seen, distance(reaped_, collected_));
  const auto finished =
      static_cast<std::uint32_t>(waiting - std::clamp<std::int64_t>(backlog, 0, waiting));
  for (std::uint32_t done = done_; distance(reaped_, done) < finished; done = done_) {
    done_.wait(done);
  }
  return (reaped_ + finished) % wrap_;
}

void SlowWork::publish(const Job& job) {
  for (std::size_t i = 0; i < published_.size() && !job.outdated; ++i) {
    if (job.outputs[i].stamp->published != KG_NEVER) {
      Reading(job.outputs[i]).copy_to(published_[i], runner_.node.outputs[i].shape.bytes());
      published_[i].stamp->published = context_.moment.now();
    }
  }
}

/// Passes on what finished jobs reported, late ones too, and frees their slots.
bool SlowWork::reap(std::uint32_t done) {
  bool good = true;
  for (; reaped_ != collected_ && reaped_ != done; reaped_ = after(reaped_)) {
    const Job& finished = job(reaped_);
    cost_.add(finished.elapsed);
    for (std::uint32_t event = 0; event <= KG_EVENT_FINISHED; ++event) {
      if ((finished.events & (1U << event)) != 0) {
        const Cause& cause = event == KG_EVENT_WARNING ? finished.warning : finished.alarm;
        context_.journal.report(runner_.id, event, cause.text.data(),
                                event == KG_EVENT_TRIP ? context_.moment.now() : finished.tick.now);
        good = good && event != KG_EVENT_FAULT;
      }
    }
  }
  return good;
}

}  // namespace kinegraph
