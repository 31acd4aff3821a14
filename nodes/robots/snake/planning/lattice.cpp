#include "nodes/robots/snake/planning/lattice.hpp"

#include <unordered_map>
#include <vector>

namespace snake {
namespace {

struct Turn {
  Vec3 way;  // ahead, left and up
  double cost;
};

/// The gentlest first.
std::vector<Turn> fan_of(const Space& space) {
  const int steps = space.arm().planar ? 20 : 6;
  const int lifts = space.arm().planar ? 0 : steps;
  std::vector<Turn> fan;
  for (int left = -steps; left <= steps; ++left) {
    for (int up = -lifts; up <= lifts; ++up) {
      const double size = std::sqrt(left * left + up * up);
      if (size <= steps) {
        const kg::SinCos turn = kg::sincos(0.9999 * space.corner_limit() * size / steps);
        const double scale = turn.sin / std::max(size, 1.0);
        fan.push_back({{turn.cos, scale * left, scale * up}, size * size});
      }
    }
  }
  std::stable_sort(fan.begin(), fan.end(),
                   [](const Turn& a, const Turn& b) { return a.cost < b.cost; });
  return fan;
}

/// The end of a route.
struct Tip {
  Vec3 point{};
  Vec3 heading = x_axis;
  double cost = 0;
  std::size_t parent = 0;  // in the layer before
};

/// The cheapest tip in each cell of places and headings.
class Layer {
 public:
  /// `grain` is the side of a cell, in links.
  Layer(double link_length, double grain) : link_(link_length), grain_(grain) {}

  const std::vector<Tip>& tips() const { return tips_; }

  /// Asks `allowed` only if the tip would be kept.
  template <class Test>
  void offer(const Tip& tip, const Test& allowed) {
    const std::uint64_t cell = cell_of(tip);
    const auto rival = cells_.find(cell);
    if (rival == cells_.end()) {
      if (allowed()) {
        cells_.emplace(cell, tips_.size());
        tips_.push_back(tip);
      }
    } else if (tip.cost < tips_[rival->second].cost && allowed()) {
      tips_[rival->second] = tip;
    }
  }

  Layer coarser() const {
    Layer layer(link_, 1.2 * grain_);
    for (const Tip& tip : tips_) {
      layer.offer(tip, [] { return true; });
    }
    return layer;
  }

 private:
  /// A hash: two cells that share one only lose a route.
  std::uint64_t cell_of(const Tip& tip) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (const double value : {tip.point[i] / link_, tip.heading[i] / 2}) {
        const auto index = static_cast<std::uint64_t>((value + 2 * max_links) / grain_);
        hash = hash * 0x9e3779b97f4a7c15U + index;
      }
    }
    return hash;
  }

  double link_;
  double grain_;
  std::vector<Tip> tips_;
  std::unordered_map<std::uint64_t, std::size_t> cells_;
};

using Layers = std::vector<std::vector<Tip>>;

Route route_to(const Layers& layers, const Tip& end) {
  Route route{layers.size()};
  const Tip* tip = &end;
  for (std::size_t i = layers.size() - 1; i > 0; --i) {
    route.points[i] = tip->point;
    tip = &layers[i - 1][tip->parent];
  }
  return route;
}

std::vector<Tip> grow(const Space& space, const Vec3& target, const std::vector<Turn>& fan,
                      const Layers& layers, std::size_t width) {
  const double link = space.arm().link_length;
  const std::size_t links_after = space.arm().links - layers.size();
  Layer next(link, space.arm().planar ? 1.0 / 64 : 1.0 / 16);
  for (std::size_t i = 0; i < layers.back().size(); ++i) {
    const Tip& tip = layers.back()[i];
    const Vec3 from = tip.point - link * tip.heading;
    const Vec3 left = left_of(tip.heading);
    const Vec3 up = cross(tip.heading, left);
    for (const Turn& turn : fan) {
      const Vec3 heading = turn.way[0] * tip.heading + turn.way[1] * left + turn.way[2] * up;
      const Vec3 point = tip.point + link * heading;
      if (space.within(links_after, point, target)) {
        next.offer({point, heading, tip.cost + turn.cost, i},
                   [&] { return space.passes(from, tip.point, point); });
      }
    }
  }
  while (next.tips().size() > std::max<std::size_t>(width, 1)) {
    next = next.coarser();
  }
  std::vector<Tip> tips = next.tips();
  std::stable_sort(tips.begin(), tips.end(),
                   [](const Tip& a, const Tip& b) { return a.cost < b.cost; });
  return tips;
}

}  // namespace

std::optional<Route> search_lattice(const Space& space, const Vec3& target, std::size_t width) {
  const std::vector<Turn> fan = fan_of(space);
  Layers layers(1, std::vector<Tip>(1));
  while (true) {
    for (const Tip& tip : layers.back()) {
      if (space.within(1, tip.point, target)) {
        Route route = route_to(layers, tip);
        if (space.finish(route, target)) {
          return route;
        }
      }
    }
    if (layers.size() == space.arm().links) {
      return std::nullopt;
    }
    layers.push_back(grow(space, target, fan, layers, width));
  }
}

}  // namespace snake
