// The classical Runge-Kutta step, with one fixed order of operations.
#pragma once

#include <array>
#include <cstddef>

namespace dynamics {

/// `rate_of(x, half_steps)` is dx/dt after 0, 1 or 2 half steps. It may be shorter than x, whose
/// last elements are then constant.
template <std::size_t N, class RateOf>
std::array<double, N> runge_kutta(const std::array<double, N>& x, double h, const RateOf& rate_of) {
  const auto moved = [&](const auto& rate, double by) {
    std::array<double, N> there = x;
    for (std::size_t i = 0; i < rate.size(); ++i) {
      there[i] += by * rate[i];
    }
    return there;
  };
  const auto k1 = rate_of(x, 0);
  const auto k2 = rate_of(moved(k1, h / 2), 1);
  const auto k3 = rate_of(moved(k2, h / 2), 1);
  auto sum = rate_of(moved(k3, h), 2);
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum[i] += k1[i] + 2 * (k2[i] + k3[i]);
  }
  return moved(sum, h / 6);
}

}  // namespace dynamics
