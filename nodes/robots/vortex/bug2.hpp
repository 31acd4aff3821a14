// Bug2 on a known map: keep to the straight line, follow the outline of an island that is in the
// way, and leave it on meeting the line again nearer the goal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "nodes/robots/vortex/islands.hpp"

namespace vortex {

/// An island, and the way to go round it.
struct Rounding {
  const Island* island = nullptr;
  bool anticlockwise = true;
};

struct Move {
  Vec2 to{};
  bool on_line = true;  // or else along an outline
};

struct Crossing {
  double along = 0;      // from 0 at the segment's start to 1 at its end
  std::size_t edge = 0;  // from this corner to the next
  Vec2 point{};
};

/// Where a segment with both ends outside an island crosses its outline, from the start on. The
/// first, third and so on lead in.
inline std::vector<Crossing> crossings(const Island& island, const Vec2& from, const Vec2& to) {
  std::vector<Crossing> found;
  if (!island.bounds.meets(box_round(from, to))) {
    return found;
  }
  const Vec2 line = way(from, to);
  for (std::size_t edge = 0; edge < island.outline.size(); ++edge) {
    const Vec2& a = island.outline[edge];
    const Vec2& b = island.outline[(edge + 1) % island.outline.size()];
    const double side_a = cross(line, way(from, a));
    const double side_b = cross(line, way(from, b));
    if ((side_a > 0) == (side_b > 0)) {
      continue;
    }
    const Vec2 point = moved(a, way(a, b), side_a / (side_a - side_b));
    const double along = dot(way(from, point), line) / dot(line, line);
    if (along >= 0 && along <= 1) {
      found.push_back({along, edge, point});
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Crossing& a, const Crossing& b) { return a.along < b.along; });
  return found;
}

/// Follows the outline from the crossing `hit` to the first way out that lies further along the
/// line, and returns that one.
inline std::size_t follow(const Rounding& rounding, const std::vector<Crossing>& all,
                          std::size_t hit, std::vector<Move>& moves) {
  const std::vector<Vec2>& outline = rounding.island->outline;
  const std::size_t count = outline.size();
  const auto edges_to = [&](std::size_t crossing) {
    const std::size_t ahead = (all[crossing].edge + count - all[hit].edge) % count;
    return rounding.anticlockwise ? ahead : count - ahead;
  };
  std::size_t leave = hit + 1;
  for (std::size_t out = leave + 2; out < all.size(); out += 2) {
    leave = edges_to(out) < edges_to(leave) ? out : leave;
  }
  for (std::size_t i = 0; i < edges_to(leave); ++i) {
    const std::size_t corner = all[hit].edge + (rounding.anticlockwise ? 1 + i : count - i);
    moves.push_back({outline[corner % count], false});
  }
  moves.push_back({all[leave].point, false});
  return leave;
}

/// The way between two points that lie outside the islands.
inline std::vector<Move> bug2(const Vec2& from, const Vec2& to,
                              std::span<const Rounding> roundings) {
  struct Entrance {
    double along;
    std::size_t rounding;
    std::size_t crossing;
  };
  std::vector<std::vector<Crossing>> all;
  std::vector<Entrance> entrances;
  for (const Rounding& rounding : roundings) {
    all.push_back(crossings(*rounding.island, from, to));
    for (std::size_t i = 0; i + 1 < all.back().size(); i += 2) {
      entrances.push_back({all.back()[i].along, all.size() - 1, i});
    }
  }
  std::stable_sort(entrances.begin(), entrances.end(),
                   [](const Entrance& a, const Entrance& b) { return a.along < b.along; });

  std::vector<Move> moves;
  double reached = 0;
  for (const Entrance& entrance : entrances) {
    if (entrance.along >= reached) {
      const std::vector<Crossing>& own = all[entrance.rounding];
      moves.push_back({own[entrance.crossing].point, true});
      reached = own[follow(roundings[entrance.rounding], own, entrance.crossing, moves)].along;
    }
  }
  moves.push_back({to, true});
  return moves;
}

}  // namespace vortex
