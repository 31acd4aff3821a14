// The snake arm's signals. A point on a wire has as many numbers as the arm has dimensions, and a
// list of points holds them end to end, so that a scene can draw it.
#pragma once

#include <kinegraph/node.hpp>
#include <span>

#include "nodes/robots/snake/arm/route.hpp"
#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

KINEGRAPH_SIGNAL(Obstacle, "snake.Obstacle",
                 kg::field("kind", &Obstacle::kind, "0 none, 1 keep out of it, 2 keep inside it"),
                 kg::field("from", &Obstacle::from, "one end of its axis", kg::unit("m")),
                 kg::field("to", &Obstacle::to, "the other; the same for a sphere", kg::unit("m")),
                 kg::field("radius", &Obstacle::radius, "about its axis", kg::unit("m")));

KINEGRAPH_SIGNAL(Route, "snake.Plan",
                 kg::field("count", &Route::count, "of key points; 0 if there is no path"),
                 kg::field("points", &Route::points, "[x, y, z] of each, from the origin",
                           kg::unit("m")));

/// Exactly one is true.
struct Verdict {
  bool found = false;
  bool out_of_reach = false;
  bool blocked = false;
  bool search_failed = false;
};

KINEGRAPH_SIGNAL(Verdict, "snake.Verdict", kg::field("found", &Verdict::found, "there is a plan"),
                 kg::field("out_of_reach", &Verdict::out_of_reach, "the arm is too short"),
                 kg::field("blocked", &Verdict::blocked, "it is proved that there is no way"),
                 kg::field("search_failed", &Verdict::search_failed,
                           "no way was found, though one may exist"));

struct WorldInput : kg::Input<kg::Array<Obstacle>> {
  WorldInput() : Input("world", "the obstacles and walls, as from snake.world") {}
};

inline Vec3 point_at(const Arm& arm, std::span<const double> numbers, std::size_t index) {
  const std::span<const double> point = numbers.subspan(index * arm.dimensions());
  return {point[0], point[1], arm.planar ? 0 : point[2]};
}

inline Points points_of(const Arm& arm, std::span<const double> numbers) {
  Points points{};
  for (std::size_t i = 0; i <= arm.links; ++i) {
    points[i] = point_at(arm, numbers, i);
  }
  return points;
}

/// Repeats the last point to fill the output, or the origin if there is none.
inline void publish_points(const Arm& arm, std::span<const Vec3> points,
                           const kg::Output<kg::Values>& output) {
  const std::span<double> numbers = output.write();
  const std::size_t dimensions = arm.dimensions();
  for (std::size_t i = 0; i * dimensions < numbers.size(); ++i) {
    const Vec3 point = points.empty() ? Vec3{} : points[std::min(i, points.size() - 1)];
    std::copy_n(point.begin(), dimensions, &numbers[i * dimensions]);
  }
}

/// The numbers in a list of the joints and the tip, or of a route's key points.
inline std::size_t points_length(const Arm& arm) { return (arm.links + 1) * arm.dimensions(); }

}  // namespace snake
