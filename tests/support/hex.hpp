// Bytes written as in a manual: "84 02 70 2E".
#pragma once

#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

namespace kgtest {

inline std::vector<std::uint8_t> hex(const std::string& text) {
  std::vector<std::uint8_t> bytes;
  std::istringstream words(text);
  for (unsigned byte = 0; words >> std::hex >> byte;) {
    bytes.push_back(byte);
  }
  return bytes;
}

/// The same bytes as a string.
inline std::string from_hex(const std::string& text) {
  const std::vector<std::uint8_t> bytes = hex(text);
  return {bytes.begin(), bytes.end()};
}

}  // namespace kgtest
