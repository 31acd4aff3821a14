#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

double entry_clearance(const Arm& arm, World world) {
  Points straight{};
  for (std::size_t i = 0; i < arm.links; ++i) {
    straight[i] = (-static_cast<double>(arm.links - i) * arm.link_length) * x_axis;
  }
  return closest_approach(arm, world, straight).clearance;
}

double route_clearance(const Arm& arm, World world, const Route& route) {
  double least = entry_clearance(arm, world);
  for (std::size_t i = 0; i + 1 < route.count; ++i) {
    const Corner corner(route.before(i, arm), route.points[i], route.points[i + 1]);
    least = corner.nearest(world, arm.half_width, least).clearance;
  }
  return least;
}

Space::Space(const Arm& arm, World world, const Rules& rules)
    : arm_(arm),
      world_(world),
      margin_(rules.margin),
      corner_limit_(std::min(rules.corner_limit, arm.sharpest_corner())),
      least_cosine_(kg::cos(corner_limit_)) {}

bool Space::passes(const Vec3& from, const Vec3& at, const Vec3& to) const {
  const Corner corner(from, at, to);
  return corner.turn_cosine() >= least_cosine_ &&
         corner.nearest(world_, arm_.half_width, margin_, margin_).obstacle == nullptr;
}

/// No joint bends by more than 60 deg, so links with one or two others between them are a link's
/// length apart or more. Any other two are beside legs with at least two between them.
bool Space::clears_itself(const Route& route) const {
  const double depth = arm_.link_length / 2 * kg::sin(corner_limit_ / 2);
  const double apart = 2 * (arm_.half_width + depth) + margin_;
  for (std::size_t i = 2; i + 1 < route.count; ++i) {
    const Segment leg{route.points[i], route.points[i + 1]};
    for (std::size_t j = 0; j + 2 <= i; ++j) {
      const Segment earlier{j == 0 ? -arm_.reach() * x_axis : route.points[j - 1], route.points[j]};
      if (leg.bridge_to(earlier).length() < apart) {
        return false;
      }
    }
  }
  return true;
}

bool Space::finish(Route& route, const Vec3& target) const {
  Route whole = route;
  if (distance(route.end(), target) > tolerance) {
    if (route.count > arm_.links ||
        !passes(route.before(route.count - 1, arm_), route.end(), target)) {
      return false;
    }
    whole.push(target);
  }
  const bool safe = is_followable(arm_, whole, corner_limit_) && clears_itself(whole) &&
                    route_clearance(arm_, world_, whole) >= margin_;
  if (safe) {
    route = whole;
  }
  return safe;
}

}  // namespace snake
