// Configuration prediction: key points one link apart along a reference, which ends at the target.
#pragma once

#include <span>

#include "nodes/robots/snake/arm/route.hpp"

namespace snake {

/// From the leg of the reference that is nearest to `from`, goes forward to where the reference
/// first leaves the sphere of one link about it. If the reference never enters that sphere, this is
/// a step towards it; if the target lies within, it is the target.
Vec3 predict(std::span<const Vec3> reference, const Vec3& from, double link_length);

/// One prediction after another, until the target or the last link. It heeds no obstacle.
Route predict_route(const Arm& arm, std::span<const Vec3> reference);

/// One link from `from` towards `to`.
inline Vec3 link_towards(const Vec3& from, const Vec3& to, double link_length) {
  return from + link_length * unit_or(to - from, x_axis);
}

}  // namespace snake
