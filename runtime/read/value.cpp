#include "runtime/read/value.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/read/limits.hpp"

namespace kinegraph {

Value Value::of(Kind kind, Place place) {
  Value value;
  value.kind = kind;
  value.place = place;
  return value;
}

Value Value::of_number(double number, Dimension dimension, Place place) {
  Value value = of(Kind::number, place);
  value.number = number;
  value.dimension = dimension;
  return value;
}

Value Value::of_bool(bool truth, Place place) {
  Value value = of(Kind::boolean, place);
  value.number = truth ? 1 : 0;
  return value;
}

Value Value::of_items(Kind kind, std::span<const Value> items, Place place) {
  Value value = of(kind, place);
  value.items = items;
  std::size_t weight = 1;
  for (const Value& item : items) {
    value.dynamic = value.dynamic || item.dynamic;
    value.depth = std::max<std::uint8_t>(value.depth, item.depth + 1);
    weight += item.weight;
  }
  value.weight = static_cast<std::uint32_t>(std::min(weight, limits::file_values + 1));
  return value;
}

const Value* Value::find(std::string_view name) const {
  if (!is_record()) {
    return nullptr;
  }
  const auto found =
      std::lower_bound(items.begin(), items.end(), name,
                       [](const Value& item, std::string_view other) { return item.key < other; });
  return found != items.end() && found->key == name ? &*found : nullptr;
}

std::vector<std::string_view> Value::keys() const {
  std::vector<std::string_view> names;
  names.reserve(items.size());
  for (const Value& item : items) {
    names.push_back(item.key);
  }
  return names;
}

std::string Value::suggest_key(std::string_view wrong, const Diagnostics& diagnostics) const {
  return diagnostics.affords_hint(items.size()) ? suggest(wrong, keys()) : "";
}

std::string Value::describe() const {
  switch (kind) {
    case Kind::boolean:
      return number != 0 ? "true" : "false";
    case Kind::number:
      return quantity_text(number, dimension);
    case Kind::text:
      return quote(text);
    case Kind::list:
      return fmt::format("a list of {}", items.size());
    case Kind::record:
      return "an object";
    default:
      return "null";
  }
}

std::string quantity_text(double number, Dimension dimension) {
  if (!dimension.known || dimension == Dimension::pure()) {
    return fmt::format("{}", number);
  }
  return fmt::format("{} {}", number, dimension.text());
}

bool is_name(std::string_view text) {
  const auto letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  };
  return !text.empty() && letter(text[0]) && std::all_of(text.begin(), text.end(), [&](char c) {
    return letter(c) || (c >= '0' && c <= '9');
  });
}

}  // namespace kinegraph
