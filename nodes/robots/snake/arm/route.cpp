#include "nodes/robots/snake/arm/route.hpp"

namespace snake {

double Route::length(const Arm& arm) const {
  return count < 2 ? 0
                   : static_cast<double>(count - 2) * arm.link_length +
                         distance(points[count - 2], end());
}

bool is_followable(const Arm& arm, const Route& route, double corner_limit) {
  if (route.count == 0 || route.count > arm.links + 1 || route.points[0] != Vec3{}) {
    return false;
  }
  const double least_cosine = kg::cos(corner_limit) - tolerance;
  Vec3 heading = x_axis;
  for (std::size_t i = 1; i < route.count; ++i) {
    const Vec3 leg = route.points[i] - route.points[i - 1];
    const double length = norm(leg);
    const double shortest = i + 1 == route.count ? 0 : arm.link_length - tolerance;
    const bool fits = length > shortest && length <= arm.link_length + tolerance &&
                      dot(heading, leg) >= least_cosine * length && (!arm.planar || leg[2] == 0);
    if (!fits) {
      return false;
    }
    heading = (1 / length) * leg;
  }
  return true;
}

double shared_length(const Arm& arm, const Route& a, const Route& b) {
  std::size_t legs = 0;
  while (legs + 1 < std::min(a.count, b.count) && a.points[legs + 1] == b.points[legs + 1]) {
    ++legs;
  }
  return legs + 1 == a.count ? a.length(arm) : static_cast<double>(legs) * arm.link_length;
}

// A point lies a share v along its leg, and the route turns by a where that leg begins. By the law
// of cosines, the point one link back lies a share 1 + v cos a - sqrt(1 - v^2 sin^2 a) along the
// leg before.
void points_on_route(const Arm& arm, const Route& route, double progress, Points& points) {
  const double link = arm.link_length;
  const auto legs = static_cast<std::ptrdiff_t>(route.count) - 1;
  const auto heading_of = [&](std::ptrdiff_t leg) {
    if (leg < 0 || legs == 0) {
      return x_axis;
    }
    const Vec3 way = route.points[leg + 1] - route.points[leg];
    return (1 / norm(way)) * way;
  };
  std::ptrdiff_t leg =
      std::min(static_cast<std::ptrdiff_t>(progress / link), std::max<std::ptrdiff_t>(legs - 1, 0));
  double share = std::clamp(progress / link - static_cast<double>(leg), 0.0, 1.0);
  Vec3 heading = heading_of(leg);
  for (std::size_t i = arm.links + 1; i-- > 0; --leg) {
    const Vec3 start = leg < 0 ? (static_cast<double>(leg) * link) * x_axis : route.points[leg];
    points[i] = start + (share * link) * heading;
    const Vec3 earlier = heading_of(leg - 1);
    const double cosine = dot(earlier, heading);
    share = 1 + share * cosine - std::sqrt(std::max(0.0, 1 - square(share) * (1 - square(cosine))));
    heading = earlier;
  }
}

}  // namespace snake
