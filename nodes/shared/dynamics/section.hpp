// First- and second-order filter sections, by the bilinear transform.
//
// They are state-variable filters of trapezoidal integrators. The response is that of the usual
// biquad, but a constant passes exactly and a cutoff far below the rate loses no accuracy.
#pragma once

#include <kinegraph/math.hpp>
#include <kinegraph/setup.hpp>
#include <sstream>

namespace stock {

struct Bands {
  double low;
  double band;
  double high;
};

/// With s in units of the cutoff: low = 1 / (s^2 + k s + 1), band = s * low, high = s^2 * low.
/// g is the prewarped cutoff, tan(pi * frequency * period).
struct Section {
  double s1 = 0;
  double s2 = 0;

  /// As if the input had always had this value.
  void settle(double input) { *this = {0, input}; }

  Bands second_order(double input, double g, double k) {
    const double high = (input - s2 - (k + g) * s1) / (1 + g * (k + g));
    const double band = s1 + g * high;
    const double low = s2 + g * band;
    s1 = band + g * high;
    s2 = low + g * band;
    return {low, band, high};
  }

  /// low = 1 / (s + 1), high = s * low.
  Bands first_order(double input, double g) {
    const double high = (input - s2) / (1 + g);
    const double low = s2 + g * high;
    s2 = low + g * high;
    return {low, 0, high};
  }
};

/// tan(pi * frequency * period). Refuses a node with no rate, or too low a one for `frequency`.
inline double prewarp(kg::Setup setup, const kg::Param<double>& frequency) {
  if (setup.period() == 0) {
    setup.fail(R"(it needs evenly spaced steps; give it a "rate" in place of its "trigger")");
  }
  const double cycles = *frequency * setup.period();
  if (cycles >= 0.5 - 1e-12) {  // the period is rounded, so exactly half may come out below
    std::ostringstream cause;
    cause << *frequency << " Hz is not below " << 0.5 / setup.period()
          << " Hz, the Nyquist frequency (half the node's rate)";
    setup.fail(frequency, cause.str());
  }
  return kg::tan(kg::pi * cycles);
}

}  // namespace stock
