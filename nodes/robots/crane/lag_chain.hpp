// Four equal first-order lags in series, z_i' = α (z_(i-1) - z_i) with z_0 the input. The last has
// four derivatives, even where the input has a corner.
#pragma once

#include <array>
#include <kinegraph/math.hpp>

namespace crane {

class LagChain {
 public:
  /// Exact for an input that is held over dt.
  void advance(double input, double rate, double dt) {
    const double h = rate * dt;
    const double decay = kg::exp(-h);
    const double e1 = z_[0] - input;
    const double e2 = z_[1] - input;
    const double e3 = z_[2] - input;
    const double e4 = z_[3] - input;
    z_ = {input + decay * e1, input + decay * (e2 + h * e1),
          input + decay * (e3 + h * (e2 + h / 2 * e1)),
          input + decay * (e4 + h * (e3 + h / 2 * (e2 + h / 3 * e1)))};
  }

  /// The output and its first four derivatives.
  std::array<double, 5> output(double input, double rate) const {
    const auto [z1, z2, z3, z4] = z_;
    const double squared = rate * rate;
    return {z4, rate * (z3 - z4), squared * (z2 - 2 * z3 + z4),
            squared * rate * (z1 - 3 * z2 + 3 * z3 - z4),
            squared * squared * (input - 4 * z1 + 6 * z2 - 4 * z3 + z4)};
  }

 private:
  std::array<double, 4> z_{};
};

}  // namespace crane
