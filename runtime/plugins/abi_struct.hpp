// Reads a plugin's declarations without trusting them more than we must.
#pragma once

#include <kinegraph/abi.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <string>
#include <string_view>

namespace kinegraph {

/// Thrown when a plugin's declarations cannot be used.
struct BadPlugin {
  std::string cause;
};

// The sizes that the structs had in ABI 1. These stay as they are when a struct grows.
constexpr std::size_t first_size(const kg_alias* /*tag*/) { return 24; }
constexpr std::size_t first_size(const kg_block_decl* /*tag*/) { return 56; }
constexpr std::size_t first_size(const kg_field* /*tag*/) { return 56; }
constexpr std::size_t first_size(const kg_node_decl* /*tag*/) { return 160; }
constexpr std::size_t first_size(const kg_param_decl* /*tag*/) { return 128; }
constexpr std::size_t first_size(const kg_plugin* /*tag*/) { return 40; }
constexpr std::size_t first_size(const kg_port_decl* /*tag*/) { return 80; }
constexpr std::size_t first_size(const kg_signal* /*tag*/) { return 32; }
constexpr std::size_t first_size(const kg_type* /*tag*/) { return 40; }

/// A copy of a struct of the ABI. Members that the plugin's version lacks are zero.
template <class Struct>
Struct read_struct(const Struct* given) {
  constexpr std::size_t least = first_size(static_cast<const Struct*>(nullptr));
  static_assert(KG_ABI_VERSION > 1 ? sizeof(Struct) >= least : sizeof(Struct) == least,
                "a struct grows only with a new KG_ABI_VERSION");
  if (given == nullptr || given->size < least) {
    throw BadPlugin{"a declaration is missing, or its size is not set"};
  }
  Struct copy{};
  std::memcpy(&copy, given, std::min<std::size_t>(given->size, sizeof copy));
  return copy;
}

/// Always a C string too.
inline std::string_view text_of(const char* text) { return text != nullptr ? text : ""; }

}  // namespace kinegraph
