#include "nodes/robots/snake/planning/refine.hpp"

#include <kinegraph/random.hpp>
#include <vector>

namespace snake {
namespace {

/// All of a route but its last leg, which leads to the target.
struct Draft {
  Route route;
  double breach = 0;  // of all limits together, in m

  Vec3 leg(std::size_t index) const { return route.points[index + 1] - route.points[index]; }
};

/// Lays one link along each of the vectors that `leg` gives.
template <class Leg>
Draft draft_of(const Space& space, const Route& rough, const Leg& leg) {
  const Arm& arm = space.arm();
  const double link = arm.link_length;
  Draft draft;
  Route& route = draft.route;
  while (route.count + 1 < rough.count) {
    route.push(route.end() + link * unit_or(leg(route.count - 1), x_axis));
  }
  const double to_go = distance(route.end(), rough.end());
  const Vec3 last =
      route.end() + std::min(to_go, link) * unit_or(rough.end() - route.end(), x_axis);
  draft.breach = std::max(0.0, to_go - link);
  const double least_cosine = kg::cos(space.corner_limit()) + tolerance;
  const double wanted = space.margin() + tolerance;
  for (std::size_t i = 0; i < route.count; ++i) {
    const Corner corner(route.before(i, arm), route.points[i],
                        i + 1 < route.count ? route.points[i + 1] : last);
    draft.breach += link * std::max(0.0, least_cosine - corner.turn_cosine()) +
                    (wanted - corner.nearest(space.world(), arm.half_width, wanted).clearance);
  }
  return draft;
}

}  // namespace

std::optional<Route> refine(const Space& space, const Route& rough, std::uint64_t seed) {
  constexpr std::uint32_t size = 24;
  kg::Random random(seed);
  const auto jolt = [&] { return space.arm().link_length * random.uniform(-0.08, 0.08); };
  std::vector<Draft> drafts(size);
  for (Draft& draft : drafts) {
    draft = draft_of(space, rough, [&](std::size_t i) {
      return rough.points[i + 1] - rough.points[i] +
             Vec3{jolt(), jolt(), space.arm().planar ? 0 : jolt()};
    });
  }
  for (int generation = 0; generation < 500; ++generation) {
    for (Draft& draft : drafts) {
      const Draft& base = drafts[random.below(size)];
      const Draft& plus = drafts[random.below(size)];
      const Draft& minus = drafts[random.below(size)];
      const double weight = random.uniform(0.4, 0.9);
      Draft trial = draft_of(space, rough, [&](std::size_t i) {
        return random.below(20) == 0 ? draft.leg(i)
                                     : base.leg(i) + weight * (plus.leg(i) - minus.leg(i));
      });
      if (trial.breach == 0 && space.finish(trial.route, rough.end())) {
        return trial.route;
      }
      if (trial.breach < draft.breach) {
        draft = trial;
      }
    }
  }
  return std::nullopt;
}

}  // namespace snake
