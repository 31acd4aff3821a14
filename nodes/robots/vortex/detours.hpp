// Chooses the side on which to pass each island, so that the tether stays free.
//
// A scan is a row of excursions from the side x < 0 of the area, out and back. If an excursion,
// closed along that side, goes round no island, it leaves no loop of tether behind.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "nodes/robots/vortex/bug2.hpp"

namespace vortex {

/// For each straight stretch between some points, the moves that replace it.
using Route = std::vector<std::vector<Move>>;

/// Bit i of `clockwise` says which way the stretch from point i goes round.
inline std::vector<Vec2> trace(std::span<const Vec2> points, const Island& island,
                               unsigned clockwise) {
  std::vector<Vec2> path{points[0]};
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const Rounding rounding{&island, ((clockwise >> i) & 1U) == 0};
    for (const Move& move : bug2(points[i], points[i + 1], {&rounding, 1})) {
      path.push_back(move.to);
    }
  }
  return path;
}

/// The shortest way past one island, as the bits that trace takes; of two as short, the lower.
/// With a `way_home` that closes the path, only ways that do not enclose the island count.
inline unsigned best_sides(std::span<const Vec2> points, const Island& island,
                           std::span<const Vec2> way_home) {
  constexpr double tie = 1e-7;  // m
  unsigned best = 0;
  double best_length = std::numeric_limits<double>::infinity();
  double best_height = 0;
  for (unsigned sides = 0; sides < 1U << (points.size() - 1); ++sides) {
    std::vector<Vec2> path = trace(points, island, sides);
    double length = 0;
    double height = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
      length += distance(path[i - 1], path[i]);
      height += distance(path[i - 1], path[i]) * (path[i - 1][1] + path[i][1]);
    }
    path.insert(path.end(), way_home.begin(), way_home.end());
    const bool better =
        length < best_length - tie || (length < best_length + tie && height < best_height);
    if (better && (way_home.empty() || winding(path, island.inside) == 0)) {
      best = sides;
      best_length = length;
      best_height = height;
    }
  }
  return best;
}

/// A route through up to five points, with the best sides for each island in the way.
inline Route route(std::span<const Vec2> points, const std::vector<Island>& islands,
                   std::span<const Vec2> way_home = {}) {
  Box bounds = box_round(points[0], points[0]);
  for (const Vec2& point : points) {
    bounds = bounds.joined(box_round(point, point));
  }
  std::vector<std::vector<Rounding>> roundings(points.size() - 1);
  for (const Island& island : islands) {
    if (island.bounds.meets(bounds)) {
      const unsigned sides = best_sides(points, island, way_home);
      for (std::size_t i = 0; i < roundings.size(); ++i) {
        roundings[i].push_back({&island, ((sides >> i) & 1U) == 0});
      }
    }
  }
  Route moves;
  for (std::size_t i = 0; i < roundings.size(); ++i) {
    moves.push_back(bug2(points[i], points[i + 1], roundings[i]));
  }
  return moves;
}

inline std::vector<Vec2> corners_of(const Route& moves) {
  std::vector<Vec2> corners;
  for (const std::vector<Move>& stretch : moves) {
    for (const Move& move : stretch) {
      corners.push_back(move.to);
    }
  }
  return corners;
}

/// Whether a closed loop can be pulled to a point without crossing an island. Winding numbers of 0
/// do not prove that, so this notes each crossing of a ray from an island towards +x: the loop is
/// free if every crossing is undone by the next that remains.
inline bool slips_off(const std::vector<Vec2>& loop, const std::vector<Island>& islands) {
  std::vector<int> word;  // island + 1 for a crossing upwards, and its negative downwards
  std::vector<std::pair<double, int>> crossed;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Vec2& a = loop[i];
    const Vec2& b = loop[(i + 1) % loop.size()];
    const int sign = b[1] > a[1] ? 1 : -1;
    crossed.clear();
    for (std::size_t k = 0; k < islands.size(); ++k) {
      const Vec2& root = islands[k].inside;
      if ((a[1] > root[1]) != (b[1] > root[1]) && sign * cross(way(a, b), way(a, root)) > 0) {
        crossed.emplace_back(sign * root[1], sign * static_cast<int>(k + 1));
      }
    }
    std::sort(crossed.begin(), crossed.end());
    for (const auto& [height, letter] : crossed) {
      if (!word.empty() && word.back() == -letter) {
        word.pop_back();
      } else {
        word.push_back(letter);
      }
    }
  }
  return word.empty();
}

/// A route through the points that encloses no island. Empty if the sides cannot be chosen so, as
/// when an island lies between the way out and the way back and touches neither.
inline Route excursion(std::span<const Vec2> points, const std::vector<Island>& islands) {
  const std::vector<Vec2> way_home =
      corners_of(route(std::array{points.back(), points.front()}, islands));
  Route moves = route(points, islands, way_home);
  std::vector<Vec2> loop = corners_of(moves);
  loop.insert(loop.end(), way_home.begin(), way_home.end());
  return slips_off(loop, islands) ? moves : Route{};
}

}  // namespace vortex
