// Random engine cavities whose only gaps are narrower than uniform inflation leaves open.
//
// The walls have radii of 0.75 and 1.25 m about [0, 1]. Three rows of three discs of radius 60 mm
// cross the cavity at 11, 26 and 41 deg from the entrance, each +-1 deg. A row has one gap of 80 to
// 100 mm, between its inner (I) or its outer (O) pair, and three slits of at most 20 mm. The target
// lies at 52 deg, 0.95 to 1.05 m from the centre. Coordinates are whole millimetres.
#pragma once

#include <array>
#include <kinegraph/random.hpp>
#include <string_view>

#include "nodes/robots/snake/planning/world.hpp"

namespace snake {

/// The last three need the sharpest bends.
inline constexpr std::array<std::string_view, 8> gap_patterns{"III", "IIO", "IOO", "OOI",
                                                              "OOO", "IOI", "OIO", "OII"};

struct NarrowWorld {
  static constexpr std::size_t discs = 9;

  std::array<Obstacle, discs + 2> obstacles;
  Vec3 target{};
  std::string_view pattern;

  /// Draws one of the first `patterns`.
  NarrowWorld(kg::Random& random, std::uint32_t patterns)
      : pattern(gap_patterns[random.below(patterns)]) {
    const auto place = [](double radius, double degrees) {
      const kg::SinCos angle = kg::sincos(degrees * degree);
      return Vec3{std::round(1000 * radius * angle.sin) / 1000,
                  std::round(1000 * (1 - radius * angle.cos)) / 1000, 0};
    };
    for (int row = 0; row < 3; ++row) {
      const double degrees = 11 + 15 * row + random.uniform(-1, 1);
      const double gap = random.uniform(0.08, 0.10);
      const double slit = (0.14 - gap) / 3;
      double edge = 0.75;
      for (int disc = 0; disc < 3; ++disc) {
        edge += disc == (pattern[row] == 'I' ? 1 : 2) ? gap : slit;
        obstacles[3 * row + disc] = Obstacle::sphere(place(edge + 0.06, degrees), 0.06);
        edge += 0.12;
      }
    }
    obstacles[discs] = Obstacle::wall(Obstacle::Kind::solid, {0, 1}, 0.75);
    obstacles[discs + 1] = Obstacle::wall(Obstacle::Kind::casing, {0, 1}, 1.25);
    target = place(random.uniform(0.95, 1.05), 52);
  }
};

}  // namespace snake
