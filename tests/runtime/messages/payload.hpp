// Builds CDR by the rules of the OMG's specification, sharing nothing with the reader.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace kgtest {

class Cdr {
 public:
  explicit Cdr(bool little_endian = true) : little_endian_(little_endian) {}

  template <class... T>
  Cdr& put(T... values) {
    (put_one(values), ...);
    return *this;
  }
  Cdr& text(std::string_view text) {
    put(static_cast<std::uint32_t>(text.size() + 1));
    body_.append(text).push_back('\0');
    return *this;
  }
  std::string bytes() const { return std::string{0, little_endian_ ? '\1' : '\0', 0, 0} + body_; }

 private:
  template <class T>
  void put_one(T value) {
    while (body_.size() % sizeof value != 0) {
      body_ += '\xAA';  // Padding may hold anything.
    }
    std::string raw(reinterpret_cast<const char*>(&value), sizeof value);
    if (!little_endian_) {
      std::reverse(raw.begin(), raw.end());
    }
    body_ += raw;
  }

  bool little_endian_;
  std::string body_;
};

/// A further type of a ros2msg schema.
inline std::string uses(std::string_view name, std::string_view text) {
  return ("\n" + std::string(80, '=') + "\nMSG: ").append(name).append("\n").append(text);
}

}  // namespace kgtest
