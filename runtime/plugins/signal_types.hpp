// The types of signals, and the parts that a signal is made of.
#pragma once

#include <kinegraph/abi.h>

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/read/units.hpp"

namespace kinegraph {

struct SignalType;

/// What a port or wire carries. While a graph is being checked, a null type or a length of 0 means
/// "not known" or "any".
struct Shape {
  const SignalType* type = nullptr;
  std::uint32_t length = 0;
  Dimension unit;
  std::string_view frame = "";  // NOLINT(readability-redundant-string-init): a C string too

  bool operator==(const Shape&) const = default;
  std::size_t bytes() const;
  /// As in "3 numbers" or "a crane.State".
  std::string text() const;
};

struct Field {
  std::string_view name;
  std::string_view help;
  std::uint32_t offset = 0;
  Shape shape;

  /// A field with no unit or frame of its own has that of the signal round it.
  Shape within(const Shape& outer) const;
};

/// There is one object for each type, so types compare by address.
struct SignalType {
  kg_type raw{};
  std::string_view name;
  std::vector<Field> fields;
  std::size_t scalars = 1;
  std::string plugin;  // the first that declared it

  bool is_struct() const { return raw.kind == KG_TYPE_STRUCT; }
};

const SignalType* scalar_type(std::uint32_t kind);

/// One scalar of a signal.
struct Leaf {
  std::string name;  // "", ".0" or ".field", to put after the signal's
  std::uint32_t offset = 0;
  std::uint32_t kind = KG_TYPE_FLOAT64;
  Dimension unit;
};

std::vector<Leaf> leaves_of(const Shape& shape);

/// The unit that a plugin declares for a port, field or parameter. Throws BadPlugin unless it is
/// SI.
Dimension declared_unit(const char* text, std::string_view owner);

class SignalTypes {
 public:
  /// Throws BadPlugin if the type is malformed, or another of its name has a different layout.
  const SignalType* intern(const kg_type* type, const std::string& plugin, int depth = 0);

  const std::map<std::string_view, SignalType>& structs() const { return structs_; }

 private:
  std::map<std::string_view, SignalType> structs_;
};

}  // namespace kinegraph
