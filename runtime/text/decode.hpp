// Turns text files into UTF-8 without a byte-order mark. Reads UTF-8, UTF-16 and UTF-32, in either
// byte order, with or without a mark. Line ends are left alone.
#pragma once

#include <iconv.h>

#include <cstddef>
#include <string>
#include <string_view>

namespace kinegraph::text {

struct Decoded {
  std::string utf8;   // after an error, what came before the fault
  std::string error;  // the cause and the cure; empty if all is well
};

/// Decodes a whole file. A legacy code page is an error, since the bytes do not say which it is.
Decoded decode(std::string_view bytes);

/// How many bytes at the start of `bytes` are well-formed UTF-8.
std::size_t valid_utf8_length(std::string_view bytes);

/// What to do with bytes of an 8-bit file that are not UTF-8.
enum class LegacyBytes { refuse, keep };

/// Decodes a file piece by piece. Where the pieces are cut does not change the result.
class Decoder {
 public:
  explicit Decoder(LegacyBytes legacy) : legacy_(legacy) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  /// Appends to `utf8` all that is complete and comes before any fault. `last` ends the file.
  void feed(std::string_view bytes, bool last, std::string& utf8);
  const std::string& error() const { return error_; }

 private:
  // Each returns how many bytes it used.
  std::size_t detect_encoding(std::string_view bytes);
  std::size_t copy_narrow(std::string_view bytes, bool last, std::string& utf8);
  std::size_t convert_wide(std::string_view bytes, bool last, std::string& utf8);

  LegacyBytes legacy_;
  std::string encoding_;         // empty until enough bytes have come
  iconv_t converter_ = nullptr;  // for UTF-16 and UTF-32
  std::string held_;             // the start of the file, or of a character
  std::string error_;
};

}  // namespace kinegraph::text
