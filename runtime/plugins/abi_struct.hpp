// Reads a plugin's declarations without trusting them more than we must.
#pragma once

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

/// A copy of a struct of the ABI. Members that the plugin's version lacks are zero. `first_size` is
/// where the struct ended in ABI 1, for structs that have grown since.
template <class Struct>
Struct read_struct(const Struct* given, std::size_t first_size = sizeof(Struct)) {
  if (given == nullptr || given->size < first_size) {
    throw BadPlugin{"a declaration is missing, or its size is not set"};
  }
  Struct copy{};
  std::memcpy(&copy, given, std::min<std::size_t>(given->size, sizeof copy));
  return copy;
}

/// Always a C string too.
inline std::string_view text_of(const char* text) { return text != nullptr ? text : ""; }

}  // namespace kinegraph
