// The options that follow a member's name and help, and the record that they are gathered in.
#pragma once

#include <kinegraph/abi.h>

#include <array>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

/// Keeps a variable, or a function's statics, from being merged with another plugin's.
#define KINEGRAPH_LOCAL __attribute__((visibility("hidden")))

namespace kg {

/// Logical time in nanoseconds since the start of the run.
using Time = kg_time;

constexpr double seconds(Time time) { return static_cast<double>(time) / 1e9; }

namespace detail {

enum class Role { input, output, param, block };

/// All that one member's constructor was told.
struct Declaration {
  Role role = Role::input;
  const void* member = nullptr;
  const char* name = nullptr;
  const char* help = nullptr;
  const char* unit = nullptr;
  const char* frame = nullptr;
  const void* length_of = nullptr;
  const void* unit_of = nullptr;
  const void* frame_of = nullptr;
  const kg_type* type = nullptr;
  std::uint32_t length = 0;
  std::uint32_t port_flags = 0;
  std::uint32_t param_flags = 0;
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  std::uint32_t min_items = 0;
  std::string default_json;
  std::vector<const char*> choices;
  void (*describe_param)(kg_param_decl&) = nullptr;
  kg_block_decl block{};
};

/// Set while a node or record is constructed only to learn its members. That happens once, before
/// the plugin's first real node can exist, so no other thread sees it.
KINEGRAPH_LOCAL inline std::vector<Declaration>* collector = nullptr;

/// Something to write after a member's help. `Apply` takes a Declaration&.
template <class Apply>
struct Option {
  Apply apply;
};

template <class Apply>
constexpr Option<Apply> option(Apply apply) {
  return {std::move(apply)};
}

template <class... Applies>
Declaration declaration(Role role, const void* member, const char* name, const char* help,
                        const Option<Applies>&... options) {
  Declaration result;
  result.role = role;
  result.member = member;
  result.name = name;
  result.help = help;
  (options.apply(result), ...);
  return result;
}

inline std::string to_json(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < 0x20) {
      json += c < 0x10 ? "\\u000" : "\\u001";
      json += "0123456789abcdef"[c & 0xf];
      continue;
    }
    if (c == '"' || c == '\\') {
      json += '\\';
    }
    json += c;
  }
  return json + '"';
}

template <class T>
std::enable_if_t<std::is_arithmetic_v<T>, std::string> to_json(T value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else {
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }
}

}  // namespace detail

/// The SI unit of a port, field or parameter, such as "m/s^2". "1" is a pure number.
constexpr auto unit(const char* name) {
  return detail::option([name](detail::Declaration& d) { d.unit = name; });
}

/// The frame that a vector is expressed in, such as "world".
constexpr auto frame(const char* name) {
  return detail::option([name](detail::Declaration& d) { d.frame = name; });
}

/// The unit of an input or parameter of this node, times `factor`: unit_of(in, "1/s").
template <class Member>
constexpr auto unit_of(const Member& member, const char* factor = nullptr) {
  return detail::option([address = &member, factor](detail::Declaration& d) {
    d.unit_of = address;
    d.unit = factor;
  });
}

/// The frame of an input, or the text of a parameter.
template <class Member>
constexpr auto frame_of(const Member& member) {
  return detail::option([address = &member](detail::Declaration& d) { d.frame_of = address; });
}

/// As many elements as an input or a list parameter has.
template <class Member>
constexpr auto length_of(const Member& member) {
  return detail::option([address = &member](detail::Declaration& d) { d.length_of = address; });
}

/// The length, unit and frame of an input; for a port of kg::Any, its type too.
template <class Member>
constexpr auto like(const Member& member) {
  return detail::option([address = &member](detail::Declaration& d) {
    d.length_of = address;
    d.unit_of = address;
    d.frame_of = address;
  });
}

/// The node steps without a sample on this input, and it may stay unwired.
inline constexpr auto optional =
    detail::option([](detail::Declaration& d) { d.port_flags |= KG_PORT_OPTIONAL; });

/// A group whose ports configure adds by name.
inline constexpr auto named =
    detail::option([](detail::Declaration& d) { d.port_flags |= KG_PORT_NAMED; });

/// The value may change between any two steps, so read it in step and derive nothing beforehand.
inline constexpr auto tunable =
    detail::option([](detail::Declaration& d) { d.param_flags |= KG_PARAM_TUNABLE; });

constexpr auto at_least(double min) {
  return detail::option([min](detail::Declaration& d) { d.min = min; });
}

constexpr auto at_most(double max) {
  return detail::option([max](detail::Declaration& d) { d.max = max; });
}

constexpr auto between(double min, double max) {
  return detail::option([min, max](detail::Declaration& d) {
    d.min = min;
    d.max = max;
  });
}

constexpr auto above(double min) {
  return detail::option([min](detail::Declaration& d) {
    d.min = min;
    d.param_flags |= KG_PARAM_ABOVE_MIN;
  });
}

constexpr auto below(double max) {
  return detail::option([max](detail::Declaration& d) {
    d.max = max;
    d.param_flags |= KG_PARAM_BELOW_MAX;
  });
}

inline constexpr auto positive = above(0);
inline constexpr auto non_negative = at_least(0);

/// The fewest items that a list parameter may have.
constexpr auto min_items(std::uint32_t count) {
  return detail::option([count](detail::Declaration& d) { d.min_items = count; });
}

/// The words that a parameter may be. For an enum, in the order of its values from 0.
template <class... Names>
constexpr auto choices(const Names*... names) {
  return detail::option([names...](detail::Declaration& d) { d.choices = {names...}; });
}

/// A number, bool or text, as a graph file would give it: defaults_to("20 ms").
template <class T>
constexpr auto defaults_to(T value) {
  return detail::option(
      [value](detail::Declaration& d) { d.default_json = detail::to_json(value); });
}

/// A list, matrix or record: defaults_to_json("[0, 0, 1]").
constexpr auto defaults_to_json(const char* json) {
  return detail::option([json](detail::Declaration& d) { d.default_json = json; });
}

}  // namespace kg
