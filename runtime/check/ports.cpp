#include "runtime/check/ports.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "runtime/check/trace.hpp"

namespace kinegraph {
namespace {

constexpr kg_stamp no_sample{KG_NEVER, 0};
constexpr Time no_step = -1;

template <class Port>
Port* port_at(std::pmr::vector<Port>& ports, const void* raw,
              const std::unordered_map<const void*, std::size_t>& grouped) {
  const auto known = grouped.find(raw);
  if (known != grouped.end()) {
    const bool ours = known->second < ports.size() && ports[known->second].raw == raw;
    return ours ? &ports[known->second] : nullptr;
  }
  const auto found =
      std::find_if(ports.begin(), ports.end(), [&](const Port& port) { return port.raw == raw; });
  return found != ports.end() ? &*found : nullptr;
}

}  // namespace

const char* PortBuilder::unit_text(Dimension unit) {
  if (!unit.known) {
    return "";
  }
  const char*& text = unit_texts_[unit.powers];
  if (text == nullptr) {
    text = model_.documents.arena.text(unit.text()).data();
  }
  return text;
}

const FlatInput* PortBuilder::written_input(std::string_view name) const {
  const std::span<const FlatInput> all = node_->flat->inputs;
  const auto found = std::lower_bound(
      all.begin(), all.end(), name,
      [](const FlatInput& input, std::string_view other) { return input.name < other; });
  return found != all.end() && found->name == name ? &*found : nullptr;
}

template <class Raw>
Raw* PortBuilder::join_group(const PortType& port, std::size_t index) {
  Arena& arena = model_.documents.arena;
  Raw* raw = arena.keep(Raw{});
  raw->size = sizeof(Raw);
  auto& group = *reinterpret_cast<kg_group*>(node_->object + port.raw.offset);
  if (group.count == 0 || std::has_single_bit(group.count)) {  // Full: it grows by doubling.
    auto* items = static_cast<void**>(
        arena.allocate((2 * std::size_t{group.count} + 1) * sizeof(void*), alignof(void*)));
    std::copy_n(group.items, group.count, items);
    group.items = items;
  }
  const_cast<void**>(group.items)[group.count++] = raw;
  grouped_[raw] = index;
  return raw;
}

void PortBuilder::add_input(const PortType& port, std::string_view name, const FlatInput* written,
                            void* raw) {
  Input& input = node_->inputs.emplace_back();
  input.name = name;
  input.declared = &port;
  input.written = written;
  input.wanted = {port.shape.type, port.shape.length, port.unit_of ? Dimension{} : port.shape.unit,
                  port.shape.frame};
  if (input.wire() != nullptr) {
    input.source = trace(model_, *input.wire());
  }
  input.raw_wire = model_.documents.arena.keep(
      kg_wire{sizeof(kg_wire), input.wire() != nullptr ? unsigned{KG_WIRE_CONNECTED} : 0U, nullptr,
              "", "", 0, &no_step, nullptr, nullptr, nullptr});
  input.raw = static_cast<kg_input*>(raw);
  input.raw->wire = input.raw_wire;
  input.raw->stamp = &no_sample;
  update(input);
}

void PortBuilder::update(Input& input) {
  const Shape& given = input.source.shape;
  const bool adapts = given.type == nullptr || input.declared->shape.length != 0;
  input.raw->length =
      std::max(adapts && input.wanted.length != 0 ? input.wanted.length : given.length, 1U);
  input.raw_wire->type = &input.type()->raw;
  input.raw_wire->unit = unit_text(given.unit.known ? given.unit : input.wanted.unit);
  input.raw_wire->frame = (given.frame.empty() ? input.wanted.frame : given.frame).data();
}

void PortBuilder::add_output(const PortType& port, std::string_view name, void* raw,
                             const Shape& shape) {
  Output& output =
      node_->outputs.emplace_back(Output{name, &port, static_cast<kg_output*>(raw), shape});
  output.shape.type = shape.type != nullptr ? shape.type : scalar_type(KG_TYPE_FLOAT64);
  output.raw->length = output.shape.length = std::max(shape.length, 1U);
}

void PortBuilder::begin(Node& node) {
  node_ = &node;
  if (!grouped_.empty()) {
    grouped_ = {};
  }
  node.inputs.clear();
  node.inputs.reserve(node.type->inputs.size());
  node.outputs.reserve(node.type->outputs.size());
  const FlatInput* const end = node.flat->inputs.data() + node.flat->inputs.size();
  for (const PortType& port : node.type->inputs) {
    const FlatInput* written = written_input(port.name);
    if (!port.is_group()) {
      add_input(port, port.name, written, node.object + port.raw.offset);
    }
    for (std::size_t i = 0;
         port.is_list() && written != nullptr && written != end && written->name == port.name;
         ++written) {
      if (written->wire != nullptr) {
        add_input(port, model_.documents.arena.text(fmt::format("{}.{}", port.name, i++)), written,
                  join_group<kg_input>(port, node.inputs.size()));
      }
    }
  }
}

Shape PortBuilder::leader_shape(const Leader& leader, const std::vector<BoundParam>& params) const {
  if (leader.is_param) {
    return params[leader.index].shape;
  }
  for (const Input& input : node_->inputs) {
    if (input.declared == &node_->type->inputs[leader.index]) {
      const Dimension unit = input.source.shape.unit;
      return {input.type(), input.raw->length, unit.known ? unit : input.wanted.unit,
              input.raw_wire->frame};
    }
  }
  return {nullptr, 1, {}, ""};
}

Dimension PortBuilder::unit_after(const std::optional<Leader>& leader, Dimension declared,
                                  const std::vector<BoundParam>& params) const {
  if (!leader) {
    return declared;
  }
  const Dimension unit = leader_shape(*leader, params).unit;
  return declared.known ? unit.times(declared) : unit;
}

Shape PortBuilder::ruled_shape(const PortType& port, const std::vector<BoundParam>& params) const {
  Shape shape = port.shape;
  if (port.length_of) {
    const Shape leader = leader_shape(*port.length_of, params);
    shape.length = shape.length != 0 ? shape.length : leader.length;
    shape.type = shape.type != nullptr ? shape.type : leader.type;
  }
  shape.unit = unit_after(port.unit_of, shape.unit, params);
  if (port.frame_of) {
    shape.frame = leader_shape(*port.frame_of, params).frame;
  }
  return shape;
}

void PortBuilder::follow_rules(const std::vector<BoundParam>& params) {
  for (Input& input : node_->inputs) {
    const PortType& port = *input.declared;
    if (port.length_of || port.unit_of || port.frame_of) {
      input.wanted = ruled_shape(port, params);
      update(input);
    }
  }
  node_->outputs.clear();  // Only now: a wire from the node to itself has just read the old ones.
  for (const PortType& port : node_->type->outputs) {
    if (!port.is_group()) {
      add_output(port, port.name, node_->object + port.raw.offset, ruled_shape(port, params));
    }
  }
  for (const BlockType& block : node_->type->blocks) {
    if (block.length_of) {
      node_->block(block).length = leader_shape(*block.length_of, params).length;
    } else if (block.is_counter()) {
      node_->block(block).length = 1;
    }
  }
}

void* PortBuilder::add(const kg_group* group, std::string_view name,
                       const std::vector<BoundParam>& params) {
  const auto find = [&](const std::vector<PortType>& declared, const auto& ports) {
    const auto port = std::find_if(declared.begin(), declared.end(), [&](const PortType& other) {
      return (other.raw.flags & KG_PORT_NAMED) != 0 &&
             static_cast<const void*>(node_->object + other.raw.offset) == group;
    });
    const bool taken = std::any_of(ports.begin(), ports.end(),
                                   [&](const auto& other) { return other.name == name; });
    return port == declared.end() || taken || !is_name(name) ? nullptr : &*port;
  };
  name = model_.documents.arena.text(name);
  if (const PortType* port = find(node_->type->inputs, node_->inputs)) {
    add_input(*port, name, written_input(name), join_group<kg_input>(*port, node_->inputs.size()));
    node_->inputs.back().wanted = ruled_shape(*port, params);
    update(node_->inputs.back());
    return node_->inputs.back().raw;
  }
  if (const PortType* port = find(node_->type->outputs, node_->outputs)) {
    add_output(*port, name, join_group<kg_output>(*port, node_->outputs.size()),
               ruled_shape(*port, params));
    return node_->outputs.back().raw;
  }
  return nullptr;
}

Input* PortBuilder::input_at(const void* raw) { return port_at(node_->inputs, raw, grouped_); }

Output* PortBuilder::output_at(const void* raw) { return port_at(node_->outputs, raw, grouped_); }

}  // namespace kinegraph
