// Eases a route that just misses the margin into one that keeps it. The other searches turn in
// steps, and so pass over worlds that leave only a fraction of a millimetre to spare.
#pragma once

#include <cstdint>
#include <optional>

#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

/// Differential evolution of the legs' headings, for at most 500 generations of 24.
std::optional<Route> refine(const Space& space, const Route& rough, std::uint64_t seed);

}  // namespace snake
