// Moves a wished-for target to one that keeps a standoff from every obstacle. This makes the crane
// pleasant to steer; it is the guard that makes it safe.
#pragma once

#include <algorithm>

#include "nodes/robots/crane/scene.hpp"

namespace crane {

/// An obstacle in the way bounds one coordinate of the target, at the standoff from the face that
/// the payload is furthest beyond. The other coordinate stays free, so the payload slides.
class Projection {
 public:
  static Vec2 target(const Scene& scene, double standoff, const Vec2& from, const Vec2& wish) {
    Projection projection(scene, standoff, from);
    // From outside the workspace, the payload goes no further out but is not dragged in.
    const Rectangle walls = scene.workspace.including(from);
    Vec2 target = walls.clamp(wish);
    // A bound puts its own obstacle out of reach, so each is found at most once.
    while (const Obstacle* box = projection.nearest_in_the_way(target)) {
      projection.bound_by(*box);
      target = walls.clamp(projection.bounded(wish));
    }
    return target;
  }

 private:
  Projection(const Scene& scene, double standoff, const Vec2& from)
      : scene_(&scene), standoff_(standoff), from_(from) {}

  /// Where the ceiling leaves less than the standoff but more than the margin, the payload may pass
  /// just below the ceiling.
  double headroom(const Obstacle& box) const {
    constexpr double below_ceiling = 0.002;  // m; the plan only ever approaches the ceiling itself
    const double room = scene_->workspace.top - below_ceiling - box.top;
    return room >= scene_->margin ? std::min(room, standoff_) : standoff_;
  }

  /// Nearest first, and none that a bound already hides: so boxes that touch or overlap act as one
  /// shape, and the payload does not catch on a face buried in its neighbour.
  const Obstacle* nearest_in_the_way(const Vec2& target) const {
    const Obstacle* nearest = nullptr;
    for (const Obstacle& box : scene_->obstacles) {
      const bool hidden = right_ <= box.left - standoff_ || left_ >= box.right + standoff_ ||
                          bottom_ >= box.top + headroom(box);
      if (!hidden && box.clearance(from_, target) < standoff_ &&
          (nearest == nullptr || box.clearance(from_) < nearest->clearance(from_))) {
        nearest = &box;
      }
    }
    return nearest;
  }

  void bound_by(const Obstacle& box) {
    const double before = box.left - from_[0];
    const double after = from_[0] - box.right;
    const double above = from_[1] - box.top;
    const double room = headroom(box);
    if (above >= std::max(before, after) || (room < standoff_ && above >= room)) {
      bottom_ = box.top + room;
    } else if (before >= after) {
      right_ = box.left - standoff_;
    } else {
      left_ = box.right + standoff_;
    }
  }

  /// A gap too narrow for both standoffs is held in its middle.
  Vec2 bounded(const Vec2& wish) const {
    return {left_ <= right_ ? std::clamp(wish[0], left_, right_) : (left_ + right_) / 2,
            std::max(wish[1], bottom_)};
  }

  const Scene* scene_;
  double standoff_;
  Vec2 from_;
  double left_ = -infinity;
  double right_ = infinity;
  double bottom_ = -infinity;
};

}  // namespace crane
