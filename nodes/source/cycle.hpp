// Where a periodic signal stands at an instant.
#pragma once

#include <cmath>
#include <kinegraph/declare.hpp>

namespace stock {

/// frequency * now less the nearest whole number: the part of a cycle, in [-0.5, 0.5].
/// Whole cycles go before anything is rounded, so it is as accurate after a year as at the start.
inline double part_of_cycle(double frequency, kg::Time now) {
  constexpr kg::Time second = 1'000'000'000;
  const kg::Time whole_seconds = now / second;
  const auto whole = static_cast<double>(whole_seconds);
  // A fused multiply-add rounds once, with or without the processor's help.
  const double carried = std::fma(frequency, whole, -std::round(frequency * whole));
  const double cycles = carried + frequency * kg::seconds(now % second);
  return cycles - std::round(cycles);
}

}  // namespace stock
