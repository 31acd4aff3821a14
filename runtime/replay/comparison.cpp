#include "runtime/replay/comparison.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <set>

namespace kinegraph {
namespace {

constexpr kg_stamp never_published{KG_NEVER, 0};
constexpr std::uint64_t last_rank = UINT64_MAX;

std::string scalar_text(const Leaf& leaf, const std::byte* value) {
  const std::string unit = leaf.unit == Dimension::pure() ? "" : leaf.unit.text();
  return visit_scalar(leaf.kind, [&](auto number) {
    std::memcpy(&number, value + leaf.offset, sizeof number);
    return fmt::format("{}{}{}", number, unit.empty() ? "" : " ", unit);
  });
}

std::string_view reason_for(const NodeType& type) {
  if (type.raw.kind != KG_KIND_PURE) {
    return type.kind_name();
  }
  return (type.raw.flags & KG_NODE_OWN_STATE) != 0 ? "own state" : "CPU-dependent";
}

/// How far apart two scalars with other bits are. Processors differ in the sign and payload that
/// they give a NaN, so there is nothing between two of those.
std::optional<double> distance(std::uint32_t kind, const std::byte* a, const std::byte* b) {
  const double first = load_scalar(kind, a);
  const double second = load_scalar(kind, b);
  if ((std::isnan(first) && std::isnan(second)) || (kind == KG_TYPE_BOOL && first * second != 0)) {
    return std::nullopt;
  }
  const double apart = std::isnan(first - second) ? HUGE_VAL : std::abs(first - second);
  return is_float(kind) ? apart : std::max(apart, 1.0);
}

}  // namespace

std::string_view Difference::kind_name() const {
  constexpr std::array<std::string_view, 7> names{"value",  "sample", "measured", "type",
                                                  "arming", "fault",  "hash"};
  return names.at(static_cast<std::size_t>(kind));
}

Comparison::Comparison(const Manifest& manifest, const SignalTable& table,
                       const Counterparts& counterparts, const Model& model,
                       const Instance& instance, const ReplayOptions& options)
    : manifest_(manifest),
      table_(table),
      model_(model),
      instance_(instance),
      tolerance_(options.tolerance) {
  pair_signals(counterparts, options.graph || !options.sets.empty());
  pair_new_inputs(counterparts);
  pair_outputs(counterparts);
  std::stable_sort(pairs_.begin(), pairs_.end(),
                   [](const Pair& a, const Pair& b) { return a.rank < b.rank; });
}

void Comparison::add_pair(Pair pair) {
  pair.alike = same_layout(pair.recorded.shape, pair.replayed.shape);
  pair.bytes = pair.recorded.shape.bytes();
  pairs_.push_back(std::move(pair));
}

Comparison::Pair Comparison::input_pair(std::string name, Side recorded, NodeId id,
                                        std::uint32_t index) const {
  const Input& input = model_.nodes[id].inputs[index];
  const Inlet& inlet = instance_.inlet(id, index);
  const Side replayed{inlet.reading, {input.type(), input.raw->length, input.source.shape.unit}};
  recorded.shape = recorded.shape.type != nullptr ? recorded.shape : replayed.shape;
  return {std::move(name), recorded, replayed, std::uint64_t{2} * model_.order.position[id], id,
          inlet.lag};
}

void Comparison::pair_signals(const Counterparts& counterparts, bool is_what_if) {
  for (std::size_t number = 0; number < manifest_.signals.size(); ++number) {
    const RecordedSignal& signal = manifest_.signals[number];
    const Side recorded{table_.reading(number), signal.shape};
    const std::optional<Counterparts::Port> port = counterparts.port(signal);
    if (port && signal.is_input) {
      add_pair(input_pair(signal.name, recorded, port->node, port->index));
    } else if (port) {
      add_pair({signal.name,
                recorded,
                {instance_.output(port->node, port->index),
                 model_.nodes[port->node].outputs[port->index].shape},
                std::uint64_t{2} * model_.order.position[port->node] + 1});
    } else if (is_what_if) {
      not_compared_.push_back(signal.name);
    } else {
      add_pair({signal.name, recorded, {{&never_published, nullptr}, signal.shape}, last_rank});
    }
  }
}

/// The wired inputs of played nodes that no signal stands for: too large, or unwired in the run.
void Comparison::pair_new_inputs(const Counterparts& counterparts) {
  std::set<std::pair<NodeId, std::uint32_t>> paired;
  std::set<std::pair<std::string_view, std::string_view>> were_wired;
  for (const RecordedSignal& signal : manifest_.signals) {
    if (const auto port = signal.is_input ? counterparts.port(signal) : std::nullopt) {
      paired.emplace(port->node, port->index);
    }
  }
  for (const NodeOutline& node : manifest_.nodes) {
    for (const PortOutline& input : node.inputs) {
      if (!node.is_recomputed() && !input.wire.empty()) {
        were_wired.emplace(node.path, input.name);
      }
    }
  }
  for (const NodeId id : model_.order.nodes) {
    const Node& node = model_.nodes[id];
    for (std::uint32_t i = 0; node.type->stands_in && !node.remote && i < node.inputs.size(); ++i) {
      const Input& input = node.inputs[i];
      if (input.wire() == nullptr || paired.contains({id, i})) {
        continue;
      }
      if (were_wired.contains({node.flat->path, input.name})) {
        unrecorded_inputs_.emplace_back(id, input.name);
      } else {
        add_pair(input_pair(fmt::format("{}.{}", node.flat->path, input.name),
                            {{&never_published, nullptr}, {}}, id, i));
      }
    }
  }
}

/// An output that now comes from another signal is compared under its own name.
void Comparison::pair_outputs(const Counterparts& counterparts) {
  std::map<std::string_view, Tap> taps;
  for (const GraphOutput& output : model_.outputs) {
    taps[output.name] = output.tap;
  }
  for (const RecordedOutput& output : manifest_.outputs) {
    const auto found = taps.find(output.name);
    if (found == taps.end()) {
      not_compared_.push_back(output.name);
      continue;
    }
    const Tap& tap = found->second;
    const auto port = counterparts.port(manifest_.signals[output.signal]);
    if (!port || port->node != tap.node || port->index != tap.output ||
        output.offset != tap.offset || !same_layout(output.shape, tap.shape)) {
      add_pair({output.name,
                {{table_.reading(output.signal), output.offset}, output.shape},
                {instance_.reading(tap), tap.shape},
                std::uint64_t{2} * model_.order.position[tap.node] + 1});
    }
  }
}

bool Comparison::is_empty() const {
  return !not_compared_.empty() && std::all_of(pairs_.begin(), pairs_.end(), [&](const Pair& pair) {
    return !pair.input_of && model_.nodes[model_.order.nodes[pair.rank / 2]].type->stands_in;
  });
}

void Comparison::compare() {
  const Moment& moment = instance_.moment();
  for (Pair& pair : pairs_) {
    const Reading& recorded = pair.recorded.reading;
    const Reading& replayed = pair.replayed.reading;
    const bool has_recorded = recorded.stamp->published == moment.now();
    const bool has_replayed = pair.input_of ? has_arrived(*replayed.stamp, pair.lag, moment)
                                            : replayed.stamp->published == moment.now();
    samples_ += has_recorded ? 1 : 0;
    if (has_recorded != has_replayed ||
        (has_recorded && (!pair.alike || recorded.stamp->measured != replayed.stamp->measured ||
                          std::memcmp(recorded.value, replayed.value, pair.bytes) != 0))) {
      look_closer(pair, has_recorded, has_replayed);
    }
  }
}

void Comparison::look_closer(Pair& pair, bool has_recorded, bool has_replayed) {
  using Kind = Difference::Kind;
  const Time now = instance_.moment().now();
  const kg_stamp& recorded = *pair.recorded.reading.stamp;
  const kg_stamp& replayed = *pair.replayed.reading.stamp;
  const bool both_hold =
      pair.alike && recorded.published != KG_NEVER && replayed.published != KG_NEVER;
  const Departure departure = both_hold ? measure(pair) : Departure{};
  Kind kind = Kind::value;
  if (has_recorded != has_replayed) {
    kind = Kind::sample;
  } else if (!pair.alike) {
    kind = Kind::type;
  } else if (!departure.first_beyond && recorded.measured != replayed.measured) {
    kind = Kind::measured;
  } else if (!departure.first) {
    return;  // Only padding differs.
  }
  if (pair.stray.samples++ == 0) {
    pair.stray.from = now;
  }
  if (!first_) {
    first_ = describe(pair, kind, departure.first.value_or(0));
  }
  if ((kind != Kind::value || departure.first_beyond) && !pair.beyond_from) {
    pair.beyond_from = now;
    if (!first_beyond_) {
      first_beyond_ = describe(pair, kind, departure.first_beyond.value_or(0));
    }
  }
}

Comparison::Departure Comparison::measure(Pair& pair) const {
  Departure departure;
  for_each_run(
      pair.recorded.shape, [&](std::size_t offset, const kg_type& type, std::size_t count) {
        for (; count > 0; --count, offset += type.bytes) {
          const std::byte* const recorded = pair.recorded.reading.value + offset;
          const std::byte* const replayed = pair.replayed.reading.value + offset;
          const std::optional<double> apart = std::memcmp(recorded, replayed, type.bytes) != 0
                                                  ? distance(type.kind, recorded, replayed)
                                                  : std::nullopt;
          if (!apart) {
            continue;
          }
          const bool within =
              is_float(type.kind) && std::isfinite(*apart) &&
              *apart <= tolerance_ * std::max(1.0, std::abs(load_scalar(type.kind, recorded)));
          departure.first = departure.first.value_or(offset);
          if (!within) {
            departure.first_beyond = departure.first_beyond.value_or(offset);
          }
          if (*apart > pair.stray.largest) {
            pair.stray.largest = *apart;
            pair.stray.largest_at = instance_.moment().now();
            pair.largest_offset = offset;
          }
        }
      });
  return departure;
}

Difference Comparison::describe(const Pair& pair, Difference::Kind kind, std::size_t offset) const {
  using Kind = Difference::Kind;
  Difference difference{kind, instance_.moment().now(), pair.name};
  const auto take = [&](const Side& side, std::optional<double>& number) {
    const Leaf leaf = leaf_at(side.shape, kind == Kind::value ? offset : 0);
    number = load_scalar(leaf.kind, side.reading.value + leaf.offset);
    difference.signal += kind == Kind::value && &side == &pair.recorded ? leaf.name : "";
    return kind == Kind::value || leaf.name.empty() ? scalar_text(leaf, side.reading.value)
                                                    : "a sample";
  };
  std::string recorded = "no sample";
  std::string replayed = "no sample";
  if (kind == Kind::type) {
    recorded = printable(pair.recorded.shape.text());
    replayed = printable(pair.replayed.shape.text());
    replayed += replayed == recorded ? " with other fields" : "";
  } else if (kind == Kind::measured) {
    difference.recorded = kg::seconds(pair.recorded.reading.stamp->measured);
    difference.replayed = kg::seconds(pair.replayed.reading.stamp->measured);
    recorded = fmt::format("as measured at {} s", *difference.recorded);
    replayed = fmt::format("as measured at {} s", *difference.replayed);
  } else {
    const bool has_recorded = pair.recorded.reading.stamp->published == difference.time;
    recorded = has_recorded ? take(pair.recorded, difference.recorded) : recorded;
    replayed =
        kind == Kind::value || !has_recorded ? take(pair.replayed, difference.replayed) : replayed;
  }
  difference.text = fmt::format("recorded {}, replayed {}", recorded, replayed);
  return difference;
}

void Comparison::add(Difference difference) {
  first_ = first_.value_or(difference);
  if (!first_beyond_) {
    first_beyond_ = std::move(difference);
  }
}

void Comparison::report(ReplayReport& report) const {
  report.identical = !first_;
  // The sign of a zero is within any tolerance, so it is never shown in place of a real difference.
  report.within_tolerance = tolerance_ > 0 ? !first_beyond_ : !first_;
  report.first_difference = first_beyond_ ? first_beyond_ : first_;
  report.not_compared = not_compared_;
  report.signals = pairs_.size();
  report.samples = samples_;

  std::map<NodeId, PlayedNode> played;
  for (NodeId id = 0; id < model_.nodes.size(); ++id) {
    const Node& node = model_.nodes[id];
    const bool is_read = std::any_of(node.outputs.begin(), node.outputs.end(),
                                     [](const Output& output) { return output.transit > 0; });
    if (node.remote ? is_read : !node.type->is_recomputed()) {
      const bool wired =
          !node.remote && std::any_of(node.inputs.begin(), node.inputs.end(),
                                      [](const Input& input) { return input.wire() != nullptr; });
      played[id] = {std::string(node.flat->path),
                    std::string(node.type->name),
                    node.remote ? "another host" : reason_for(*node.type),
                    wired,
                    {},
                    {}};
    }
  }
  for (const auto& [id, input] : unrecorded_inputs_) {
    played[id].inputs_not_recorded.push_back(input);
  }
  for (const Pair& pair : pairs_) {
    if (pair.stray.samples == 0) {
      continue;
    }
    Stray& stray = report.strays.emplace_back(pair.stray);
    const Leaf leaf = leaf_at(pair.recorded.shape, pair.largest_offset);
    stray.signal = pair.name;
    stray.largest_in = pair.name + (stray.largest > 0 ? leaf.name : "");
    stray.unit = leaf.unit;
    if (const auto node = played.find(pair.input_of.value_or(Wire::broken));
        node != played.end() && pair.beyond_from) {
      std::optional<Time>& from = node->second.inputs_differ_from;
      from = std::min(from.value_or(end_of_time), *pair.beyond_from);
    }
  }
  std::stable_sort(report.strays.begin(), report.strays.end(),
                   [](const Stray& a, const Stray& b) { return a.from < b.from; });
  for (auto& [id, node] : played) {
    report.played.push_back(std::move(node));
  }
}

}  // namespace kinegraph
