// The worlds that the tests and the benchmark share.
#pragma once

#include <vector>

#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

using Obstacles = std::vector<Obstacle>;

inline Obstacles cavity_with(const std::vector<kg::Vec2>& centres) {
  Obstacles world{Obstacle::wall(Obstacle::Kind::solid, {0, 1}, 0.75),
                  Obstacle::wall(Obstacle::Kind::casing, {0, 1}, 1.25)};
  for (const kg::Vec2& centre : centres) {
    world.push_back(Obstacle::sphere({centre[0], centre[1], 0}, 0.06));
  }
  return world;
}

inline Obstacles engine_with(const kg::Vec2& a, const kg::Vec2& b, const kg::Vec2& c) {
  return cavity_with({{0.158, 0.189},
                      {0.198, -0.018},
                      {0.224, -0.152},
                      a,
                      b,
                      c,
                      {0.545, 0.374},
                      {0.636, 0.268},
                      {0.768, 0.117}});
}

inline constexpr Vec3 engine_target{0.788, 0.384, 0};

/// Three rows of discs, with gaps of 91, 85 and 81 mm.
inline Obstacles engine() { return engine_with({0.363, 0.255}, {0.424, 0.131}, {0.514, -0.053}); }

/// The middle row's widest gap is 36 mm.
inline Obstacles closed_engine() {
  return engine_with({0.370, 0.241}, {0.438, 0.101}, {0.506, -0.038});
}

/// Its gap of 52.6 mm would take the arm, but not the margin.
inline Obstacles tight_engine() {
  return engine_with({0.368, 0.246}, {0.433, 0.112}, {0.509, -0.043});
}

/// Through the middle of each gap.
inline std::vector<Vec3> engine_reference() {
  return {{0, 0, 0}, {0.178, 0.086, 0}, {0.469, 0.039, 0}, {0.702, 0.192, 0}, engine_target};
}

inline std::vector<Vec3> rings_reference() {
  return {{0, 0, 0}, {0.25, 0.04, 0.05}, {0.55, -0.02, 0.12}, {0.8, 0.05, 0.08}, {0.93, 0.1, 0.05}};
}

/// Four spheres round each waypoint of that reference.
inline Obstacles rings() {
  Obstacles world;
  for (std::size_t i = 1; i <= 3; ++i) {
    for (const Vec3& side : {y_axis, -1 * y_axis, z_axis, -1 * z_axis}) {
      world.push_back(Obstacle::sphere(rings_reference()[i] + 0.1 * side, 0.06));
    }
  }
  return world;
}

}  // namespace snake
