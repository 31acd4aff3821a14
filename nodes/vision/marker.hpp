// A rigid set of LEDs as a camera sees it: where they fall in the image, and the pose that best
// explains where they were found. Poses are the body's, in the camera's frame.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "nodes/shared/camera/camera.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace vision {

using kg::Vec2;
using kg::Vec3;

inline constexpr std::size_t most_leds = 12;
/// Three LEDs fit some pose wherever they are seen, so nothing would check their labels.
inline constexpr std::size_t fewest_to_track = 4;
/// Four fit a wrong labelling too often.
inline constexpr std::size_t fewest_to_start = 5;

/// The camera's frame: x forward, y left and z up; or OpenCV's x right, y down and z forward.
enum class Axes { x_forward, z_forward };

/// For each LED, its blob.
struct Labels {
  std::array<std::optional<std::uint8_t>, most_leds> blob{};

  std::size_t count() const {
    return most_leds - std::count(blob.begin(), blob.end(), std::nullopt);
  }
};

/// For each LED, its place in the image or beyond it; none if it is behind the camera.
using Pixels = std::array<std::optional<Vec2>, most_leds>;

struct Fit {
  spatial::Pose pose;
  Labels labels;
  double error = 0;                     // px: the RMS distance of the LEDs from their blobs
  std::array<double, 36> covariance{};  // as spatial::PoseWithCovariance's, for 1 px of noise
};

class Marker {
 public:
  Marker() = default;
  /// At most most_leds, in the body's frame.
  Marker(const camera::Camera& camera, std::vector<Vec3> leds, Axes axes)
      : camera_(camera), leds_(std::move(leds)), axes_(axes) {}

  const camera::Camera& camera() const { return camera_; }
  const std::vector<Vec3>& leds() const { return leds_; }

  /// Allocates nothing.
  Pixels project(const spatial::Pose& pose) const;

  /// The nearest minimum of the squared distances in the image, by Gauss and Newton. None if there
  /// is none near the seed, or if these LEDs do not fix a pose.
  ///
  /// This is what cv::solvePnP does with a guess, but that takes its sines from glibc, whose bits
  /// depend on the processor, knows no fisheye, and gives no covariance.
  std::optional<Fit> fit(const spatial::Pose& seed, const Labels& labels,
                         std::span<const Vec2> blobs) const;

  /// From OpenCV's rvec and tvec.
  spatial::Pose from_opencv(const Vec3& rotation, const Vec3& translation) const;

  /// The RMS distance of the LEDs from their centre along each principal axis, least first.
  Vec3 extents() const;

 private:
  Vec3 to_optical(const Vec3& v) const {
    return axes_ == Axes::z_forward ? v : Vec3{-v[1], -v[2], v[0]};
  }
  Vec3 from_optical(const Vec3& v) const {
    return axes_ == Axes::z_forward ? v : Vec3{v[2], -v[0], -v[1]};
  }

  camera::Camera camera_;
  std::vector<Vec3> leds_;
  Axes axes_ = Axes::x_forward;
};

/// The pose of `body` as seen from `viewpoint`, both given in one frame.
spatial::Pose seen_from(const spatial::Pose& viewpoint, const spatial::Pose& body);

inline double squared_distance(const Vec2& a, const Vec2& b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

}  // namespace vision
