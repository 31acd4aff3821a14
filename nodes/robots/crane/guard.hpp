// Decides whether a candidate curve is safe to follow to its end.
//
// A Bézier curve lies within the hull of its control points. So a piece whose points are all beyond
// one face of an obstacle clears that obstacle, whatever other obstacles there are. Every accepted
// curve ends at rest, so following the last accepted one is always safe, for any stick.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "nodes/robots/crane/curve.hpp"
#include "nodes/robots/crane/scene.hpp"

namespace crane {

class Guard {
 public:
  /// A limit that the curve's start already breaks, as after arming in a bad place, is moved to
  /// that start: the curve may then lead out, but no further in.
  static bool accepts(const Scene& scene, double gravity, const Curve& curve) {
    for (const Bezier& points : curve.axes) {
      if (!std::all_of(points.begin(), points.end(), [](double p) { return std::isfinite(p); })) {
        return false;
      }
    }
    constexpr int halvings = 3;  // down to 8 pieces
    return Guard(scene, gravity, {curve.axes[0][0], curve.axes[1][0]}).safe(curve, halvings);
  }

 private:
  Guard(const Scene& scene, double gravity, const Vec2& start)
      : scene_(&scene), gravity_(gravity), start_(start) {
    const auto& [left, right, bottom, top] = scene.workspace;
    walls_ = Rectangle{left - tolerance, right + tolerance, bottom - tolerance, top + tolerance}
                 .including(start);
  }

  static double lowest(const Bezier& points) {
    return *std::min_element(points.begin(), points.end());
  }
  static double highest(const Bezier& points) {
    return *std::max_element(points.begin(), points.end());
  }

  /// The halves' hulls lie within the whole's, so only a piece that fails needs cutting.
  bool safe(const Curve& piece, int halvings) const {
    if (hull_safe(piece)) {
      return true;
    }
    if (halvings == 0) {
      return false;
    }
    const auto [first, second] = halves(piece);
    return safe(first, halvings - 1) && safe(second, halvings - 1);
  }

  bool hull_safe(const Curve& piece) const {
    const auto& [y1, y2] = piece.axes;
    const Rectangle hull{lowest(y1), highest(y1), lowest(y2), highest(y2)};
    if (walls_.excess({hull.left, hull.bottom}) > 0 || walls_.excess({hull.right, hull.top}) > 0) {
      return false;
    }
    const double least_lift = gravity_ + lowest(acceleration(piece, 1));
    if (least_lift < gravity_ / 2) {
      return false;  // The cable keeps at least half the payload's weight.
    }

    const Bezier sideways = acceleration(piece, 0);
    for (const Obstacle& box : scene_->obstacles) {
      const double margin = std::min(scene_->margin - tolerance, box.clearance(start_));
      if (hull.bottom - box.top >= margin) {
        continue;  // The cable is higher still.
      }
      // At height h above the payload the cable is at y1 + h y1'' / (y2'' + g). That lies between
      // y1 and y1 + lean y1'' for every part of it that is low enough to matter.
      const double lean = (std::min(box.top + margin, 0.0) - hull.bottom) / least_lift;
      double leftmost = hull.left;
      double rightmost = hull.right;
      for (std::size_t i = 0; i < y1.size(); ++i) {
        const double cable = y1[i] + lean * sideways[i];
        leftmost = std::min(leftmost, cable);
        rightmost = std::max(rightmost, cable);
      }
      if (box.left - rightmost < margin && leftmost - box.right < margin) {
        return false;
      }
    }
    return true;
  }

  const Scene* scene_;
  double gravity_;
  Vec2 start_;
  Rectangle walls_;
};

}  // namespace crane
