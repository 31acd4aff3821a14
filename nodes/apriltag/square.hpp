// The pose of a square from its corners in one image.
//
// libapriltag has this too, but for a lens without distortion, and with glibc's sines, whose bits
// depend on the processor.
#pragma once

#include <array>
#include <optional>

#include "nodes/shared/camera/camera.hpp"
#include "nodes/shared/geometry/placement.hpp"

namespace tags {

using namespace geometry;
using kg::Vec2;

/// Bottom left, bottom right, top right, top left. A tag's frame has its origin in the middle,
/// x to the right, y down and z into the tag.
inline std::array<Vec3, 4> corners_of(double size) {
  const double half = size / 2;
  return {{{-half, half, 0}, {half, half, 0}, {half, -half, 0}, {-half, -half, 0}}};
}

struct SquareFit {
  Pose pose;         // in the camera's optical frame
  double error = 0;  // px: the RMS distance of the corners from where that pose puts them
};

/// From afar a square looks the same when its tilt is mirrored about the line of sight, so there
/// are two fits, the better first. They are one and the same if only one minimum exists.
std::optional<std::array<SquareFit, 2>> fit_square(const camera::Camera& camera,
                                                   const std::array<Vec2, 4>& pixels, double size);

}  // namespace tags
