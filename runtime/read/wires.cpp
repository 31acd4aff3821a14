#include "runtime/read/wires.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/read/keys.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

std::pair<std::string_view, std::string_view> split_at_dot(std::string_view path) {
  const std::size_t dot = path.find('.');
  return {path.substr(0, dot), dot == std::string_view::npos ? "" : path.substr(dot + 1)};
}

/// Among many nodes, a binary search misses the cache at every step.
const Value* find_node(GraphUse& use, std::string_view name) {
  constexpr std::size_t many = 256;
  if (use.nodes.items.size() < many) {
    return use.nodes.find(name);
  }
  if (use.by_name.empty()) {
    use.by_name = KeyIndex(use.nodes.items);
  }
  return use.by_name.find(name);
}

std::string too_many_ports() {
  return fmt::format("this wire passes more than {} ports of subgraphs", limits::wire_steps);
}

}  // namespace

FlatUse flatten(const GraphUse& use, Arena& arena) {
  const auto wires_of = [&](const std::vector<GraphUse::PortWire>& ports) {
    std::vector<const Wire*> wires;
    wires.reserve(ports.size());
    for (const GraphUse::PortWire& port : ports) {
      wires.push_back(port.wire);
    }
    return arena.copy<const Wire*>(wires);
  };
  return {use.subject.name,
          use.file,
          use.written,
          arena.copy<Value>(use.scope->values()),
          wires_of(use.input_wires),
          wires_of(use.output_wires)};
}

WireReader::WireReader(Documents& documents)
    : documents_(documents),
      fields_(documents.diagnostics),
      broken_(documents.arena.keep(Wire{})) {}

const Wire* WireReader::refuse(Place place, std::string cause, std::string hint) {
  documents_.diagnostics.error(place, std::move(cause), std::move(hint));
  return broken_;
}

const Wire* WireReader::read(GraphUse& use, const Value& written) {
  const Value wire = use.scope->evaluate(written);
  if (!wire.is_record()) {
    return reference(use, wire);
  }
  fields_.record(wire, {"a wire"}, keys::wire);
  const WireOptions* options = read_options(wire);
  const Value* from = wire.find("from");
  if (from == nullptr) {
    return refuse(wire.place, R"(a wire needs "from")", R"(as in { "from": "node.out" })");
  }
  return through(reference(use, *from), "", from->place, options);
}

const Wire* WireReader::reference(GraphUse& use, const Value& text) {
  if (text.is_null()) {
    return nullptr;
  }
  if (!text.is_text() || text.text.ends_with('.') || text.text.find("..") != std::string::npos) {
    fields_.mismatch(
        text, {"a wire"}, R"(written like "node.out")",
        text.is(Value::Kind::number) ? "a source.constant node gives a fixed value" : "");
    return broken_;
  }
  const auto [name, path] = split_at_dot(text.text);
  if (name == "inputs") {
    return port(use, true, path, text);
  }
  const Value* written = find_node(use, name);
  if (written == nullptr) {
    std::string hint = use.nodes.suggest_key(name, documents_.diagnostics);
    if (use.inputs.find(name) != nullptr) {
      hint = fmt::format("did you mean \"inputs.{}\"?", text.text);
    }
    return refuse(text.place, fmt::format("there is no node {}", quote(name)), hint);
  }
  const GraphUse::Child& child = use.children[written - use.nodes.items.data()];
  if (child.absent) {
    return refuse(text.place,
                  fmt::format("node {} does not exist, since its \"when\" is false", quote(name)),
                  R"(choose the wire with "= CONDITION ? 'a.out' : 'b.out'")");
  }
  if (child.subgraph != nullptr) {
    return port(*child.subgraph, false, path, text);
  }
  return documents_.arena.keep(
      Wire{.node = child.node, .path = path, .place = text.place, .text = text.text});
}

const Wire* WireReader::port(GraphUse& use, bool is_input, std::string_view path,
                             const Value& text) {
  const auto [name, rest] = split_at_dot(path);
  const Value& ports = is_input ? use.inputs : use.outputs;
  const Value* declared = ports.find(name);
  if (declared == nullptr) {
    return refuse(text.place,
                  fmt::format("{} has no {} {}", is_input ? "this graph" : use.subject.text(),
                              is_input ? "input" : "output", quote(name)),
                  ports.suggest_key(name, documents_.diagnostics));
  }
  const std::size_t index = declared - ports.items.data();
  return through(is_input ? input(use, index) : output(use, index), rest, text.place, nullptr,
                 nullptr, text.text);
}

const Wire* WireReader::through(const Wire* upstream, std::string_view path, Place place,
                                const WireOptions* options, const InputContract* contract,
                                std::string_view text) {
  if (upstream == nullptr || upstream->node == Wire::broken) {
    return upstream;
  }
  Wire wire = *upstream;
  wire.upstream = upstream;
  wire.path = path;
  wire.options = options;
  wire.contract = contract;
  wire.place = place;
  wire.text = text.empty() ? wire.text : text;
  if (options != nullptr) {
    wire.delay += options->delay;
    wire.latched = wire.latched || options->latched;
  }
  if (++wire.stretches > 3 * limits::wire_steps) {
    return refuse(place, too_many_ports());
  }
  if (static_cast<double>(wire.delay) > limits::seconds * 1e9) {
    return refuse(place, fmt::format("the delays of this wire exceed {} s", limits::seconds));
  }
  return documents_.arena.keep(wire);
}

template <class Read>
const Wire* WireReader::once(GraphUse::PortWire& memo, const Value& declared, Read read) {
  if (memo.done) {
    return memo.wire;
  }
  if (memo.started) {
    return refuse(declared.key_place, fmt::format("{} is wired to itself, with no node on the way",
                                                  quote(declared.key)));
  }
  if (depth_ >= limits::wire_steps) {
    return refuse(declared.key_place, too_many_ports());
  }
  memo.started = true;
  ++depth_;
  memo.wire = read();
  --depth_;
  memo.done = true;
  return memo.wire;
}

const Wire* WireReader::input(GraphUse& use, std::size_t index) {
  const Value& declared = use.inputs.items[index];
  return once(use.input_wires[index], declared, [&] { return read_input(use, declared); });
}

const Wire* WireReader::output(GraphUse& use, std::size_t index) {
  const Value& declared = use.outputs.items[index];
  return once(use.output_wires[index], declared, [&] { return read_output(use, declared); });
}

const Wire* WireReader::read_input(GraphUse& use, const Value& declared) {
  const Subject subject{"input", declared.key};
  if (!fields_.named(declared, "an input") || !fields_.record(declared, subject, keys::input)) {
    return broken_;
  }
  InputContract contract{declared.key, use.subject.name, {}, {}};
  bool optional = false;
  for (const Value& written : declared.items) {
    const Subject part{"", written.key, &subject};
    if (written.key == "help") {
      fields_.text(written, part);
      continue;
    }
    const Value value = use.scope->evaluate(written);
    if (value.key == "unit") {
      contract.unit = fields_.unit(value, part).value_or(Unit{.dimension = {}}).dimension;
    } else if (value.key == "frame") {
      contract.frame = fields_.text(value, part).value_or("");
    } else if (value.key == "length") {
      contract.length = static_cast<std::uint32_t>(
          fields_.whole(value, part, {1, limits::signal_length}).value_or(0));
    } else if (value.key == "optional") {
      optional = fields_.boolean(value, part).value_or(true);
    }
  }

  const Wire* wire = nullptr;
  if (use.parent == nullptr) {
    // A root that cannot run alone is being checked as a subgraph, so all its inputs count as fed.
    const bool runs_alone = std::all_of(
        use.inputs.items.begin(), use.inputs.items.end(),
        [&](const Value& input) { return use.scope->member(input, "optional").number != 0; });
    wire = runs_alone ? nullptr
                      : documents_.arena.keep(
                            Wire{.node = Wire::open, .path = "", .place = declared.key_place});
  } else if (const Value* given = use.written->find("inputs");
             given != nullptr && given->find(declared.key) != nullptr) {
    wire = read(*use.parent, *given->find(declared.key));
  }
  if (wire == nullptr && !optional) {
    return refuse(use.written->key_place,
                  fmt::format("{} needs a wire into {}", use.subject.text(), quote(declared.key)));
  }
  return through(wire, "", wire != nullptr ? wire->place : Place{}, nullptr,
                 documents_.arena.keep(contract));
}

const Wire* WireReader::read_output(GraphUse& use, const Value& declared) {
  const Subject subject{"output", declared.key};
  if (!fields_.named(declared, "an output")) {
    return broken_;
  }
  if (!declared.is_record()) {
    if (declared.is_list()) {
      return refuse(declared.place, "an output is one wire", "a math.pack node joins several");
    }
    return reference(use, use.scope->evaluate(declared));
  }
  fields_.record(declared, subject, keys::output);
  if (const Value* help = declared.find("help")) {
    fields_.text(*help, {"", "help", &subject});
  }
  if (declared.find("from") == nullptr) {
    return refuse(declared.place, fmt::format("{} needs \"from\"", subject.text()));
  }
  if (!use.scope->exists(declared, subject)) {
    return nullptr;
  }
  std::vector<Value> members;
  for (const Value& member : declared.items) {
    if (std::count(keys::wire.begin(), keys::wire.end(), member.key) > 0) {
      members.push_back(member);
    }
  }
  return read(use, Value::of_items(Value::Kind::record, documents_.arena.copy<Value>(members),
                                   declared.place));
}

const Wire* WireReader::signal(GraphUse& use, const Value& text, const Subject& subject) {
  if (!text.is_text()) {
    fields_.mismatch(text, subject, "the name of a signal");
    return broken_;
  }
  const auto [name, path] = split_at_dot(text.text);
  const bool is_output = use.outputs.find(name) != nullptr;
  const bool is_node = use.nodes.find(name) != nullptr;
  if (!is_output && !is_node) {
    const std::string hint = use.outputs.suggest_key(name, documents_.diagnostics);
    return refuse(text.place, fmt::format("there is no output or node {}", quote(name)),
                  hint.ends_with('?') ? hint : use.nodes.suggest_key(name, documents_.diagnostics));
  }
  // An output and a node may share a name. Then "x.out" is the node's port, as is the very port
  // that the output shows, and anything else picks from the output.
  bool means_node = !is_output;
  if (is_output && is_node && !path.empty()) {
    const Value& declared = *use.outputs.find(name);
    const Value shown =
        declared.is_record() ? use.scope->member(declared, "from") : use.scope->evaluate(declared);
    const std::string_view word = split_at_dot(path).first;
    means_node = word == "out" || word == split_at_dot(split_at_dot(shown.text).second).first;
  }
  const Wire* wire = means_node ? reference(use, text) : port(use, false, text.text, text);
  return wire != nullptr
             ? wire
             : refuse(text.place, fmt::format("nothing is wired to {}", quote(text.text)));
}

const WireOptions* WireReader::read_options(const Value& wire) {
  WireOptions options;
  options.place = wire.place;
  for (const Value& value : wire.items) {
    const Subject subject{"", value.key};
    if (value.is_null()) {
      continue;
    }
    if (value.key == "delay" && value.is(Value::Kind::boolean)) {
      options.latched = value.number != 0;
    } else if (value.key == "delay") {
      const std::optional<Time> delay = fields_.time(value, subject);
      options.delay = delay.value_or(1);  // Still a delay, so that no loop is reported as well.
    } else if (value.key == "queue") {
      options.queue =
          static_cast<std::uint32_t>(fields_.whole(value, subject, {1, limits::queue}).value_or(0));
    } else if (value.key == "max_age") {
      options.max_age = fields_.time(value, subject).value_or(INT64_MAX / 2);
    }
  }
  for (const auto& [key, target] : {std::pair{"initial", &options.initial},
                                    {"limits", &options.limits},
                                    {"safe", &options.safe},
                                    {"idle", &options.idle},
                                    {"fallback", &options.fallback}}) {
    if (const Value* value = wire.find(key)) {
      *target = *value;
    }
  }
  if (!options.initial.is_null() && wire.find("delay") == nullptr) {
    refuse(options.initial.key_place, R"("initial" has no effect on a wire without "delay")");
  }
  if (!options.fallback.is_null() && !options.safe.is_null()) {
    refuse(options.fallback.key_place, R"(a guard has "safe" or "fallback", not both)",
           R"("safe" trips when the wire goes stale; "fallback" only stands in)");
  }
  if (!options.idle.is_null() && !options.guarded()) {
    refuse(options.idle.key_place, R"("idle" has no effect on a wire without a guard)",
           R"(add "safe")");
  }
  return documents_.arena.keep(options);
}

}  // namespace kinegraph
