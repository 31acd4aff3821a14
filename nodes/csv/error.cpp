#include "nodes/csv/error.hpp"

#include <fmt/core.h>

#include "runtime/text/decode.hpp"

namespace kinegraph::csv {

Error::Error(std::string_view path, std::uint64_t line, std::string_view cause, Blame at)
    : std::runtime_error(line == 0 ? fmt::format("{}: {}", path, cause)
                                   : fmt::format("{}:{}: {}", path, line, cause)),
      blame(at) {}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = "\"";
  while (!text.empty() && shown.size() <= longest) {
    const auto byte = static_cast<unsigned char>(text[0]);
    const std::size_t length = byte < 0x80 ? 1 : text::valid_utf8_length(text.substr(0, 4));
    const std::string_view piece = text.substr(0, length);
    std::size_t used = 1;
    if (length == 0 || byte < 0x20 || byte == 0x7F) {
      shown += fmt::format("\\x{:02X}", byte);
    } else {
      while (used < piece.size() && (piece[used] & 0xC0) == 0x80) {
        ++used;
      }
      shown += piece.substr(0, used);
    }
    text.remove_prefix(used);
  }
  return shown + (text.empty() ? "\"" : "...\"");
}

}  // namespace kinegraph::csv
