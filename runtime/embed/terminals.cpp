#include "runtime/embed/terminals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/check/trace.hpp"
#include "runtime/plugins/scalar.hpp"

namespace kinegraph::embed {
namespace {

template <class Visit>
void each_scalar(const Shape& shape, std::size_t offset, Visit& visit) {
  for (std::uint32_t i = 0; i < shape.length; ++i, offset += shape.type->raw.bytes) {
    if (!shape.type->is_struct()) {
      visit(shape.type->raw.kind, offset);
    }
    for (const Field& field : shape.type->fields) {
      each_scalar(field.shape, offset + field.offset, visit);
    }
  }
}

bool can_hold(std::uint32_t kind, double number) {
  if (kind == KG_TYPE_BOOL) {
    return number == 0 || number == 1;
  }
  return visit_scalar(kind, [number](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    const auto most = static_cast<double>(Limits::max());
    return Limits::is_integer ? number == std::floor(number) && number < most + 1 &&
                                    number >= static_cast<double>(Limits::lowest())
                              : !std::isfinite(number) || std::abs(number) <= most;
  });
}

template <class Ports>
auto& port_named(Ports& ports, std::string_view name, std::string_view role) {
  const auto found =
      std::lower_bound(ports.begin(), ports.end(), name,
                       [](const auto& port, std::string_view other) { return port.name < other; });
  if (found == ports.end() || found->name != name) {
    std::vector<std::string_view> names;
    for (const auto& port : ports) {
      names.push_back(port.name);
    }
    throw kg::Error(
        fmt::format("the graph has no {} {}; {}{}", role, quote(name),
                    names.empty() ? "it has none" : suggest(name, names),
                    role == "input" ? " (an optional input must be named in the options)" : ""));
  }
  return *found;
}

template <class Ports>
std::vector<kg::Graph::Port> listed(const Ports& ports) {
  std::vector<kg::Graph::Port> list;
  for (const auto& port : ports) {
    list.push_back({std::string(port.name), numbers_in(port.shape), port.shape.text()});
  }
  return list;
}

NodeType& type_of(Model& model, NodeId id) {
  return *std::find_if(model.stand_in_types.begin(), model.stand_in_types.end(),
                       [&](const NodeType& type) { return &type == model.nodes[id].type; });
}

}  // namespace

std::span<const std::byte> Terminals::Part::bytes() const {
  if (value == nullptr) {
    throw kg::Error(fmt::format(
        "output {} has no sample; a node does not step until each required input has one",
        quote(name)));
  }
  return {value, shape.bytes()};
}

void Terminals::Part::read(std::span<double> numbers) const {
  if (numbers.size() != numbers_in(shape)) {
    throw kg::Error(fmt::format("output {} is {}, so it reads as {} numbers and not as {}",
                                quote(name), shape.text(), numbers_in(shape), numbers.size()));
  }
  auto load = [from = bytes().data(), to = numbers.begin()](std::uint32_t kind,
                                                            std::size_t offset) mutable {
    *to++ = load_scalar(kind, from + offset);
  };
  each_scalar(shape, 0, load);
}

Terminals::Terminals(const Embedding& embedding) : embedding_(embedding) {
  Model& model = *embedding.model;
  kg_node_decl& feeder = type_of(model, embedding.feeder).raw;
  feeder.step = &publish;
  feeder.state_bytes = sizeof(void*);
  feeder.state_align = alignof(void*);
  // An actuator's wires turn safe in the very instant of a trip. It becomes one only now that the
  // graph is checked, since an output needs no guard.
  type_of(model, embedding.reader).raw.kind = KG_KIND_ACTUATOR;

  for (const Output& output : model.nodes[embedding.feeder].outputs) {
    feeds_.push_back({output.name, output.shape, {}});
  }
  const auto& inputs = model.nodes[embedding.reader].inputs;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].wire() != nullptr) {
      copies_.push_back({inputs[i].name, i, inputs[i].source.shape, {}});
    }
  }
}

void Terminals::attach(Instance& instance) {
  instance_ = &instance;
  for (std::size_t i = 0; i < feeds_.size(); ++i) {
    feeds_[i].slot = instance.output(embedding_.feeder, i);
    feeds_[i].value.resize(feeds_[i].shape.bytes());
  }
  for (Copy& copy : copies_) {
    copy.value.resize(copy.shape.bytes());
  }
  void* const state = instance.runners()[embedding_.model->order.position[embedding_.feeder]].state;
  *static_cast<Terminals**>(state) = this;
  instance.set_witness(this);
}

std::vector<kg::Graph::Port> Terminals::inputs() const { return listed(feeds_); }

std::vector<kg::Graph::Port> Terminals::outputs() const { return listed(copies_); }

void Terminals::set(std::string_view input, std::span<const double> numbers) {
  Feed& feed = port_named(feeds_, input, "input");
  if (numbers.size() != numbers_in(feed.shape)) {
    throw kg::Error(fmt::format("input {} is {}, so it takes {} numbers and not {}", quote(input),
                                feed.shape.text(), numbers_in(feed.shape), numbers.size()));
  }
  auto check = [&, next = numbers.begin()](std::uint32_t kind, std::size_t /*offset*/) mutable {
    if (const double number = *next++; !can_hold(kind, number)) {
      throw kg::Error(fmt::format("input {} needs {} where it was given {}", quote(input),
                                  Shape{scalar_type(kind), 1, {}}.text(), number));
    }
  };
  each_scalar(feed.shape, 0, check);
  auto store = [&, next = numbers.begin()](std::uint32_t kind, std::size_t offset) mutable {
    store_scalar(kind, &feed.value[offset], *next++);
  };
  each_scalar(feed.shape, 0, store);
  feed.waits = true;
}

void Terminals::set_bytes(std::string_view input, std::span<const std::byte> bytes) {
  Feed& feed = port_named(feeds_, input, "input");
  if (bytes.size() != feed.value.size()) {
    throw kg::Error(fmt::format("input {} is {}, so it takes {} bytes and not {}", quote(input),
                                feed.shape.text(), feed.value.size(), bytes.size()));
  }
  std::copy(bytes.begin(), bytes.end(), feed.value.begin());
  feed.waits = true;
}

int Terminals::publish(void* /*node*/, void* state, const kg_tick* tick) {
  for (Feed& feed : (*static_cast<Terminals**>(state))->feeds_) {
    if (std::exchange(feed.waits, false)) {
      std::copy(feed.value.begin(), feed.value.end(), feed.slot.value);
      *feed.slot.stamp = {tick->now, tick->now};
    }
  }
  return 0;
}

Terminals::Part Terminals::get(std::string_view output) const {
  const std::size_t dot = output.find('.');
  const Copy& copy = port_named(copies_, output.substr(0, dot), "output");
  Part part{output, copy.shape, nullptr, copy.is_new};
  std::size_t offset = 0;
  if (dot != std::string_view::npos) {
    const Input& whole = embedding_.model->nodes[embedding_.reader].inputs[copy.index];
    const Wire picks{.node = whole.wire()->node,
                     .upstream = whole.wire(),
                     .path = output.substr(dot + 1),
                     .place = {}};
    const Tap tap = trace(*embedding_.model, picks);
    if (tap.shape.type == nullptr) {
      Diagnostics errors;
      trace(*embedding_.model, picks, &errors);
      const Diagnostic& error = errors.all().at(0);
      throw kg::Error(fmt::format("the graph has no output {}: {}{}{}", quote(output), error.cause,
                                  error.hint.empty() ? "" : "; ", error.hint));
    }
    part.shape = tap.shape;
    offset = tap.offset - whole.source.offset;
  }
  part.value = copy.stamp.published != KG_NEVER ? &copy.value[offset] : nullptr;
  return part;
}

void Terminals::forget_news() {
  for (Copy& copy : copies_) {
    copy.is_new = false;
  }
}

void Terminals::after_nodes() {
  for (Copy& copy : copies_) {
    const Inlet& inlet = instance_->inlet(embedding_.reader, copy.index);
    const bool arrived = inlet.reading.stamp->published != copy.stamp.published;
    // A guard may change its value without a new time.
    if (arrived || inlet.stands_in != nullptr) {
      inlet.reading.copy_to({&copy.stamp, copy.value.data()}, copy.value.size());
      copy.is_new = (copy.is_new || arrived) && was_published(copy.stamp);
    }
  }
}

}  // namespace kinegraph::embed
