// Noise that wanders: first-order Gauss-Markov processes with a standard deviation of 1.
#pragma once

#include <cmath>
#include <kinegraph/random.hpp>
#include <span>

namespace dynamics {

/// One step of each. `kept` is exp(-dt / correlation time), or 0 for the first sample.
inline void advance_gauss_markov(std::span<double> values, double kept, kg::Random& random) {
  const double fresh = std::sqrt(1 - kept * kept);
  for (double& value : values) {
    value = kept * value + fresh * random.normal();
  }
}

}  // namespace dynamics
