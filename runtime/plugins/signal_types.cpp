#include "runtime/plugins/signal_types.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "runtime/plugins/abi_struct.hpp"
#include "runtime/plugins/scalar.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/read/value.hpp"

namespace kinegraph {
namespace {

void add_leaves(const Shape& shape, const std::string& name, std::uint32_t offset,
                std::vector<Leaf>& leaves) {
  for (std::uint32_t i = 0; i < shape.length; ++i, offset += shape.type->raw.bytes) {
    const std::string element = shape.length == 1 ? name : fmt::format("{}.{}", name, i);
    if (!shape.type->is_struct()) {
      leaves.push_back({element, offset, shape.type->raw.kind, shape.unit});
    }
    for (const Field& field : shape.type->fields) {
      add_leaves(field.within(shape), fmt::format("{}.{}", element, field.name),
                 offset + field.offset, leaves);
    }
  }
}

/// A member that no field describes would be missing from hashes, guards and tables.
void check_coverage(const SignalType& type) {
  std::vector<const Field*> sorted;
  for (const Field& field : type.fields) {
    sorted.push_back(&field);
  }
  std::sort(sorted.begin(), sorted.end(),
            [](const Field* a, const Field* b) { return a->offset < b->offset; });
  std::size_t end = 0;
  const auto expect_at = [&](std::size_t offset, std::size_t align) {
    if (offset < end || offset - end >= align) {
      throw BadPlugin{
          fmt::format("the fields of signal type {} {} at byte {}; give each member of the struct "
                      "one kg::field",
                      quote(type.name), offset < end ? "overlap" : "leave out a member",
                      std::min(end, offset))};
    }
  };
  for (const Field* field : sorted) {
    expect_at(field->offset, field->shape.type->raw.align);
    end = field->offset + field->shape.bytes();
  }
  expect_at(type.raw.bytes, type.raw.align);
}

/// The first way in which two types of one name differ; empty if they do not.
std::string layout_difference(const SignalType& ours, const SignalType& theirs) {
  const auto describe = [](const SignalType& type, std::size_t i) {
    if (i >= type.fields.size()) {
      return std::string("nothing");
    }
    const Field& field = type.fields[i];
    return fmt::format("{} ({}{}{}{}{}, at byte {})", quote(field.name), field.shape.text(),
                       field.shape.unit.known ? " in " : "", field.shape.unit.text(),
                       field.shape.frame.empty() ? "" : ", frame ", field.shape.frame,
                       field.offset);
  };
  for (std::size_t i = 0; i < std::max(ours.fields.size(), theirs.fields.size()); ++i) {
    if (describe(ours, i) != describe(theirs, i)) {
      return fmt::format("it has {} where that has {}", describe(ours, i), describe(theirs, i));
    }
  }
  if (ours.raw.bytes != theirs.raw.bytes || ours.raw.align != theirs.raw.align) {
    return "its size or alignment differs";
  }
  return {};
}

}  // namespace

std::size_t Shape::bytes() const { return std::size_t{length} * type->raw.bytes; }

std::string Shape::text() const {
  const std::string_view name = type != nullptr ? type->name : "value";
  if (length == 1) {
    return fmt::format("{} {}", name.starts_with('i') ? "an" : "a", name);
  }
  const std::string plural =
      fmt::format("{}{}", name, type != nullptr && type->is_struct() ? "" : "s");
  return length == 0 ? plural : fmt::format("{} {}", length, plural);
}

Shape Field::within(const Shape& outer) const {
  return {shape.type, shape.length, shape.unit.known ? shape.unit : outer.unit,
          shape.frame.empty() ? outer.frame : shape.frame};
}

const SignalType* scalar_type(std::uint32_t kind) {
  static const std::vector<SignalType> all = [] {
    std::vector<SignalType> types;
    for (const char* name : {"", "bool", "int8", "uint8", "int16", "uint16", "int32", "uint32",
                             "int64", "uint64", "float32", "number"}) {
      const auto code = static_cast<std::uint32_t>(types.size());
      const auto bytes = static_cast<std::uint32_t>(scalar_bytes(code));
      types.push_back(
          {{sizeof(kg_type), code, bytes, bytes, name, nullptr, 0, 0}, name, {}, 1, {}});
    }
    return types;
  }();
  return &all.at(kind);
}

std::vector<Leaf> leaves_of(const Shape& shape) {
  std::vector<Leaf> leaves;
  add_leaves(shape, "", 0, leaves);
  return leaves;
}

Dimension declared_unit(const char* text, std::string_view owner) {
  std::string why;
  const std::optional<Unit> unit = parse_unit(text_of(text), &why);
  if (!unit || !unit->is_si()) {
    throw BadPlugin{fmt::format("{} has the unit {}: {}", quote(owner), quote(text_of(text)),
                                unit ? "nodes work in SI, here " + unit->dimension.text() : why)};
  }
  return unit->dimension;
}

const SignalType* SignalTypes::intern(const kg_type* type, const std::string& plugin, int depth) {
  SignalType made;
  made.raw = read_struct(type);
  made.name = text_of(made.raw.name);
  made.plugin = plugin;
  if (made.raw.kind != KG_TYPE_STRUCT && made.raw.kind <= KG_TYPE_FLOAT64) {
    return scalar_type(made.raw.kind);
  }
  if (!made.is_struct() || made.name.empty() || made.raw.field_count == 0 ||
      !std::has_single_bit(made.raw.align) || made.raw.align > 64 || depth > limits::value_depth) {
    throw BadPlugin{fmt::format("signal type {} is malformed", quote(made.name))};
  }
  made.scalars = 0;
  for (std::uint32_t i = 0; i < made.raw.field_count; ++i) {
    const kg_field field = read_struct(made.raw.fields[i]);
    const std::string_view name = text_of(field.name);
    if (!is_name(name) || field.length == 0 ||
        std::any_of(made.fields.begin(), made.fields.end(),
                    [&](const Field& other) { return other.name == name; })) {
      throw BadPlugin{fmt::format("signal type {} has a malformed or repeated field {}",
                                  quote(made.name), quote(name))};
    }
    const Shape shape{intern(field.type, plugin, depth + 1), field.length,
                      declared_unit(field.unit, name), text_of(field.frame)};
    made.fields.push_back({name, text_of(field.help), field.offset, shape});
    made.scalars += shape.length * shape.type->scalars;
  }
  check_coverage(made);
  const SignalType& known = structs_.try_emplace(made.name, made).first->second;
  if (const std::string difference = layout_difference(made, known); !difference.empty()) {
    throw BadPlugin{fmt::format("its signal type {} has another layout than the one in {}: {}",
                                quote(made.name), quote(known.plugin), difference)};
  }
  return &known;
}

}  // namespace kinegraph
