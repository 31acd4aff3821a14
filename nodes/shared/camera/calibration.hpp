// Reads the calibration files that OpenCV's samples and ROS write. docs/vision.md lists the keys.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "nodes/shared/camera/camera.hpp"

namespace camera {

/// What is wrong with a calibration. The caller adds the file's name.
struct Error : std::runtime_error {
  explicit Error(const std::string& cause, int at_line = 0)
      : std::runtime_error(cause), line(at_line) {}
  int line;  // from 1; 0 if the fault has none
};

/// Takes as many coefficients as one of OpenCV's models has, or throws Error. `fisheye` must be set
/// first.
void set_distortion(Intrinsics& intrinsics, std::span<const double> values);

/// Throws Error. `fisheye` is for a file that does not say so itself. The size is 0 x 0 if the file
/// gives none.
Intrinsics read_calibration(std::string_view bytes, bool fisheye = false);

}  // namespace camera
