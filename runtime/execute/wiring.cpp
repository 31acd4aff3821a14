#include "runtime/execute/wiring.hpp"

#include <fmt/core.h>

#include <utility>

namespace kinegraph {

Inlet Wiring::connect(const Input& input, const Ends& ends) {
  const Shape shape{input.type(), input.raw->length, {}};
  const Node& reader = plan_.model.nodes[ends.reader];
  if (input.wire() == nullptr || reader.remote) {
    return {memory_.slot(shape)};
  }
  Inlet inlet{{ends.output, input.source.offset}, input.wire()->lag(), nullptr, true,
              !input.declared->optional(),        input.triggers};
  if (!input.stages) {
    return inlet;
  }
  const WireStages& stages = *input.stages;
  const Node& source = plan_.model.nodes[input.source.node];

  // Each stage keeps only the part that it was written for; `offset` is where that part began.
  Reading reading = ends.output;
  std::uint32_t offset = 0;
  const auto part = [&](const Tap& tap) {
    return Reading(reading, tap.offset - std::exchange(offset, tap.offset));
  };
  bool latched = false;
  if (inlet.lag > 0) {
    // A triggered reader has no instants of its own for a guard to act at, so the delay makes them.
    latched = input.wire()->delay == 0 && (ends.reader_clock != nullptr || stages.guards.empty());
    reading = add_delay(input, ends, part(stages.delayed), !latched);
  }
  const std::size_t first_guard = guards_.size();
  for (const GuardRule& rule : stages.guards) {
    const bool follows_another = !guards_.empty() && guards_.back().post().node == ends.reader;
    const GuardPost post{
        .node = ends.reader,
        .position = plan_.model.order.position[ends.reader],
        .index = follows_another ? guards_.back().post().index + 1 : 0,
        .input = input.name,
        .lag = inlet.lag,
        .clock = ends.reader_clock,
        .latched = latched,
        .feeds_actuator = reader.type->is_actuator(),
        .feeds_device = reader.type->is_actuator_device(),
        .from_device = source.type->is_device(),
        .missed = source.remote ? &missed(input.source.node, input.source.output) : nullptr,
        .upstream_stands_in = inlet.stands_in,
        .fresh_from = restart.fresh_from(input.source.node)};
    Guard& guard =
        guards_.emplace_back(rule, post, part(rule.tap), context_.moment, context_.journal.arming,
                             context_.journal.incidents, memory_);
    context_.program.add(nullptr, call_of<&Guard::run>(guard));
    if (ends.reader_clock == nullptr && rule.max_age) {
      wakes.push_back(guard.wake());
    }
    reading = guard.out();
    inlet.stands_in = guard.stands_in();
    has_triggered_guard =
        has_triggered_guard || (ends.reader_clock == nullptr && rule.follows_arming);
  }
  reading = part(input.source);
  if (stages.converts) {
    Conversion& conversion =
        conversions_.emplace_back(reading, *input.source.shape.type, shape, memory_);
    context_.program.add(nullptr, call_of<&Conversion::run>(conversion));
    reading = conversion.out();
  }
  if (!stages.guards.empty() && !stages.guards.back().safe.empty()) {
    input.raw_wire->safe = safe_value(input, shape);
  }
  if (stages.queue > 0) {
    queues_.push_back({{reading, shape, stages.queue, memory_}, ends.reader, input.name});
    inlet.queue = &queues_.back().stage;
    inlet.queue->follow(context_.moment, ends.reader_clock, inlet.stands_in);
    context_.program.add(nullptr, call_of<&Queue::run>(*inlet.queue));
    for (std::size_t i = first_guard; i < guards_.size(); ++i) {
      guards_[i].protect(*inlet.queue);
      if (const std::optional<Time> max_age = stages.guards[i - first_guard].max_age) {
        inlet.queue->expire_after(*max_age);
      }
    }
  }
  inlet.reading = reading;
  return inlet;
}

Reading Wiring::add_delay(const Input& input, const Ends& ends, Reading in, bool buffered) {
  const Time lag = input.wire()->lag();
  const Time transit = plan_.model.nodes[input.source.node].outputs[input.source.output].transit;
  const std::size_t capacity = buffered ? plan_.most_samples(input.source.node, lag) : 0;
  delays_.push_back(
      {{in, *input.stages, lag, capacity, context_.moment, memory_}, ends.reader, input.name});
  Delay& delay = delays_.back().stage;
  delay.follow_transit(transit);
  (transit > 0 ? before : after).add(ends.source_clock, call_of<&Delay::collect>(delay));
  if (buffered) {
    before.add(nullptr, call_of<&Delay::deliver>(delay));
    wakes.push_back(delay.wake());
  }
  return delay.out();
}

/// The last guard's safe value as the node would read it.
const std::byte* Wiring::safe_value(const Input& input, const Shape& shape) {
  const GuardRule& rule = input.stages->guards.back();
  const Slot picked = memory_.slot(input.source.shape);
  std::memcpy(picked.value, rule.safe.data() + (input.source.offset - rule.tap.offset),
              input.source.shape.bytes());
  if (!input.stages->converts) {
    return picked.value;
  }
  const Conversion conversion(picked, *input.source.shape.type, shape, memory_);
  conversion.run();
  return conversion.out().value;
}

void Wiring::transfer(StateStream& stream) {
  restart.transfer(stream);
  for (Named<Delay>& delay : delays_) {
    delay.stage.transfer(stream);
  }
  for (Guard& guard : guards_) {
    guard.transfer(stream);
  }
  for (Named<Queue>& queue : queues_) {
    queue.stage.transfer(stream);
  }
}

void Wiring::add_counts(std::vector<Count>& counts) const {
  const auto add = [&](NodeId node, std::string_view input, std::string_view what,
                       std::uint64_t value, std::string_view help) {
    if (value == 0) {
      return;
    }
    std::string name = fmt::format("{}.{}.{}", plan_.model.flat.nodes[node].path, input, what);
    counts.push_back({std::move(name), value, help});
  };
  for (const Guard& guard : guards_) {
    const GuardPost& post = guard.post();
    add(post.node, post.input, "clamped", guard.counts().clamped, "samples held to their limits");
    add(post.node, post.input, "not_finite", guard.counts().not_finite,
        "samples that were NaN or infinite");
    add(post.node, post.input, "stale", guard.counts().stale, "times that the wire went stale");
    add(post.node, post.input, "never_fed", guard.was_never_fed() ? 1 : 0,
        "no sample ever came on this wire");
  }
  for (const auto& [queue, node, input] : queues_) {
    add(node, input, "expired", queue.expired(), "samples that outlived max_age in the queue");
    add(node, input, "overflowed", queue.overflowed(), "samples lost to queue overflow");
  }
  for (const auto& [delay, node, input] : delays_) {
    add(node, input, "lost", delay.lost(), "samples lost in a delay");
  }
}

}  // namespace kinegraph
