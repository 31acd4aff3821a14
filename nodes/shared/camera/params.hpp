// A camera as a node's parameter: a calibration file, or its numbers. Link kinegraph_camera.
#pragma once

#include <kinegraph/image_format.hpp>
#include <kinegraph/setup.hpp>
#include <optional>
#include <string>
#include <vector>

#include "nodes/shared/camera/calibration.hpp"

namespace camera {

struct Params {
  template <class T>
  using Optional = kg::Param<std::optional<T>>;

  Optional<kg::Path> file{"file", "a calibration from OpenCV or ROS, as YAML, XML or JSON"};
  Optional<std::size_t> width{"width", "of the image in pixels, unless the file gives it",
                              kg::between(1, kg::ImageFormat::max_side)};
  Optional<std::size_t> height{"height", "of the image in pixels, unless the file gives it",
                               kg::between(1, kg::ImageFormat::max_side)};
  Optional<kg::Numbers> focal_length{"focal_length", "without a file: one number, or [fx, fy]",
                                     kg::unit("px"), kg::between(1, 1e7)};
  Optional<kg::Vec2> centre{"centre", "without a file: [cx, cy]; by default the image's middle",
                            kg::unit("px"), kg::between(-1e6, 1e6)};
  Optional<std::vector<double>> distortion{
      "distortion", "without a file: OpenCV's [k1, k2, p1, p2, k3, ...]; by default none",
      kg::unit("1")};
  kg::Param<bool> fisheye{"fisheye", "the coefficients are k1 to k4 of OpenCV's fisheye model",
                          kg::defaults_to(false)};
};

inline std::string size_text(std::size_t width, std::size_t height) {
  return std::to_string(width) + " x " + std::to_string(height);
}

/// The functions below throw Error.
inline Intrinsics from_file(const Params& params, std::string_view bytes) {
  Intrinsics read = read_calibration(bytes, *params.fisheye);
  if (read.width == 0 && !*params.width) {
    throw Error(R"(it does not give the image's size: set "width" and "height" beside "file")");
  }
  if (read.width != 0 && *params.width &&
      (read.width != **params.width || read.height != **params.height)) {
    throw Error("it is for images of " + size_text(read.width, read.height) + ", not " +
                size_text(**params.width, **params.height));
  }
  read.width = params.width->value_or(read.width);
  read.height = params.height->value_or(read.height);
  return read;
}

inline Intrinsics from_numbers(const Params& params) {
  if (!*params.width || !*params.focal_length) {
    throw Error(R"(a camera needs a "file", or else "width", "height" and "focal_length")");
  }
  const kg::Numbers& focal = **params.focal_length;
  if (focal.size() > 2) {
    throw Error(R"("focal_length" is one number, or [fx, fy])");
  }
  Intrinsics given{.width = **params.width,
                   .height = **params.height,
                   .fx = focal[0],
                   .fy = focal[1],
                   .fisheye = *params.fisheye};
  const Vec2 centre = params.centre->value_or(Vec2{(static_cast<double>(given.width) - 1) / 2,
                                                   (static_cast<double>(given.height) - 1) / 2});
  given.cx = centre[0];
  given.cy = centre[1];
  set_distortion(given, params.distortion->value_or(std::vector<double>()));
  return given;
}

/// For a node's configure. Refuses the graph if the camera is not a valid one.
inline Camera configure(kg::Setup setup, const kg::Param<Params>& param) {
  const Params& params = *param;
  if (params.width->has_value() != params.height->has_value()) {
    setup.fail(param, R"(give both "width" and "height", or neither)");
  }
  const bool has_file = *params.file && !(*params.file)->text.empty();
  if (has_file && (*params.focal_length || *params.centre || *params.distortion)) {
    setup.fail(param, R"(with a "file", leave out "focal_length", "centre" and "distortion")");
  }
  try {
    return Camera(has_file ? from_file(params, setup.read_file(param, **params.file))
                           : from_numbers(params));
  } catch (const Error& error) {
    const std::string line = error.line > 0 ? ":" + std::to_string(error.line) : "";
    setup.fail(param, (has_file ? (*params.file)->text + line + ": " : "") + error.what());
  }
}

/// Refuses the graph unless the camera's images have this size. A calibration does not carry over
/// to another size, since nothing tells whether the images were cropped or scaled.
inline void expect_size(kg::Setup setup, const kg::Param<Params>& param, const Camera& camera,
                        std::size_t width, std::size_t height) {
  const Intrinsics& k = camera.intrinsics();
  // In a loop, an input's size is 1 x 1 until it is known.
  if ((k.width != width || k.height != height) && width * height != 1) {
    setup.fail(param, "this camera is for images of " + size_text(k.width, k.height) +
                          ", but the input's are " + size_text(width, height));
  }
}

}  // namespace camera
