// Four tilting coaxial pairs of rotors: the wrench that they give, and its inverse.
//
// Pair i sits at (l c, l s, h), with c and s the cosine and sine of 45 deg + i * 90 deg. One servo
// tilts both its rotors by alpha about their arm, so they push along (s sin alpha, -c sin alpha,
// cos alpha). With equal thrusts their drags cancel, and the wrench is linear in the pair's
// vertical and lateral force, V and L. The least-squares inverse of that map is
//
//   V = Fz / 4 + (s (tx + h Fy) - c (ty - h Fx)) / (2 l)
//   L = (s Fx - c Fy) / 2 - tz / (4 l)
#pragma once

#include <algorithm>
#include <numbers>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

struct Airframe {
  double arm_length = 0.45;          // l, m
  double rotor_height = 0.05;        // h, m
  double thrust_coefficient = 1e-4;  // thrust / speed^2, N s^2
  double drag_ratio = 0.02;          // a rotor's torque / its thrust, m
  double min_thrust = 1;             // of one rotor, N
  double max_thrust = 29.43;         // N
  double max_tilt = kg::pi / 4;      // rad
};

inline constexpr double diagonal = std::numbers::sqrt2 / 2;
inline constexpr std::array<kg::SinCos, pair_count> arm_directions{
    {{diagonal, diagonal}, {diagonal, -diagonal}, {-diagonal, -diagonal}, {-diagonal, diagonal}}};

inline Vec3 pair_position(const Airframe& frame, std::size_t pair) {
  const kg::SinCos arm = arm_directions[pair];
  return {frame.arm_length * arm.cos, frame.arm_length * arm.sin, frame.rotor_height};
}

inline Vec3 thrust_axis(std::size_t pair, double tilt) {
  const kg::SinCos arm = arm_directions[pair];
  const kg::SinCos lean = kg::sincos(tilt);
  return {arm.sin * lean.sin, -arm.cos * lean.sin, lean.cos};
}

inline Wrench rotor_wrench(const Airframe& frame, const PerRotor& thrusts, const PerPair& tilts) {
  Wrench total;
  for (std::size_t i = 0; i < pair_count; ++i) {
    const Vec3 axis = thrust_axis(i, tilts[i]);
    const Vec3 force = (thrusts[2 * i] + thrusts[2 * i + 1]) * axis;
    const double drag = frame.drag_ratio * (thrusts[2 * i] - thrusts[2 * i + 1]);
    total.force = total.force + force;
    total.torque = total.torque + cross(pair_position(frame, i), force) + drag * axis;
  }
  return total;
}

struct PairForce {
  double vertical = 0;
  double lateral = 0;
};

/// The pairs' forces for a demand whose Fx, Fy and tz are multiplied by `scale`.
inline std::array<PairForce, pair_count> pair_forces(const Airframe& frame, const Wrench& demand,
                                                     double scale) {
  const double fx = scale * demand.force[0];
  const double fy = scale * demand.force[1];
  const double roll = (demand.torque[0] + frame.rotor_height * fy) / (2 * frame.arm_length);
  const double pitch = (demand.torque[1] - frame.rotor_height * fx) / (2 * frame.arm_length);
  const double turn = scale * demand.torque[2] / (4 * frame.arm_length);
  std::array<PairForce, pair_count> pairs;
  for (std::size_t i = 0; i < pair_count; ++i) {
    const kg::SinCos arm = arm_directions[i];
    pairs[i] = {demand.force[2] / 4 + arm.sin * roll - arm.cos * pitch,
                (arm.sin * fx - arm.cos * fy) / 2 - turn};
  }
  return pairs;
}

/// The share of Fx, Fy and tz that the rotors can give beside all of Fz, tx and ty, to 2^-16.
inline double feasible_scale(const Airframe& frame, const Wrench& demand) {
  const double slope = kg::tan(frame.max_tilt);
  const auto feasible = [&](double scale) {
    for (const PairForce& pair : pair_forces(frame, demand, scale)) {
      const double squared = pair.vertical * pair.vertical + pair.lateral * pair.lateral;
      if (pair.vertical < 2 * frame.min_thrust || std::abs(pair.lateral) > slope * pair.vertical ||
          squared > 4 * frame.max_thrust * frame.max_thrust) {
        return false;
      }
    }
    return true;
  };
  if (feasible(1)) {
    return 1;
  }
  if (!feasible(0)) {
    return 0;
  }
  double low = 0;
  double high = 1;
  for (int i = 0; i < 16; ++i) {
    const double middle = (low + high) / 2;
    (feasible(middle) ? low : high) = middle;
  }
  return low;
}

struct Allocation {
  PerRotor thrusts{};
  PerPair tilts{};
  double scale = 1;
};

/// No tilt moves further than `reach` from `last`. While one lags, its pair still gives its lift.
inline Allocation allocate(const Airframe& frame, const Wrench& demand, const PerPair& last,
                           double reach) {
  Allocation result{.scale = feasible_scale(frame, demand)};
  const auto pairs = pair_forces(frame, demand, result.scale);
  for (std::size_t i = 0; i < pair_count; ++i) {
    const double vertical = std::max(pairs[i].vertical, 2 * frame.min_thrust);
    const double wanted =
        std::clamp(kg::atan2(pairs[i].lateral, vertical), -frame.max_tilt, frame.max_tilt);
    result.tilts[i] = std::clamp(wanted, last[i] - reach, last[i] + reach);
    const double thrust = std::min(vertical / (2 * kg::cos(result.tilts[i])), frame.max_thrust);
    result.thrusts[2 * i] = thrust;
    result.thrusts[2 * i + 1] = thrust;
  }
  return result;
}

}  // namespace ndt_drone
