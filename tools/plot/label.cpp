#include "tools/plot/label.hpp"

#include <array>
#include <bit>
#include <vector>

namespace kinegraph::plot {
namespace {

struct Glyph {
  std::string_view xml;
  double width;
};

constexpr Glyph replacement{"\uFFFD", 1};
constexpr Glyph ellipsis{"…", 1};

Glyph ascii_glyph(std::string_view character) {
  const char c = character.front();
  switch (c) {
    case '&':
      return {"&amp;", 0.8};
    case '<':
      return {"&lt;", 0.8};
    case '>':
      return {"&gt;", 0.8};
    default:
      break;
  }
  if (c < ' ' || c == '\x7F') {
    return replacement;
  }
  if (std::string_view(" .,:;'!|()[]/fijlrtI").find(c) != std::string_view::npos) {
    return {character, 0.36};
  }
  if (std::string_view("mwMW@%").find(c) != std::string_view::npos) {
    return {character, 0.98};
  }
  return {character, c >= 'A' && c <= 'Z' ? 0.76 : 0.63};
}

/// Removes the first character from `text`.
Glyph take_glyph(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  char32_t code = lead & (0x7FU >> length);
  std::size_t taken = 1;
  for (; taken < length && taken < text.size() && (text[taken] & 0xC0) == 0x80; ++taken) {
    code = code << 6 | (text[taken] & 0x3F);
  }
  const std::string_view bytes = text.substr(0, taken);
  text.remove_prefix(taken);
  if (length == 0) {
    return ascii_glyph(bytes);
  }
  // Below these lie overlong forms, and for two bytes the C1 control characters too.
  constexpr std::array<char32_t, 3> least{0xA0, 0x800, 0x10000};
  const bool decoded = length >= 2 && length <= 4 && taken == length && code >= least[length - 2];
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (!decoded || surrogate || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF) {
    return replacement;
  }
  return {bytes, code >= 0x2E80 ? 1.05 : 0.7};  // East Asian scripts and emoji are square
}

}  // namespace

Label make_label(std::string_view text, double max_width) {
  std::vector<Glyph> glyphs;
  double width = 0;
  while (!text.empty()) {
    glyphs.push_back(take_glyph(text));
    width += glyphs.back().width;
  }
  if (width > max_width) {
    auto head = glyphs.begin();
    auto tail = glyphs.end();
    width = ellipsis.width;
    while (head + 1 < tail && width + head->width + (tail - 1)->width <= max_width) {
      width += (head++)->width;
      width += (--tail)->width;
    }
    glyphs.insert(glyphs.erase(head, tail), ellipsis);
  }
  Label label{"", width};
  for (const Glyph& glyph : glyphs) {
    label.xml += glyph.xml;
  }
  return label;
}

}  // namespace kinegraph::plot
