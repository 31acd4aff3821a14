// The filters that are designed by frequency.
#include <cmath>
#include <complex>
#include <numbers>
#include <string>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::Circuit;
using kgtest::List;
using Complex = std::complex<double>;
using std::numbers::pi;

/// A filter's response to a step at its second sample, at 1 kHz.
List step_response(const char* type, const std::string& params, double seconds = 2) {
  return Circuit()
      .add("u", "source.step", "'at': '1 ms'")
      .add("y", type, params, "'in': 'u.out'")
      .run(seconds)["y"];
}

/// The Fourier transform of the impulse response, which is the step response's difference.
Complex response_at(const List& step, double frequency) {
  Complex sum = 0;
  for (std::size_t i = 1; i < step.size(); ++i) {
    sum += (step[i] - step[i - 1]) *
           std::polar(1.0, -2 * pi * frequency * static_cast<double>(i - 1) / 1000);
  }
  return sum;
}

double warped(double frequency) { return std::tan(pi * frequency / 1000); }

/// The analogue prototype, from its poles on the unit circle.
Complex butterworth(int order, Complex s) {
  Complex result = 1;
  for (int k = 1; k <= order; ++k) {
    result /= s - std::polar(1.0, pi * (2 * k + order - 1) / (2 * order));
  }
  return result;
}

TEST_CASE("a Butterworth filter has its prototype's gain and phase, at every order") {
  for (int order = 1; order <= 16; ++order) {
    for (const double cutoff : {50.0, 400.0}) {
      const std::string params = fmt::format("'order': {}, 'cutoff': {}", order, cutoff);
      CAPTURE(params);
      const List low = step_response("filter.butterworth", params, 1);
      const List high = step_response("filter.butterworth", params + ", 'pass': 'high'", 1);
      for (const double frequency : {3.0, 45.0, cutoff, 130.0, 480.0}) {
        const Complex s(0, warped(frequency) / warped(cutoff));
        CHECK(std::abs(response_at(low, frequency) - butterworth(order, s)) < 1e-10);
        CHECK(std::abs(response_at(high, frequency) - butterworth(order, 1.0 / s)) < 1e-10);
      }
    }
  }
}

TEST_CASE("a Butterworth filter stays accurate with a cutoff far below its rate") {
  // The step response of the analogue filter; the trapezoidal rule sees the step at 0.5 ms.
  const List y = step_response("filter.butterworth", "'cutoff': 0.01", 30);
  const double x = 2 * pi * 0.01 * (29.999 - 0.0005) / std::sqrt(2);
  CHECK(std::abs(y.at(29999) - (1 - std::exp(-x) * (std::cos(x) + std::sin(x)))) < 1e-9);
}

TEST_CASE("Butterworth and notch filters start settled") {
  const auto run = Circuit()
                       .constant("u", "'9.81 m'")
                       .add("low", "filter.butterworth", "'cutoff': 2, 'order': 5", "'in': 'u.out'")
                       .add("high", "filter.butterworth", "'cutoff': 2, 'order': 5, 'pass': 'high'",
                            "'in': 'u.out'")
                       .add("notch", "filter.notch", "'frequency': 50, 'width': 4", "'in': 'u.out'")
                       .run(0.1);
  CHECK(run["low"] == List(100, 9.81));
  CHECK(run["high"] == List(100, 0));
  CHECK(run["notch"] == List(100, 9.81));
  CHECK(run.trace("low").unit == "m");
  CHECK(run.trace("notch").unit == "m");
}

TEST_CASE("a notch is the textbook's, with exactly its width between the -3 dB points") {
  for (const double centre : {50.0, 420.0}) {
    const List y =
        step_response("filter.notch", fmt::format("'frequency': {}, 'width': 20", centre));
    // Orfanidis's design, as a ratio of polynomials in 1/z.
    const double b = 1 / (1 + warped(20));
    const double c = std::cos(2 * pi * centre / 1000);
    for (const double frequency : {0.0, 10.0, centre - 10, centre, centre + 3, 499.0}) {
      const Complex w = std::polar(1.0, -2 * pi * frequency / 1000);
      const Complex expected =
          b * (1.0 - 2 * c * w + w * w) / (1.0 - 2 * b * c * w + (2 * b - 1) * w * w);
      CHECK(std::abs(response_at(y, frequency) - expected) < 1e-10);
    }
    const double middle = std::acos(c * std::cos(pi * 20 / 1000)) * 1000 / (2 * pi);
    CHECK(std::norm(response_at(y, middle - 10)) == doctest::Approx(0.5).epsilon(1e-9));
    CHECK(std::norm(response_at(y, middle + 10)) == doctest::Approx(0.5).epsilon(1e-9));
  }
}

TEST_CASE("a partial notch leaves its residual") {
  const List y = step_response("filter.notch", "'frequency': 50, 'width': 20, 'residual': 0.1");
  CHECK(std::abs(response_at(y, 50) - 0.1) < 1e-10);
}

TEST_CASE("a frequency at or past Nyquist is refused") {
  const auto with = [](double rate, const char* type, const char* params) {
    return Circuit(rate).constant("u", "1").add("y", type, params, "'in': 'u.out'");
  };
  with(100, "filter.butterworth", "'cutoff': 50")
      .refused({"50 Hz is not below 50 Hz, the Nyquist frequency (half the node's rate)"});
  with(49, "filter.butterworth", "'cutoff': 24.5").refused({"Nyquist"});
  with(300, "filter.butterworth", "'cutoff': 150").refused({"Nyquist"});
  with(100, "filter.notch", "'frequency': 60, 'width': 1").refused({"60 Hz is not below 50 Hz"});
  with(100, "filter.notch", "'frequency': 10, 'width': 70").refused({"70 Hz is not below 50 Hz"});
  with(100, "filter.butterworth", "'cutoff': '10 rad/s'").refused({"rad/s"});
}

TEST_CASE("a triggered Butterworth filter is refused") {
  Circuit()
      .constant("u", "1")
      .add("y", "filter.butterworth", "'cutoff': 5", "'in': 'u.out'", "'trigger': 'in'")
      .refused({R"(it needs evenly spaced steps; give it a "rate" in place of its "trigger")"});
}

}  // namespace
