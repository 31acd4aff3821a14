// A calibrated camera, with OpenCV's lens models. It allocates nothing, and gives the same bits on
// every processor.
//
// Points are in the optical frame: x right, y down, z forward. Pixel (0, 0) is the centre of the
// top left pixel.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <kinegraph/math.hpp>
#include <kinegraph/signal.hpp>
#include <optional>

namespace camera {

using kg::Vec2;
using kg::Vec3;

/// pixel = (fx u + skew v + cx, fy v + cy), where (u, v) is (x / z, y / z) after distortion.
struct Intrinsics {
  std::size_t width = 0;
  std::size_t height = 0;
  double fx = 1;
  double fy = 1;
  double cx = 0;
  double cy = 0;
  double skew = 0;
  bool fisheye = false;
  /// k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4; for a fisheye, k1 to k4.
  std::array<double, 12> distortion{};
};

class Camera {
 public:
  Camera() = default;
  explicit Camera(const Intrinsics& intrinsics)
      : k_(intrinsics),
        distorts_(k_.fisheye || k_.distortion != std::array<double, 12>{}),
        reach_(find_reach()) {}

  const Intrinsics& intrinsics() const { return k_; }

  /// Nothing for a point behind the camera, or so far off the axis that the lens model folds back
  /// on itself. The pixel may lie outside the image.
  std::optional<Vec2> project(const Vec3& point) const {
    const Vec2 ray{point[0] / point[2], point[1] / point[2]};
    if (!(point[2] > 0) || !within_reach(ray)) {
      return std::nullopt;
    }
    const auto [u, v] = distort(ray);
    return Vec2{k_.fx * u + k_.skew * v + k_.cx, k_.fy * v + k_.cy};
  }

  /// The (x / z, y / z) of the points that fall on a pixel; nothing if none does.
  std::optional<Vec2> unproject(const Vec2& pixel) const {
    const double v = (pixel[1] - k_.cy) / k_.fy;
    const double u = (pixel[0] - k_.cx - k_.skew * v) / k_.fx;
    Vec2 ray{};
    Vec2 miss{u, v};
    // Newton's method from the axis, with steps halved until they help.
    for (int round = 0; round < 60 && !(squared(miss) < 1e-26); ++round) {
      const auto [by_x, by_y] = slopes(ray);
      const double determinant = by_x[0] * by_y[1] - by_y[0] * by_x[1];
      const Vec2 step{(by_y[1] * miss[0] - by_y[0] * miss[1]) / determinant,
                      (by_x[0] * miss[1] - by_x[1] * miss[0]) / determinant};
      bool helped = false;
      for (int halvings = 0; halvings < 20 && !helped; ++halvings) {
        const Vec2 next{ray[0] + std::ldexp(step[0], -halvings),
                        ray[1] + std::ldexp(step[1], -halvings)};
        const Vec2 seen = distort(next);
        const Vec2 left{u - seen[0], v - seen[1]};
        helped = within_reach(next) && squared(left) < squared(miss);
        if (helped) {
          ray = next;
          miss = left;
        }
      }
      if (!helped) {
        break;
      }
    }
    return squared(miss) < 1e-20 ? std::optional(ray) : std::nullopt;
  }

  /// d pixel / d point, a row for each coordinate of the pixel, at a point that `project` takes.
  std::array<Vec3, 2> jacobian(const Vec3& point) const {
    const Vec2 ray{point[0] / point[2], point[1] / point[2]};
    const auto [by_x, by_y] = slopes(ray);
    const auto row = [&](double x, double y) {
      return Vec3{x / point[2], y / point[2], -(x * ray[0] + y * ray[1]) / point[2]};
    };
    return {row(k_.fx * by_x[0] + k_.skew * by_x[1], k_.fx * by_y[0] + k_.skew * by_y[1]),
            row(k_.fy * by_x[1], k_.fy * by_y[1])};
  }

  /// Whether a pixel lies on the image, at least `margin` from its edge.
  bool contains(const Vec2& pixel, double margin = 0) const {
    const double inset = margin - 0.5;
    return pixel[0] >= inset && pixel[0] <= static_cast<double>(k_.width) - 1 - inset &&
           pixel[1] >= inset && pixel[1] <= static_cast<double>(k_.height) - 1 - inset;
  }

 private:
  static constexpr double widest = 100;  // x / z at 89.4 deg from the axis

  static double squared(const Vec2& a) { return a[0] * a[0] + a[1] * a[1]; }

  bool within_reach(const Vec2& ray) const { return squared(ray) < reach_ * reach_; }

  /// The factor by which the lens stretches a ray whose squared length is r2.
  double stretch(double r2) const {
    const auto& d = k_.distortion;
    if (!k_.fisheye) {
      return (1 + r2 * (d[0] + r2 * (d[1] + r2 * d[4]))) /
             (1 + r2 * (d[5] + r2 * (d[6] + r2 * d[7])));
    }
    const double r = std::sqrt(r2);
    const double angle = kg::atan(r);
    const double a2 = angle * angle;
    return r < 1e-8 ? 1 : angle * (1 + a2 * (d[0] + a2 * (d[1] + a2 * (d[2] + a2 * d[3])))) / r;
  }

  Vec2 distort(const Vec2& ray) const {
    if (!distorts_) {
      return ray;
    }
    const auto [x, y] = ray;
    const double r2 = squared(ray);
    const double radial = stretch(r2);
    if (k_.fisheye) {
      return {x * radial, y * radial};
    }
    const auto& d = k_.distortion;
    return {x * radial + 2 * d[2] * x * y + d[3] * (r2 + 2 * x * x) + r2 * (d[8] + r2 * d[9]),
            y * radial + d[2] * (r2 + 2 * y * y) + 2 * d[3] * x * y + r2 * (d[10] + r2 * d[11])};
  }

  /// The derivatives of `distort` by x and by y, as central differences, good to about 1e-10.
  std::array<Vec2, 2> slopes(const Vec2& ray) const {
    if (!distorts_) {
      return {Vec2{1, 0}, Vec2{0, 1}};
    }
    constexpr double h = 0x1p-18;
    const auto along = [&](double x, double y) {
      const Vec2 after = distort({ray[0] + x, ray[1] + y});
      const Vec2 before = distort({ray[0] - x, ray[1] - y});
      return Vec2{(after[0] - before[0]) / (2 * h), (after[1] - before[1]) / (2 * h)};
    };
    return {along(h, 0), along(0, h)};
  }

  /// How far from the axis a longer ray still lands further out. Beyond that a fitted polynomial
  /// would bring points from outside the view back into it.
  double find_reach() const {
    double r = 0;
    double landed = 0;
    while (distorts_ && r < widest) {
      const double next = r + std::max(r, 0.1) / 128;
      const double further = next * stretch(next * next);
      if (!(further > landed)) {
        return r;
      }
      r = next;
      landed = further;
    }
    return widest;
  }

  Intrinsics k_;
  bool distorts_ = false;
  double reach_ = widest;
};

}  // namespace camera
