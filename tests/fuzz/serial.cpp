// The frames and lines of device.serial, in layouts that the input chooses.
#include "drivers/serial/codec.hpp"
#include "tests/fuzz/stream.hpp"

namespace fuzz::layouts {

using namespace device::serial;

/// Takes five bytes: the form, the checksum, and three fields.
Layout take_layout(std::string_view& input) {
  const unsigned form = take_byte(input);
  Layout layout{.binary = (form & 1U) != 0, .header = (form & 2U) != 0 ? "$A" : ""};
  layout.checksum = static_cast<Checksum>(take_byte(input) % 12);
  layout.end = layout.binary ? "" : "\r\n";
  layout.big_endian = layout.big_endian_checksum = layout.decimal_comma = (form & 4U) != 0;
  layout.separator = std::array{";", " ", "\t", "|"}[form >> 3U & 3U];
  layout.ignore = {"#"};
  for (int i = 0; i < 3; ++i) {
    const unsigned choice = take_byte(input);
    Field& field = layout.fields.emplace_back();
    field.type = static_cast<Type>(choice % 16 % 12);
    field.count = 1 + (choice >> 4U & 1U);
    field.hex = (choice & 32U) != 0 && is_whole(field.type);
    field.prefix = (choice & 64U) != 0 ? "x=" : "";
    field.suffix = (choice & 128U) != 0 ? "mm" : "";
  }
  return layout;
}

Inputs decode(const Layout& layout, const std::vector<std::string_view>& pieces) {
  Decoder decoder(layout);
  decoder.restart(true);
  Inputs frames;
  for (const std::string_view piece : pieces) {
    decoder.feed(as_bytes(piece), [&](const Raw& raw) {
      frames.emplace_back(reinterpret_cast<const char*>(raw.data()), 6 * sizeof(double));
    });
  }
  expect_readable("it says: " + decoder.complaint());
  return frames;
}

bool check(std::string_view input) {
  const Layout layout = take_layout(input);
  const Inputs found =
      same_however_cut(input, [&](const auto& pieces) { return decode(layout, pieces); });
  for (const std::string& numbers : found) {
    Raw raw{};
    std::memcpy(raw.data(), numbers.data(), numbers.size());
    bool is_held = true;
    layout.each_field([&](const Field& field, std::size_t at) {
      is_held = is_held && field.holds(raw[at]) && field.holds(raw[at + field.count - 1]);
    });
    if (device::Frame frame; is_held && encode(layout, raw, frame)) {
      const Inputs again = decode(layout, {as_text(frame)});
      expect(again.size() == 1, "what is encoded is found");
      expect(!layout.binary || again[0] == numbers, "binary numbers read back exactly");
    }
  }
  return !found.empty();
}

Inputs seeds() {
  Inputs all;
  for (char form = 0; form < 32; ++form) {
    const std::string choices{form, static_cast<char>(form / 3), static_cast<char>(form * 8 + 3),
                              static_cast<char>(form + 32), 11};
    std::string_view rest = choices;
    device::Frame frame;
    encode(take_layout(rest), {1, 20, 3, 100, 5, 6}, frame);
    all.push_back(choices + as_text(frame) + as_text(frame));
  }
  return all;
}

const Registered target{"serial", {check, seeds, 300}};

}  // namespace fuzz::layouts
