// Writes the compiler's own UTF-16 and UTF-32 literals as the bytes of a file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kgtest {

enum class ByteOrder { little, big };

template <class Char>
std::string encode(std::basic_string_view<Char> text, ByteOrder order) {
  std::string bytes;
  for (const Char unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (order == ByteOrder::big ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

}  // namespace kgtest
