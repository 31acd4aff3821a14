#include "runtime/replay/player.hpp"

#include "runtime/read/limits.hpp"
#include "runtime/record/format.hpp"

namespace kinegraph {

Player::Player(const Recording& recording, const SignalTable& table,
               const Counterparts& counterparts, const Model& model, Instance& instance)
    : recording_(recording),
      table_(table),
      counterparts_(counterparts),
      model_(model),
      instance_(instance),
      decisions_(instance.journal().incidents.replay()),
      keeps_timing_(model.nodes.size()) {
  for (const RecordedSignal& signal : recording.manifest().signals) {
    Played& played = played_.emplace_back();
    const std::optional<Counterparts::Port> port = counterparts.port(signal);
    if (!port || signal.is_input) {
      continue;
    }
    const Node& node = model.nodes[port->node];
    if (node.type->stands_in && same_layout(signal.shape, node.outputs[port->index].shape)) {
      played = {instance.output(port->node, port->index), signal.shape.bytes()};
    }
  }
  for (const NodeOutline& outline : recording.manifest().nodes) {
    if (const std::optional<NodeId> id = counterparts.node(outline.path)) {
      const FlatNode& node = model.flat.nodes[*id];
      keeps_timing_[*id] = node.rate == outline.rate && node.latency == outline.latency;
    }
  }
}

void Player::start(const Frame& frame) {
  frame_ = frame;
  play(Phase::start);
  hooks_phase_ = Phase::start_arming;
}

void Player::begin(const Frame& frame) {
  frame_ = frame;
  decisions_.clear();
  play(Phase::step);
  for (const RecordedSample& sample : frame.samples) {
    if (!played_[sample.signal].waits) {
      publish(sample);
    }
  }
  hooks_phase_ = frame.events.empty() ? std::nullopt : std::optional(Phase::arming);
}

void Player::hooks() {
  const std::optional<Phase> phase = std::exchange(hooks_phase_, std::nullopt);
  if (!phase) {
    return;
  }
  for (const RecordedSample& sample : frame_.samples) {
    if (played_[sample.signal].waits) {
      publish(sample);
    }
  }
  for (Played& played : played_) {
    played.waits = false;
  }
  play(*phase);
}

void Player::end() {
  if (const std::optional<Time> time = std::exchange(skip_to_, std::nullopt)) {
    instance_.skip_to(*time);
  }
}

void Player::publish(const RecordedSample& sample) {
  if (const Played& played = played_[sample.signal]; played.slot.stamp != nullptr) {
    table_.reading(sample.signal).copy_to(played.slot, played.bytes);
  }
}

void Player::play(Phase phase) {
  for (const Event& event : frame_.events) {
    if (event.phase != phase) {
      continue;
    }
    if (event.kind == format::interim && event.index < played_.size()) {
      play_interim(event);
    } else if (const std::optional<Incident::Kind> kind = event.incident_kind()) {
      play_incident(event, *kind);
    }
  }
}

void Player::play_interim(const Event& event) {
  Played& played = played_[event.index];
  const CdrCodec& codec = recording_.codecs()[event.index];
  played.waits = event.phase == Phase::step;
  if (played.slot.stamp != nullptr && event.data.size() >= codec.size()) {
    codec.decode(event.data.data(), played.slot.value);
    *played.slot.stamp = {frame_.time, event.value};
  }
}

void Player::play_incident(const Event& event, Incident::Kind kind) {
  constexpr auto latest = static_cast<Time>(limits::seconds * 1e9);
  const auto code = static_cast<std::uint32_t>(kind);
  const std::optional<NodeId> id = counterparts_.node(event.node);
  Journal& journal = instance_.journal();
  if (kind == Incident::Kind::skipped_instants) {
    skip_to_ = std::clamp(event.value, frame_.time, latest);
  } else if (code <= KG_EVENT_FINISHED && event.node.empty()) {
    journal.request(code, event.text, frame_.time);
  } else if (code <= KG_EVENT_FINISHED && id && model_.nodes[*id].type->stands_in) {
    journal.report(*id, code, event.text, frame_.time);
  } else if (code > KG_EVENT_FINISHED && id &&
             (kind == Incident::Kind::lag || kind == Incident::Kind::unheard ||
              keeps_timing_[*id])) {
    decisions_.push_back({kind, event.phase, event.index, event.value, {*id, "", 0, ""}});
  }
}

}  // namespace kinegraph
