// How a signal's type says that it is an image.
//
// An image is one struct with one field, "pixels": height rows of width pixels, from the top left,
// each one byte of grey or three of red, green and blue. The type's name holds the rest, as in
// "kinegraph.GreyImage640x480" or "kinegraph.RgbImage320x240". So the size goes wherever the type
// does: through wires, through nodes that pass a signal on, and into recordings.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kg {

struct ImageFormat {
  static constexpr std::uint32_t max_side = 8192;

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t channels = 1;  // 1 or 3

  std::size_t bytes() const { return std::size_t{width} * height * channels; }
  bool valid() const {
    return width >= 1 && width <= max_side && height >= 1 && height <= max_side;
  }

  /// The type's name without the size.
  std::string family() const {
    return channels == 1 ? "kinegraph.GreyImage" : "kinegraph.RgbImage";
  }
  std::string type_name() const {
    return family() + std::to_string(width) + 'x' + std::to_string(height);
  }
};

/// Nothing if that is not the name of an image type.
inline std::optional<ImageFormat> image_format(std::string_view type_name) {
  const std::size_t digit = type_name.find_first_of("123456789");
  const std::size_t cross = type_name.find('x', digit);
  if (cross == std::string_view::npos) {
    return std::nullopt;
  }
  ImageFormat format{0, 0, type_name.starts_with("kinegraph.Rgb") ? 3U : 1U};
  std::from_chars(type_name.data() + digit, type_name.data() + cross, format.width);
  std::from_chars(type_name.data() + cross + 1, type_name.data() + type_name.size(), format.height);
  if (!format.valid() || format.type_name() != type_name) {
    return std::nullopt;
  }
  return format;
}

}  // namespace kg
