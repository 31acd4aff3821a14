#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

bool is_sound(World world) {
  for (const Obstacle& obstacle : world) {
    bool sound = obstacle.kind <= Obstacle::Kind::casing && obstacle.radius >= 0 &&
                 obstacle.radius <= world_extent;
    for (std::size_t i = 0; i < 3; ++i) {
      sound = sound && std::abs(obstacle.from[i]) <= world_extent &&
              std::abs(obstacle.to[i]) <= world_extent;
    }
    if (!sound) {
      return false;
    }
  }
  return true;
}

bool is_free(World world, const Vec3& point, double gap) {
  for (const Obstacle& obstacle : world) {
    if (!obstacle.is_beyond(point, gap)) {
      return false;
    }
  }
  return true;
}

Closest closest_approach(const Arm& arm, World world, const Points& points) {
  Closest closest{arm.reach(), {points[arm.links], points[arm.links]}};
  const auto consider = [&](const Obstacle& obstacle, const Segment& to_axis) {
    const double side = obstacle.kind == Obstacle::Kind::solid ? 1 : -1;
    const double clearance = side * (to_axis.length() - obstacle.radius) - arm.half_width;
    if (clearance < closest.clearance) {
      const Vec3 way = side * unit_or(to_axis.to - to_axis.from, y_axis);
      const Vec3 skin = to_axis.from + arm.half_width * way;
      closest = {clearance, {skin, skin + clearance * way}};
    }
  };
  for (const Obstacle& obstacle : world) {
    for (std::size_t i = 0; i <= arm.links; ++i) {
      if (obstacle.kind == Obstacle::Kind::solid && i > 0) {
        consider(obstacle, Segment{points[i - 1], points[i]}.bridge_to(obstacle.axis()));
      } else if (obstacle.kind == Obstacle::Kind::casing && points[i][0] >= -arm.link_length) {
        // A casing is convex, so a link is closest to it at an end.
        consider(obstacle, {points[i], obstacle.axis().nearest_to(points[i])});
      }
    }
  }
  return closest;
}

}  // namespace snake
