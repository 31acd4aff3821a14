// Draws tags as a calibrated camera sees them. Drawing allocates nothing.
#pragma once

#include <kinegraph/image.hpp>
#include <vector>

#include "nodes/apriltag/library.hpp"
#include "nodes/shared/camera/camera.hpp"
#include "nodes/shared/geometry/placement.hpp"

namespace tags {

using namespace geometry;
using kg::Vec2;

/// A printed tag, measured in cells from its top left corner.
class Print {
 public:
  Print(const Pattern& pattern, double size);

  double cells() const { return static_cast<double>(cells_); }
  double cell_size() const { return cell_size_; }

  /// The shares of a rectangle that are paper, and white paper.
  Vec2 cover(const Vec2& middle, const Vec2& sides) const;

 private:
  /// The white area above and left of a point on the paper.
  double white_up_to(double x, double y) const;

  std::size_t cells_;
  double cell_size_;
  std::vector<double> sums_;  // white_up_to at the cells' corners
};

/// Grey levels, and the side in pixels of the patch that each pixel averages.
struct Look {
  double black = 0;
  double white = 0;
  double blur = 1;
};

class Painter {
 public:
  Painter() = default;
  explicit Painter(const camera::Camera& camera);

  /// Over what the image holds. `pose` is the tag's in the optical frame. Its back is white.
  void draw(const Print& print, const Pose& pose, const Look& look,
            kg::Image<kg::Grey> image) const;

 private:
  static constexpr std::size_t spacing = 4;

  /// (x / z, y / z) at a pixel, and its change to the next column and row. NaN if it has none.
  struct Ray {
    Vec3 at;
    Vec3 across;
    Vec3 down;
  };

  Ray ray(std::size_t column, std::size_t row) const;
  /// The first and one past the last column, then the same of the rows, that the tag may touch.
  std::array<std::size_t, 4> bounds(const Pose& pose, double side, double margin) const;

  camera::Camera camera_;
  std::size_t grid_width_ = 0;
  std::vector<std::array<float, 2>> grid_;  // rays every `spacing` pixels: undistorting is slow
};

}  // namespace tags
