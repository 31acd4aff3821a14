// A search that needs no reference, for worlds in which the swarm's guesses all fail.
//
// It grows all routes together, a link at a time, by every turn of a fan (in space, a cone) that
// passes the corner test. Of the routes that end at nearly the same place and heading it keeps the
// straightest, and "nearly" widens until at most `width` are left. So the few routes that have
// found a narrow gap are not crowded out by the many that have not.
#pragma once

#include <optional>

#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

std::optional<Route> search_lattice(const Space& space, const Vec3& target, std::size_t width);

}  // namespace snake
