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

#include "nodes/estimate/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace ndt_drone {

using estimate::cross;
using estimate::dot;
using estimate::norm;
using estimate::rotate;
using kg::Quaternion;
using kg::Vec3;
using estimate::operator+;  // NOLINT(misc-unused-using-decls): clang-tidy 14 misses operators
using estimate::operator-;  // NOLINT(misc-unused-using-decls)
using estimate::operator*;  // NOLINT(misc-unused-using-decls)

inline constexpr double default_gravity = 9.81;  // m/s^2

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

inline bool finite(const Vec3& v) {
  return std::isfinite(v[0]) && std::isfinite(v[1]) && std::isfinite(v[2]);
}

inline Vec3 each_times(const Vec3& a, const Vec3& b) {
  return {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
}

inline Vec3 rotate_back(const Quaternion& q, const Vec3& v) {
  return rotate(estimate::inverse(q), v);
}

inline Quaternion from_yaw(double yaw) {
  const kg::SinCos half = kg::sincos(yaw / 2);
  return {half.cos, 0, 0, half.sin};
}

inline double yaw_of(const Quaternion& q) {
  const Vec3 forward = rotate(q, {1, 0, 0});
  return kg::atan2(forward[1], forward[0]);
}

inline double wrap(double angle) { return std::remainder(angle, 2 * kg::pi); }

}  // namespace ndt_drone
