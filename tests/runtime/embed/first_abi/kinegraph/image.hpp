// Ports that carry a grey or RGB image, whose size is fixed at load.
#pragma once

#include <cstdint>
#include <kinegraph/image_format.hpp>
#include <kinegraph/node.hpp>
#include <map>
#include <mutex>
#include <span>
#include <string>

namespace kg {

using Grey = std::uint8_t;

struct Rgb {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
};

/// A view of a sample where it lies: rows from the top, with no gaps between them.
template <class Pixel>
struct Image {
  Pixel* data = nullptr;
  std::size_t width = 0;
  std::size_t height = 0;

  Pixel& operator()(std::size_t x, std::size_t y) const { return data[y * width + x]; }
  std::span<Pixel> pixels() const { return {data, width * height}; }
};

namespace detail {

template <class Pixel>
constexpr std::uint32_t channels_of() {
  static_assert(std::is_same_v<Pixel, Grey> || std::is_same_v<Pixel, Rgb>,
                "a pixel is kg::Grey or kg::Rgb");
  return sizeof(Pixel);
}

/// The runtime keeps pointers into a type, so each lasts as long as the plugin.
KINEGRAPH_LOCAL inline const kg_type* image_type(const std::string& name, std::size_t bytes) {
  static std::mutex mutex;  // A sweep loads graphs on several threads.
  static std::map<std::string, std::optional<StructType>> types;
  const std::lock_guard lock(mutex);
  auto& [kept_name, type] = *types.try_emplace(name).first;
  if (!type) {
    const auto length = static_cast<std::uint32_t>(bytes);
    type.emplace(kept_name.c_str(), length, 1,
                 std::vector<kg_field>{{sizeof(kg_field), 0, length, type_of<std::uint8_t>(),
                                        "pixels", "row by row, from the top left", "", ""}});
  }
  return type->get();
}

}  // namespace detail

/// The node's configure must call `accept`.
template <class Pixel>
class ImageInput : public Input<Any> {
 public:
  using Input<Any>::Input;

  /// Refuses the graph unless the wire carries one image of this kind of pixel. From here on the
  /// width and height are known; they are 1 if the input is unwired.
  void accept(const Setup& setup) {
    const std::optional<ImageFormat> given =
        image_format(type().name != nullptr ? type().name : "");
    const bool fits = given && given->channels == format_.channels;
    format_ = fits ? *given : format_;
    // No wire has the type without a size, so the runtime reports the one that this has.
    setup.expect_type(
        *this, detail::image_type(fits ? format_.type_name() : format_.family(), format_.bytes()));
  }

  std::size_t width() const { return format_.width; }
  std::size_t height() const { return format_.height; }

  /// The newest image; black before the first.
  Image<const Pixel> operator*() const {
    return {reinterpret_cast<const Pixel*>(Input<Any>::operator*().data()), width(), height()};
  }

 private:
  ImageFormat format_{1, 1, detail::channels_of<Pixel>()};
};

/// The node's configure must call `set_size`.
template <class Pixel>
class ImageOutput : detail::Pinned {
 public:
  template <class... Options>
  ImageOutput(const char* name, const char* help, const Options&... options) {
    detail::declare_port<Any>(detail::Role::output, this, 0, name, help, options...);
  }

  void set_size(const Setup& setup, std::size_t width, std::size_t height) {
    if (std::min(width, height) < 1 || std::max(width, height) > ImageFormat::max_side) {
      setup.fail("an image is from 1 to " + std::to_string(ImageFormat::max_side) +
                 " pixels wide and high, not " + std::to_string(width) + " x " +
                 std::to_string(height));
    }
    format_.width = static_cast<std::uint32_t>(width);
    format_.height = static_cast<std::uint32_t>(height);
    setup.set_type(*this, detail::image_type(format_.type_name(), format_.bytes()));
  }

  std::size_t width() const { return format_.width; }
  std::size_t height() const { return format_.height; }

  /// Publishes in place: returns the image to fill in, which still holds the previous one.
  Image<Pixel> write() const { return write(*raw_.measured); }
  Image<Pixel> write(Time measured) const {
    if (format_.width == 0) {
      throw std::logic_error("it wrote an image whose size its configure did not set");
    }
    *raw_.stamp = {*raw_.now, measured};
    return {static_cast<Pixel*>(raw_.value), width(), height()};
  }

 private:
  kg_output raw_{sizeof(kg_output), 0, nullptr, nullptr, nullptr, nullptr, nullptr};
  ImageFormat format_{0, 0, detail::channels_of<Pixel>()};
};

}  // namespace kg
