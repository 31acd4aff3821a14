// The whole planner: a safe route to the target, or the reason why there is none.
#pragma once

#include <cstdint>
#include <vector>

#include "nodes/robots/snake/planning/space.hpp"

namespace snake {

enum class Finding {
  found,
  out_of_reach,
  unsound_world,  // this and the next three prove that no route keeps clear
  start_blocked,
  target_blocked,
  way_blocked,
  search_failed,  // no proof
};

/// One line for a person, which for a failure begins "no_path (REASON)".
const char* explain(Finding finding);

struct Answer {
  Finding finding = Finding::search_failed;
  Route route{0};                 // no points unless it is found
  std::vector<Vec3> reference{};  // the one that led to the route, or the last one tried
  std::uint32_t attempts = 0;     // references drawn by the swarm
};

struct Effort {
  std::uint64_t seed = 0;
  std::uint32_t attempts = 10;
  std::size_t lattice_width = 2000;
  double spare = 0;  // the clearance beyond the margin to seek, once a route is found
};

/// What to try before any search.
struct Hints {
  Route previous{};  // to keep as much of as possible, so that the arm need not come out
  std::vector<Vec3> reference{};  // a first one, which ends at the target
};

/// Tries the hints, the swarm's references, the lattice, and last a refinement of the lattice's
/// near miss. It then widens the route that it found. Takes any world and target.
Answer plan(const Space& space, const Vec3& target, const Effort& effort, const Hints& hints = {});

}  // namespace snake
