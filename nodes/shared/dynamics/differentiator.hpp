// A smoothed backward difference.
#pragma once

namespace stock {

/// rate += dt / (dt + tau) * ((u - previous) / dt - rate), arranged to be exact for tau = 0.
struct Differentiator {
  double previous = 0;
  double rate = 0;

  /// Gives 0, unless the input is not finite.
  double restart(double input) {
    previous = input;
    return rate = input - previous;
  }

  /// Needs dt + tau > 0.
  double advance(double input, double dt, double tau) {
    rate = (tau * rate + (input - previous)) / (tau + dt);
    previous = input;
    return rate;
  }

  /// Lets a sample go by, so that the change during a hold is not taken for one step's.
  void skip(double input) { previous = input; }
};

}  // namespace stock
