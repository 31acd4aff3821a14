// The configuration update: turns each predicted link until its envelope is clear.
//
// At each key point it predicts two links ahead, and tries the first turned by 0, 1, ... 25 deg:
// away from the nearest obstacle, towards it, and in space also to either side. It takes first the
// candidates that leave the following corner clear too, and backs up when none is left.
#pragma once

#include <optional>

#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

/// A safe route to the end of the reference that begins with `start`, if `budget` corner tests
/// find one.
std::optional<Route> update(const Space& space, std::span<const Vec3> reference,
                            const Route& start = {}, int budget = 10000);

}  // namespace snake
