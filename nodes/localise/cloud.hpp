// A cloud on a wire is an array of floats: x, y, z of each point, in m, in the sensor's frame. Its
// length is fixed at load, so a ray with no return is (0, 0, 0), as lidars themselves report it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "nodes/shared/geometry/pose.hpp"

namespace localise {

using namespace geometry;

inline constexpr std::size_t most_cloud_points = 4'000'000;

/// The returns from `nearest` to `farthest` from the sensor, in the frame that `sensor` is a pose
/// in. A point that is not finite is no return either.
inline std::vector<Vec3> returns(std::span<const float> cloud, const Pose& sensor, double nearest,
                                 double farthest) {
  const Rotation rotation(sensor.orientation);
  std::vector<Vec3> points;
  points.reserve(cloud.size() / 3);
  for (std::size_t i = 0; i + 2 < cloud.size(); i += 3) {
    const Vec3 point{cloud[i], cloud[i + 1], cloud[i + 2]};
    const double squared = squared_norm(point);
    if (squared > 0 && squared >= square(nearest) && squared <= square(farthest)) {
      points.push_back(sensor.position + rotation(point));
    }
  }
  return points;
}

}  // namespace localise
