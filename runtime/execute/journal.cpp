#include "runtime/execute/journal.hpp"

#include <algorithm>
#include <utility>

#include "runtime/plugins/abi_struct.hpp"

namespace kinegraph {

Journal::Journal(const Model& model)
    : safe_frames(model), model_(model), marks_(model.nodes.size()) {
  objects_.reserve(model.nodes.size());
  for (const NodeId id : model.order.nodes) {
    const Node& node = model.nodes[id];
    objects_.emplace_back(node.object, id);
    finishers_ += node.will_finish && !node.remote ? 1 : 0;
  }
  std::stable_sort(objects_.begin(), objects_.end());
}

NodeId Journal::node_at(const void* object) const {
  const auto found =
      std::lower_bound(objects_.begin(), objects_.end(), std::pair(object, NodeId{0}));
  return found != objects_.end() && found->first == object ? found->second : Wire::broken;
}

kg_tick Journal::blank_tick() {
  kg_tick blank{};
  blank.size = sizeof blank;
  blank.runtime = this;
  blank.report = [](const kg_tick* tick, const void* node, std::uint32_t event, const char* text) {
    auto& journal = *static_cast<Journal*>(tick->runtime);
    journal.report(journal.node_at(node), event, text_of(text), tick->now);
  };
  blank.safe_frame = [](const kg_tick* tick, const void* node, int fd, const void* bytes,
                        std::size_t count) {
    auto& journal = *static_cast<Journal*>(tick->runtime);
    const std::span frame(static_cast<const std::byte*>(bytes), count);
    return journal.safe_frames.set(journal.node_at(node), fd, frame) ? 0 : 1;
  };
  return blank;
}

void Journal::report(NodeId node, std::uint32_t event, std::string_view text, Time now) {
  if (node == Wire::broken) {
    runtime_fault(now, "a plugin reported for something that is not a node");
    return;
  }
  if (incidents.is_recording() && !model_.nodes[node].type->is_recomputed()) {
    note_incident(node, event <= KG_EVENT_FINISHED ? event : std::uint32_t{KG_EVENT_FAULT}, text,
                  now);
  }
  Marks& marks = marks_[node];
  const std::uint32_t position = model_.order.position[node];
  if (event == KG_EVENT_WARNING) {
    if (marks.warnings++ == 0) {
      note(Notice::Kind::warning, {node, "", now, text});
    }
  } else if (event == KG_EVENT_ARM) {
    arming.request_arm();
  } else if (event == KG_EVENT_DISARM) {
    arming.request_disarm();
  } else if (event == KG_EVENT_TRIP) {
    arming.request_trip(position, {node, "", now, text});
  } else if (event == KG_EVENT_FINISHED) {
    if (model_.nodes[node].will_finish && !std::exchange(marks.finished, true)) {
      finished_.fetch_add(1, std::memory_order_relaxed);
    }
  } else {
    marks.faulted = true;
    if (frozen_) {
      note(Notice::Kind::warning, {node, "", now, text});
    } else {
      fault_.offer(position, {node, "", now, text});
    }
  }
}

/// Leaves out what would change nothing.
void Journal::note_incident(NodeId node, std::uint32_t event, std::string_view text, Time now) {
  Marks& marks = marks_[node];
  if (marks.noted_at != now || marks.noted_in != incidents.phase) {
    marks.noted = 0;
    marks.noted_at = now;
    marks.noted_in = incidents.phase;
  }
  const bool repeats = (marks.noted & (1U << event)) != 0 ||
                       (event == KG_EVENT_WARNING && marks.warnings > 0) ||
                       (event == KG_EVENT_FINISHED && marks.finished);
  if (!repeats) {
    marks.noted |= 1U << event;
    incidents.note(static_cast<Incident::Kind>(event), {node, "", now, text});
  }
}

void Journal::request(std::uint32_t event, std::string_view text, Time now) {
  const Cause cause(Wire::broken, "", now, text);
  incidents.note(static_cast<Incident::Kind>(event), cause);
  if (event == KG_EVENT_ARM) {
    arming.request_arm();
  } else if (event == KG_EVENT_DISARM) {
    arming.request_disarm();
  } else if (event == KG_EVENT_TRIP) {
    arming.request_trip(0, cause);
  }
}

void Journal::failed(NodeId node, Time now) {
  if (!marks_[node].faulted) {
    report(node, KG_EVENT_FAULT, "it failed without saying why", now);
  }
}

void Journal::runtime_fault(Time now, std::string_view cause) {
  if (!frozen_) {
    fault_.offer(UINT32_MAX, {Wire::broken, "", now, cause});
  }
}

void Journal::note(Notice::Kind kind, const Cause& cause) {
  const std::size_t index = noted_.fetch_add(1, std::memory_order_relaxed);
  if (index < entries_.size()) {
    entries_[index].notice = {kind, cause};
    entries_[index].written.store(true, std::memory_order_release);
  }
}

const Notice* Journal::notice(std::size_t index) const {
  const bool written =
      index < entries_.size() && entries_[index].written.load(std::memory_order_acquire);
  return written ? &entries_[index].notice : nullptr;
}

std::size_t Journal::notices_dropped() const {
  return std::max(noted_.load(std::memory_order_relaxed), entries_.size()) - entries_.size();
}

}  // namespace kinegraph
