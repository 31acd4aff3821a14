// What the operators and functions of an expression compute.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "runtime/read/value.hpp"

namespace kinegraph::operators {

/// Thrown for a mistake in an expression. An empty cause has been reported already.
struct Mistake {
  std::string cause;
  std::string hint{};
};

// Results take the place `at`, except those that are one of the operands or a part of one.

bool truth(const Value& value);
Value negate(const Value& value, Place at);
/// One of + - * / % ^ == != < <= > >=.
Value binary(std::string_view symbol, const Value& left, const Value& right, Place at,
             Arena& arena);
Value index(const Value& container, const Value& key);
Value call(std::string_view function, std::span<const Value> arguments, Place at);
/// A list or record, unless it would be too large or too deep.
Value container(Value::Kind kind, std::span<const Value> items, Place at, Arena& arena);

}  // namespace kinegraph::operators
