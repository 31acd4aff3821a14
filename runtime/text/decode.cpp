#include "runtime/text/decode.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace kinegraph::text {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t sample_bytes = 1024;  // looked at to tell the encoding
constexpr std::size_t longest_character = 4;

struct Mark {
  std::string_view bytes;
  std::string_view encoding;
};

// UTF-32LE comes first, because its mark begins with that of UTF-16LE.
constexpr std::array<Mark, 5> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                     {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                     {"\xFF\xFE", "UTF-16LE"},
                                     {"\xFE\xFF", "UTF-16BE"},
                                     {"\xEF\xBB\xBF", "UTF-8"}}};

/// Digits and punctuation are ASCII in any language, so a wide encoding shows in where zeros fall.
std::string_view encoding_without_mark(std::string_view sample) {
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) {
    zeros[i % 4] += sample[i] == '\0' ? 1 : 0;
  }
  const std::size_t words = sample.size() / 4;
  if (words > 0 && zeros[3] == words && 2 * zeros[2] > words && 2 * zeros[0] < words) {
    return "UTF-32LE";
  }
  if (words > 0 && zeros[0] >= words && 2 * zeros[1] > words && 2 * zeros[3] < words) {
    return "UTF-32BE";
  }
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (8 * odd > sample.size() && odd > 4 * even) {
    return "UTF-16LE";
  }
  if (8 * even > sample.size() && even > 4 * odd) {
    return "UTF-16BE";
  }
  return "UTF-8";
}

/// The length of the character of several bytes that `bytes` begins with, or 0 if it is malformed.
std::size_t multibyte_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (lead < 0xC0 || lead > 0xF4 || bytes.size() < length) {
    return 0;
  }
  std::uint32_t code = lead & (0x7FU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<std::uint32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= smallest[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

std::string hex(char byte) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  return {'0', 'x', digits[(byte >> 4) & 0xF], digits[byte & 0xF]};
}

}  // namespace

std::size_t valid_utf8_length(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    if (std::uint64_t word = 0; bytes.size() - at >= sizeof word) {
      std::memcpy(&word, bytes.data() + at, sizeof word);
      if ((word & 0x8080808080808080) == 0) {
        at += sizeof word;
        continue;
      }
    }
    const std::size_t length = (bytes[at] & 0x80) == 0 ? 1 : multibyte_length(bytes.substr(at));
    if (length == 0) {
      break;
    }
    at += length;
  }
  return at;
}

Decoded decode(std::string_view bytes) {
  Decoded result;
  Decoder decoder(LegacyBytes::refuse);
  decoder.feed(bytes, true, result.utf8);
  result.error = decoder.error();
  return result;
}

Decoder::~Decoder() {
  if (converter_ != nullptr) {
    iconv_close(converter_);
  }
}

void Decoder::feed(std::string_view bytes, bool last, std::string& utf8) {
  if (!held_.empty()) {
    bytes = held_.append(bytes);
  }
  if (encoding_.empty() && (last || bytes.size() >= sample_bytes)) {
    bytes.remove_prefix(detect_encoding(bytes));
  }
  if (!error_.empty()) {
    held_.clear();
    return;
  }
  if (!encoding_.empty()) {
    const std::size_t start = utf8.size();
    bytes.remove_prefix(converter_ != nullptr ? convert_wide(bytes, last, utf8)
                                              : copy_narrow(bytes, last, utf8));
    if (const std::size_t zero = utf8.find('\0', start); zero != std::string::npos) {
      utf8.resize(zero);
      error_ = "a zero byte: the file is binary or damaged; save it as UTF-8 text";
    }
  }
  held_ = std::string(bytes);
}

std::size_t Decoder::detect_encoding(std::string_view bytes) {
  Mark found{"", encoding_without_mark(bytes.substr(0, sample_bytes))};
  for (const Mark& mark : marks) {
    if (bytes.starts_with(mark.bytes)) {
      found = mark;
      break;
    }
  }
  encoding_ = found.encoding;
  if (encoding_ != "UTF-8") {
    converter_ = iconv_open("UTF-8", encoding_.c_str());
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      converter_ = nullptr;
      error_ = "this system's C library cannot read " + encoding_ + "; save the file as UTF-8";
    }
  }
  return found.bytes.size();
}

std::size_t Decoder::copy_narrow(std::string_view bytes, bool last, std::string& utf8) {
  const std::size_t used = legacy_ == LegacyBytes::keep ? bytes.size() : valid_utf8_length(bytes);
  utf8.append(bytes.substr(0, used));
  const std::size_t left = bytes.size() - used;
  if (left >= longest_character || (last && left > 0)) {
    error_ = "the byte " + hex(bytes[used]) +
             " is not UTF-8: the file may be in a code page such as Windows-1252; save it as UTF-8";
  }
  return used;
}

std::size_t Decoder::convert_wide(std::string_view bytes, bool last, std::string& utf8) {
  const std::size_t start = utf8.size();
  std::size_t room = bytes.size() / 2 * 3 + longest_character;  // two bytes become at most three
  utf8.resize(start + room);
  char* from = const_cast<char*>(bytes.data());  // iconv only reads it
  char* to = utf8.data() + start;
  std::size_t left = bytes.size();
  const bool stopped = left > 0 && iconv(converter_, &from, &left, &to, &room) == SIZE_MAX;
  const bool malformed = stopped && errno != EINVAL;
  utf8.resize(utf8.size() - room);
  if (malformed) {
    error_ = "a character is not valid " + encoding_ + "; save the file again as UTF-8";
  } else if (stopped && last) {
    error_ = "the file is cut off inside a " + encoding_ + " character; save it again as UTF-8";
  }
  return bytes.size() - left;
}

}  // namespace kinegraph::text
