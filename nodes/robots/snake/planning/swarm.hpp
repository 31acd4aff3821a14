// The reference path: a particle swarm with the onlookers and scouts of a bee colony.
//
// The path has one leg for each link. Its waypoints are evenly spaced from the origin to the
// target, and the unknowns are their sideways offsets. It costs
//   length + 100 sum(leg * mean of max(0, 1 - c / comfort)^2 at 8 points) + 5 sum(excess turn^2),
// where c is the distance to the nearest obstacle at its true size. The second term is soft: it
// steers away from slits that only a point could pass, and closes no gap. A reference is a guess,
// and may well collide.
#pragma once

#include <cstdint>
#include <vector>

#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

/// The points of a reference, its ends included.
inline std::size_t reference_size(const Arm& arm) { return arm.links + 1; }

/// Always takes 120 rounds of 30 particles. The target must be finite.
std::vector<Vec3> find_reference(const Space& space, const Vec3& target, std::uint64_t seed,
                                 std::uint64_t attempt);

}  // namespace snake
