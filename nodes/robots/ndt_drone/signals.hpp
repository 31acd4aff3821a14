// What the inspection drone's nodes send each other.
//
// The world has z up. The body has x forward, y left and z up, with its origin at the centre of
// mass of the balanced drone.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <kinegraph/signal.hpp>

#include "nodes/shared/dynamics/gravity.hpp"
#include "nodes/shared/geometry/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace ndt_drone {

using namespace geometry;

using dynamics::default_gravity;

inline constexpr std::size_t pair_count = 4;
using PerPair = std::array<double, pair_count>;
/// Pair i has rotors 2i and 2i + 1, which turn in opposite senses.
using PerRotor = std::array<double, 2 * pair_count>;

struct Wrench {
  Vec3 force{};
  Vec3 torque{};
};

KINEGRAPH_SIGNAL(Wrench, "ndt_drone.Wrench",
                 kg::field("force", &Wrench::force, "in the body's frame", kg::unit("N")),
                 kg::field("torque", &Wrench::torque, "about the body's origin, in its frame",
                           kg::unit("N*m")));

/// The states of graphs/ndt_drone/parts/task.json, in its order.
enum class Phase : std::uint32_t {
  manual,
  align,
  deploy,
  ready,
  gel,
  zero,
  approach,
  ramp_up,
  hold,
  slide,
  ramp_down,
  retreat,
  stow,
  safe_stop,
};

inline bool pressing(Phase phase) { return phase >= Phase::ramp_up && phase <= Phase::ramp_down; }

}  // namespace ndt_drone
