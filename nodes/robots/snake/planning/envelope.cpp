#include "nodes/robots/snake/planning/envelope.hpp"

#include <optional>

namespace snake {
namespace {

/// From a point of the plane to a polygon: 0 inside.
double squared_distance_in_plane(std::span<const kg::Vec2> polygon, double x, double y) {
  double least = std::numeric_limits<double>::infinity();
  bool inside = false;
  const kg::Vec2* last = &polygon.back();
  for (const kg::Vec2& next : polygon) {
    const double edge_x = next[0] - (*last)[0];
    const double edge_y = next[1] - (*last)[1];
    const double way_x = x - (*last)[0];
    const double way_y = y - (*last)[1];
    const double along = way_x * edge_x + way_y * edge_y;
    const double left = edge_x * way_y - edge_y * way_x;
    const double whole = square(edge_x) + square(edge_y);
    least = std::min(least, square(way_x) + square(way_y));
    if (along > 0 && along < whole) {
      least = std::min(least, square(left) / whole);
    }
    if ((way_y >= 0) != (y >= next[1]) && (left > 0) == (edge_y > 0)) {
      inside = !inside;
    }
    last = &next;
  }
  return inside ? 0 : least;
}

}  // namespace

kg::Vec2 envelope_point(const kg::SinCos& turn, const kg::SinCos& heading) {
  const double v = heading.sin / turn.sin;
  const double u = v * turn.cos - heading.cos;
  return {v * turn.cos + u * square(heading.cos), heading.sin * (1 + u * heading.cos)};
}

Corner::Corner(const Vec3& from, const Vec3& at, const Vec3& to)
    : from_(from),
      at_(at),
      to_(to),
      link_(distance(from, at)),
      leg_(distance(at, to)),
      ahead_((1 / link_) * (at - from)) {
  const double along = dot(to - at, ahead_);
  const Vec3 across = (to - at) - along * ahead_;
  const double aside = norm(across);
  if (leg_ > 0) {
    turn_ = {aside / leg_, along / leg_};
  }
  curved_ = aside > 1e-6 * link_ && turn_.cos > -tolerance;
  inward_ = curved_ ? (1 / aside) * across : Vec3{};
  if (curved_) {
    depth_ = link_ / 2 * turn_.sin / std::sqrt(2 + 2 * turn_.cos);  // (L / 2) sin(a / 2)
  } else {
    depth_ = turn_.cos > 0 ? aside : link_;
  }
}

Corner::Polygon Corner::polygon() const {
  // On a short second leg, the link stops turning before it lies along that leg.
  const double last_heading = kg::asin(std::min(1.0, leg_ / link_ * turn_.sin));
  const kg::SinCos step = kg::sincos(last_heading / (samples - 1));
  Polygon region;
  region[0] = {0, 0};
  region[1] = {leg_ * turn_.cos, leg_ * turn_.sin};
  kg::SinCos heading{0, 1};
  for (std::size_t i = region.size(); i-- > 2;) {
    const kg::Vec2 point = envelope_point(turn_, heading);
    region[i] = {link_ * point[0], link_ * point[1]};
    heading = {heading.sin * step.cos + heading.cos * step.sin,
               heading.cos * step.cos - heading.sin * step.sin};
  }
  return region;
}

Corner::Outline Corner::outline() const {
  Outline points;
  points.fill(at_);
  points.front() = from_;
  if (curved_) {
    const Polygon region = polygon();
    for (std::size_t i = 0; i < samples; ++i) {
      const kg::Vec2& point = region[region.size() - 1 - i];
      points[i] = at_ + point[0] * ahead_ + point[1] * inward_;
    }
  }
  return points;
}

Vec3 Corner::local(const Vec3& point) const {
  const Vec3 way = point - at_;
  return {dot(way, ahead_), dot(way, inward_), dot(way, cross(ahead_, inward_))};
}

/// Whether it is a sphere on the outer side of either leg. The region lies within the triangle of
/// the three points, so nothing of it is then nearer than the legs.
bool Corner::is_outside_bend(const Obstacle& solid) const {
  const Vec3 way = solid.from - at_;
  const double inward = dot(way, inward_);
  return solid.from == solid.to &&
         (inward <= 0 || inward * turn_.cos <= dot(way, ahead_) * turn_.sin);
}

double Corner::distance_to_legs(const Obstacle& solid) const {
  const auto squared = [&](const Segment& leg) {
    return solid.from == solid.to ? leg.squared_distance(solid.from)
                                  : leg.bridge_to(solid.axis()).squared_length();
  };
  return std::sqrt(std::min(squared({from_, at_}), squared({at_, to_})));
}

/// A segment is closest to a flat region at one of its ends, where it pierces the region's plane,
/// or at an edge of the region.
double Corner::distance_to_region(const Polygon& region, const Obstacle& solid) const {
  const auto squared = [&](const Vec3& point) {
    return squared_distance_in_plane(region, point[0], point[1]) + square(point[2]);
  };
  const Vec3 from = local(solid.from);
  if (solid.from == solid.to) {
    return std::sqrt(squared(from));
  }
  const Vec3 to = local(solid.to);
  double least = std::min(squared(from), squared(to));
  if ((from[2] > 0) != (to[2] > 0)) {
    least = std::min(least, squared(from + (from[2] / (from[2] - to[2])) * (to - from)));
  }
  const kg::Vec2* last = &region.back();
  for (const kg::Vec2& next : region) {
    const Segment edge{{(*last)[0], (*last)[1], 0}, {next[0], next[1], 0}};
    least = std::min(least, edge.bridge_to({from, to}).squared_length());
    last = &next;
  }
  return std::sqrt(least);
}

Corner::Nearest Corner::nearest(World world, double half_width, double enough,
                                double too_little) const {
  Nearest best{enough, nullptr};
  std::optional<Polygon> region;
  for (const Obstacle& obstacle : world) {
    // The whole region lies within one link of the corner.
    if (obstacle.is_beyond(at_, best.clearance + half_width + link_)) {
      continue;
    }
    double clearance = 0;
    if (obstacle.kind == Obstacle::Kind::casing) {
      // A casing is convex, and the region lies within the triangle of the three points.
      clearance =
          std::min({obstacle.gap(from_), obstacle.gap(at_), obstacle.gap(to_)}) - half_width;
    } else {
      const double at_most = distance_to_legs(obstacle) - obstacle.radius - half_width;
      clearance = at_most - depth_;
      if (curved_ && clearance < best.clearance && at_most >= too_little) {
        if (is_outside_bend(obstacle)) {
          clearance = at_most;
        } else {
          if (!region) {
            region = polygon();
          }
          clearance = distance_to_region(*region, obstacle) - obstacle.radius - half_width;
        }
      }
    }
    if (clearance < best.clearance) {
      best = {clearance, &obstacle};
    }
    if (best.clearance < too_little) {
      break;
    }
  }
  return best;
}

}  // namespace snake
