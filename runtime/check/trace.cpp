#include "runtime/check/trace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace kinegraph {
namespace {

std::string_view take_word(std::string_view& path) {
  const std::string_view word = path.substr(0, path.find('.'));
  path.remove_prefix(std::min(word.size() + 1, path.size()));
  return word;
}

Tap find_output(const Model& model, const Wire& wire, std::string_view name, Diagnostics* errors) {
  Tap tap;
  tap.node = wire.node;
  if (!wire.has_source() || !model.nodes[wire.node].configured) {
    return tap;
  }
  const Node& node = model.nodes[wire.node];
  for (const Output& output : node.outputs) {
    if (output.name == name) {
      tap.shape = output.shape;
      return tap;
    }
    ++tap.output;
  }
  const bool may_lack_ports =
      node.failed && std::any_of(node.type->outputs.begin(), node.type->outputs.end(),
                                 [](const PortType& port) { return port.is_group(); });
  if (errors != nullptr && !may_lack_ports) {
    std::vector<std::string_view> names;
    for (const Output& output : node.outputs) {
      names.push_back(output.name);
    }
    const std::string subject = node.flat->subject().text();
    errors->error(wire.place,
                  name.empty()
                      ? fmt::format("a wire names an output of {} too, as in \"node.out\"", subject)
                      : fmt::format("{} has no output {}", subject, quote(name)),
                  suggest(name, names));
  }
  return tap;
}

/// Narrows the tap to a field or an element. False if it has no such part.
bool pick(Tap& tap, std::string_view word) {
  Shape& shape = tap.shape;
  std::uint32_t index = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), index);
  if (error == std::errc() && end == word.data() + word.size() && index < shape.length) {
    tap.offset += index * shape.type->raw.bytes;
    shape.length = 1;
    return true;
  }
  for (const Field& field : shape.type->fields) {
    if (field.name == word && shape.length == 1) {
      tap.offset += field.offset;
      shape = field.within(shape);
      return true;
    }
  }
  return false;
}

void report_pick(const Shape& shape, std::string_view word, const std::string& name, Place place,
                 Diagnostics& errors) {
  std::vector<std::string_view> fields;
  for (const Field& field : shape.type->fields) {
    fields.push_back(field.name);
  }
  errors.error(place,
               fmt::format("in {}, there is no {} in {}", quote(name), quote(word), shape.text()),
               shape.length > 1 ? fmt::format("its elements are 0 to {}", shape.length - 1)
                                : suggest(word, fields));
}

void apply_contract(const Model& model, const Wire& wire, Shape& shape, Diagnostics* errors) {
  const InputContract& contract = *wire.contract;
  const Shape wanted{nullptr, contract.length, contract.unit, contract.frame};
  if (errors != nullptr && shape.type != nullptr && !model.nodes[wire.node].failed) {
    if (const std::string why = misfit(wanted, shape, wire_name(model, wire)); !why.empty()) {
      errors->error(wire.place, fmt::format("input {} of subgraph {} needs {}",
                                            quote(contract.name), quote(contract.subgraph), why));
    }
  }
  shape.length = shape.length != 0 ? shape.length : wanted.length;
  shape.unit = shape.unit.known ? shape.unit : wanted.unit;
  shape.frame = shape.frame.empty() && !wanted.frame.empty() ? wanted.frame : shape.frame;
}

}  // namespace

Tap trace(const Model& model, const Wire& wire, Diagnostics* errors, const StretchVisitor* visit) {
  std::string_view path = wire.path;
  Tap tap = wire.upstream != nullptr ? trace(model, *wire.upstream, errors, visit)
                                     : find_output(model, wire, take_word(path), errors);
  while (!path.empty()) {
    const std::string_view word = take_word(path);
    if (tap.shape.type == nullptr) {
      tap.shape = {};
    } else if (!pick(tap, word)) {
      // The length of a failed node's output is only a guess.
      if (errors != nullptr && (tap.shape.type->is_struct() || !model.nodes[wire.node].failed)) {
        report_pick(tap.shape, word, wire_name(model, wire), wire.place, *errors);
      }
      tap.shape = {};
    }
  }
  if (wire.contract != nullptr) {
    apply_contract(model, wire, tap.shape, errors);
  }
  if (wire.options != nullptr) {
    if (tap.shape.length == 0 && wire.options->initial.is_list()) {
      tap.shape.length = static_cast<std::uint32_t>(wire.options->initial.items.size());
    }
    if (visit != nullptr) {
      (*visit)(*wire.options, tap);
    }
  }
  return tap;
}

std::string wire_name(const Model& model, const Wire& wire) {
  std::string name = "inputs";
  if (wire.upstream != nullptr) {
    name = wire_name(model, *wire.upstream);
  } else if (wire.has_source()) {
    name = model.nodes[wire.node].flat->path;
  }
  if (wire.node == Wire::open && wire.contract != nullptr) {
    name += fmt::format(".{}", wire.contract->name);
  }
  return wire.path.empty() ? name : fmt::format("{}.{}", name, wire.path);
}

std::string misfit(const Shape& wanted, const Shape& given, std::string_view given_name) {
  const bool converts =
      wanted.type != nullptr && !given.type->is_struct() &&
      (wanted.type->raw.kind == KG_TYPE_FLOAT64 || wanted.type->raw.kind == KG_TYPE_BOOL);
  if ((wanted.type != nullptr && wanted.type != given.type && !converts) ||
      (wanted.length != 0 && wanted.length != given.length)) {
    return fmt::format("{}, but {} gives {}", wanted.text(), quote(given_name), given.text());
  }
  if (!wanted.unit.fits(given.unit)) {
    return fmt::format("the unit {}, but {} is in {}", wanted.unit.text(), quote(given_name),
                       given.unit.text());
  }
  if (!wanted.frame.empty() && !given.frame.empty() && wanted.frame != given.frame) {
    return fmt::format("the frame {}, but {} is in the frame {}", quote(wanted.frame),
                       quote(given_name), quote(given.frame));
  }
  return {};
}

}  // namespace kinegraph
