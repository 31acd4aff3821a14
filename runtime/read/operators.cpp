#include "runtime/read/operators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <kinegraph/math.hpp>

#include "runtime/read/limits.hpp"

namespace kinegraph::operators {
namespace {

std::optional<Quantity> as_quantity(const Value& value) {
  if (value.is(Value::Kind::number)) {
    return Quantity{value.number, value.dimension};
  }
  return value.is_text() ? parse_quantity(value.text) : std::nullopt;
}

Quantity number(const Value& value) {
  if (const std::optional<Quantity> quantity = as_quantity(value)) {
    return *quantity;
  }
  throw Mistake{fmt::format("{} is not a number", value.describe())};
}

Value finite(double result, Dimension dimension, Place at) {
  if (!std::isfinite(result)) {
    throw Mistake{"the result is not a finite number"};
  }
  return Value::of_number(result, dimension, at);
}

Dimension common(const Quantity& a, const Quantity& b) {
  if (!a.dimension.fits(b.dimension)) {
    throw Mistake{
        fmt::format("the units {} and {} do not agree", a.dimension.text(), b.dimension.text())};
  }
  return a.dimension.known ? a.dimension : b.dimension;
}

/// A bare number scales a quantity and leaves its unit alone. Where units cancel, the result is
/// bare.
Dimension product(Dimension a, Dimension b, int power) {
  const Dimension result = b.known ? (a.known ? a : Dimension::pure()).times(b, power) : a;
  return result == Dimension::pure() ? Dimension{} : result;
}

Value raise(const Quantity& base, double exponent, Place at) {
  Dimension dimension = base.dimension;
  for (std::int8_t& power : dimension.powers) {
    const double raised = power * exponent;
    if (raised != std::floor(raised) || std::abs(raised) > 100) {
      throw Mistake{fmt::format("{} to the power {} is no unit", base.dimension.text(), exponent)};
    }
    power = static_cast<std::int8_t>(raised);
  }
  if (exponent == 2) {
    return finite(base.value * base.value, dimension, at);
  }
  return finite(exponent == 0.5 ? std::sqrt(base.value) : kg::pow(base.value, exponent), dimension,
                at);
}

bool equal(const Value& left, const Value& right) {
  const std::optional<Quantity> a = as_quantity(left);
  const std::optional<Quantity> b = as_quantity(right);
  if (a && b) {
    common(*a, *b);
    return a->value == b->value;
  }
  if (left.kind != right.kind) {
    return false;
  }
  if (left.is_text()) {
    return left.text == right.text;
  }
  return left.number == right.number &&
         std::equal(left.items.begin(), left.items.end(), right.items.begin(), right.items.end(),
                    [&](const Value& x, const Value& y) {
                      return (left.is_list() || x.key == y.key) && equal(x, y);
                    });
}

Value arithmetic(char symbol, const Quantity& a, const Quantity& b, Place at) {
  if ((symbol == '/' || symbol == '%') && b.value == 0) {
    throw Mistake{"it divides by zero"};
  }
  switch (symbol) {
    case '+':
      return finite(a.value + b.value, common(a, b), at);
    case '-':
      return finite(a.value - b.value, common(a, b), at);
    case '*':
      return finite(a.value * b.value, product(a.dimension, b.dimension, 1), at);
    case '/':
      return finite(a.value / b.value, product(a.dimension, b.dimension, -1), at);
    case '%':
      return finite(std::fmod(a.value, b.value), common(a, b), at);
    default:
      common(b, {0, Dimension::pure()});
      return raise(a, b.value, at);
  }
}

Value extreme(bool largest, std::span<const Value> arguments, Place at) {
  if (arguments.size() == 1 && arguments[0].is_list()) {
    arguments = arguments[0].items;
  }
  if (arguments.empty()) {
    throw Mistake{"min and max need at least one number"};
  }
  Quantity best = number(arguments[0]);
  for (const Value& argument : arguments) {
    const Quantity next = number(argument);
    best = {largest ? std::max(best.value, next.value) : std::min(best.value, next.value),
            common(best, next)};
  }
  return finite(best.value, best.dimension, at);
}

struct Function {
  std::string_view name;
  double (*apply)(double);
  bool takes_angle;
};

constexpr auto functions = std::to_array<Function>({
    {"abs", [](double x) { return std::abs(x); }, false},
    {"floor", [](double x) { return std::floor(x); }, false},
    {"ceil", [](double x) { return std::ceil(x); }, false},
    {"round", [](double x) { return std::round(x); }, false},
    {"sin", kg::sin, true},
    {"cos", kg::cos, true},
    {"tan", kg::tan, true},
});

}  // namespace

bool truth(const Value& value) {
  if (!value.is(Value::Kind::boolean)) {
    throw Mistake{fmt::format("{} is not true or false", value.describe())};
  }
  return value.number != 0;
}

Value negate(const Value& value, Place at) {
  const Quantity quantity = number(value);
  return Value::of_number(-quantity.value, quantity.dimension, at);
}

Value binary(std::string_view symbol, const Value& left, const Value& right, Place at,
             Arena& arena) {
  if (symbol == "==" || symbol == "!=") {
    return Value::of_bool(equal(left, right) == (symbol == "=="), at);
  }
  if (symbol == "+" && left.is_text() && right.is_text() &&
      !(as_quantity(left) && as_quantity(right))) {
    if (left.text.size() + right.text.size() > limits::text_bytes) {
      throw Mistake{fmt::format("the text is longer than {} bytes", limits::text_bytes)};
    }
    // A path stays relative to wherever its first part was written.
    Value joined = Value::of(Value::Kind::text, left.place);
    joined.text = arena.text(std::string(left.text).append(right.text));
    return joined;
  }
  const Quantity a = number(left);
  const Quantity b = number(right);
  if (symbol[0] != '<' && symbol[0] != '>') {
    return arithmetic(symbol[0], a, b, at);
  }
  common(a, b);
  const bool strictly = symbol[0] == '<' ? a.value < b.value : a.value > b.value;
  return Value::of_bool(strictly || (symbol.size() == 2 && a.value == b.value), at);
}

Value index(const Value& container, const Value& key) {
  if (container.is_record() && key.is_text()) {
    if (const Value* member = container.find(key.text)) {
      return *member;
    }
    throw Mistake{fmt::format("the object has no key {}", quote(key.text)),
                  suggest(key.text, container.keys())};
  }
  if (!container.is_list()) {
    throw Mistake{fmt::format("{} has no item {}", container.describe(), key.describe())};
  }
  const double position = number(key).value;
  if (position < 0 || position >= static_cast<double>(container.items.size()) ||
      position != std::floor(position)) {
    throw Mistake{fmt::format("{} has no item {}", container.describe(), position),
                  "items count from 0"};
  }
  return container.items[static_cast<std::size_t>(position)];
}

Value call(std::string_view function, std::span<const Value> arguments, Place at) {
  if (function == "min" || function == "max") {
    return extreme(function == "max", arguments, at);
  }
  const auto* const found = std::find_if(functions.begin(), functions.end(),
                                         [&](const Function& f) { return f.name == function; });
  if (found == functions.end() && function != "len" && function != "sqrt") {
    std::vector<std::string_view> names{"min", "max", "len", "sqrt"};
    for (const Function& known : functions) {
      names.push_back(known.name);
    }
    throw Mistake{fmt::format("there is no function {}", quote(function)),
                  suggest(function, names)};
  }
  if (arguments.size() != 1) {
    throw Mistake{fmt::format("{} takes one argument", function)};
  }
  if (function == "len") {
    if (!arguments[0].is_list()) {
      throw Mistake{fmt::format("len takes a list, not {}", arguments[0].describe())};
    }
    return finite(static_cast<double>(arguments[0].items.size()), {}, at);
  }
  const Quantity argument = number(arguments[0]);
  if (found == functions.end()) {
    return raise(argument, 0.5, at);
  }
  if (found->takes_angle && argument.dimension != Dimension::pure()) {
    common(argument, {0, Dimension::angle()});
  }
  return finite(found->apply(argument.value), found->takes_angle ? Dimension{} : argument.dimension,
                at);
}

Value container(Value::Kind kind, std::span<const Value> items, Place at, Arena& arena) {
  const Value result = Value::of_items(kind, arena.copy(items), at);
  if (result.weight > limits::file_values || result.depth > limits::value_depth) {
    throw Mistake{fmt::format("the value has more than {} items, or is nested more than {} deep",
                              limits::file_values, limits::value_depth)};
  }
  return result;
}

}  // namespace kinegraph::operators
