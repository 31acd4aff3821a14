#include "nodes/robots/snake/planning/updater.hpp"

#include <vector>

#include "nodes/robots/snake/planning/prediction.hpp"

namespace snake {
namespace {

class Update {
 public:
  Update(const Space& space, std::span<const Vec3> reference, const Route& start, int budget)
      : space_(space),
        reference_(reference),
        target_(reference.back()),
        link_(space.arm().link_length),
        route_(start),
        budget_(budget) {}

  const Route& route() const { return route_; }

  /// Completes the route, or leaves it as it was.
  bool extend() {
    const Vec3 at = route_.end();
    const Vec3 from = route_.before(route_.count - 1, space_.arm());
    if (space_.within(1, at, target_)) {
      --budget_;
      return space_.finish(route_, target_);
    }
    if (route_.count >= space_.arm().links) {
      return false;
    }
    const std::size_t links_after = space_.arm().links - route_.count;
    const Vec3 first = predict(reference_, at, link_);
    const Vec3 second = predict(reference_, first, link_);
    std::vector<Vec3> deferred;
    for (const Vec3& next : candidates(from, at, first, second)) {
      if (!space_.within(links_after, next, target_) || !passes(from, at, next)) {
        continue;
      }
      const bool last = space_.within(1, next, target_);
      if (!passes(at, next, last ? target_ : link_towards(next, second, link_))) {
        deferred.push_back(next);
      } else if (extend_by(next)) {
        return true;
      }
    }
    for (const Vec3& next : deferred) {
      if (budget_ > 0 && extend_by(next)) {
        return true;
      }
    }
    return false;
  }

 private:
  bool extend_by(const Vec3& next) {
    route_.push(next);
    if (extend()) {
      return true;
    }
    route_.pop();
    return false;
  }

  bool passes(const Vec3& from, const Vec3& at, const Vec3& to) {
    if (budget_ <= 0) {
      return false;
    }
    --budget_;
    return space_.passes(from, at, to);
  }

  /// The unit vector across `heading` that leads from the obstacle nearest to two corners.
  Vec3 away(const Corner& here, const Corner& ahead, const Vec3& point, const Vec3& heading) const {
    const double width = space_.arm().half_width;
    const Corner::Nearest near = here.nearest(space_.world(), width, link_);
    const Corner::Nearest nearer = ahead.nearest(space_.world(), width, near.clearance);
    const Obstacle* obstacle = nearer.obstacle != nullptr ? nearer.obstacle : near.obstacle;
    const Vec3 left = left_of(heading);
    if (obstacle == nullptr) {
      return left;
    }
    const double side = obstacle->kind == Obstacle::Kind::casing ? -1 : 1;
    const Vec3 out = side * (point - obstacle->axis().nearest_to(point));
    if (space_.arm().planar) {
      return dot(out, left) < 0 ? -1 * left : left;
    }
    return unit_or(cross(heading, cross(out, heading)), left);
  }

  std::vector<Vec3> candidates(const Vec3& from, const Vec3& at, const Vec3& first,
                               const Vec3& second) const {
    const Vec3 heading = unit_or(first - at, x_axis);
    const Vec3 out = away({from, at, first}, {at, first, second}, first, heading);
    const std::array<Vec3, 4> sides{out, -1 * out, cross(heading, out), cross(out, heading)};
    std::vector<Vec3> points{at + link_ * heading};
    for (int degrees = 1; degrees <= 25; ++degrees) {
      const kg::SinCos turn = kg::sincos(degrees * degree);
      for (std::size_t i = 0; i < (space_.arm().planar ? 2U : 4U); ++i) {
        points.push_back(at + link_ * (turn.cos * heading + turn.sin * sides[i]));
      }
    }
    return points;
  }

  const Space& space_;
  std::span<const Vec3> reference_;
  Vec3 target_;
  double link_;
  Route route_;
  int budget_;
};

}  // namespace

std::optional<Route> update(const Space& space, std::span<const Vec3> reference, const Route& start,
                            int budget) {
  Update search(space, reference, start, budget);
  return search.extend() ? std::optional(search.route()) : std::nullopt;
}

}  // namespace snake
