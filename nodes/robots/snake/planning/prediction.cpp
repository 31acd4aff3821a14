#include "nodes/robots/snake/planning/prediction.hpp"

namespace snake {

Vec3 predict(std::span<const Vec3> reference, const Vec3& from, double link_length) {
  if (distance(from, reference.back()) <= link_length) {
    return reference.back();
  }
  std::size_t next = 0;
  Vec3 inside = reference.front();
  for (std::size_t i = 1; i < reference.size(); ++i) {
    const Vec3 point = Segment{reference[i - 1], reference[i]}.nearest_to(from);
    if (squared_norm(point - from) < squared_norm(inside - from)) {
      inside = point;
      next = i;
    }
  }
  if (distance(inside, from) >= link_length) {
    return link_towards(from, inside, link_length);
  }
  for (; distance(reference[next], from) <= link_length; ++next) {
    inside = reference[next];
  }
  // The larger root of |inside + t way - from| = L.
  const Vec3 way = unit_or(reference[next] - inside, x_axis);
  const double along = dot(inside - from, way);
  const double room = std::max(0.0, square(link_length) - squared_norm(inside - from));
  return inside + (std::sqrt(square(along) + room) - along) * way;
}

Route predict_route(const Arm& arm, std::span<const Vec3> reference) {
  Route route;
  while (route.count <= arm.links && distance(route.end(), reference.back()) > tolerance) {
    route.push(predict(reference, route.end(), arm.link_length));
  }
  return route;
}

}  // namespace snake
