#include <algorithm>
#include <cmath>
#include <numbers>

#include "nodes/source/cycle.hpp"
#include "tests/support/circuit.hpp"

namespace {

using kgtest::about;
using kgtest::Circuit;
using kgtest::elements;
using kgtest::List;
using kgtest::moment;
using kgtest::worst_error;
using std::numbers::pi;

TEST_CASE("a constant publishes a scalar or an array at every step") {
  const auto run = Circuit().constant("one", "2.5").constant("many", "[1, -2, 3]").run(0.003);
  CHECK(run["one"] == List{2.5, 2.5, 2.5});
  CHECK(elements(run, "many", 2) == List{1, -2, 3});
  CHECK(run.trace("one").unit.empty());
}

TEST_CASE("a source's values come out in SI, converted once") {
  for (const char* params : {"'value': '8 cm'", "'value': 8, 'unit': 'cm'",
                             "'value': 0.08, 'unit': 'm'", "'value': '80 mm', 'unit': 'cm'"}) {
    CAPTURE(params);
    const auto run = Circuit().add("y", "source.constant", params).run(0.001);
    CHECK(run["y"].at(0) == about(0.08));
    CHECK(run.trace("y").unit == "m");
  }
}

TEST_CASE("a quantity that does not fit the source's unit is refused") {
  Circuit()
      .add("y", "source.constant", "'value': '8 s', 'unit': 'cm'")
      .refused({"graph.json:2:", "this is in s, but the output's unit needs it in m"});
  Circuit().add("y", "source.step", "'before': '1 m', 'after': '2 kg'").refused({"this is in kg"});
  Circuit().add("y", "source.ramp", "'slope': '1 m', 'unit': 'm'").refused({"needs it in m/s"});
  Circuit().add("y", "source.constant", "'value': 1, 'unit': 'cubits'").refused({"cubits"});
  Circuit().add("y", "source.constant", "'value': 1e308, 'unit': 'km'").refused({"too large"});
}

TEST_CASE("a temperature's zero applies to a level but not to a difference") {
  const auto run =
      Circuit()
          .add("y", "source.sine", "'frequency': 250, 'mean': 20, 'amplitude': 2, 'unit': 'degC'")
          .run(0.002);
  CHECK(run["y"].at(0) == about(293.15));
  CHECK(run["y"].at(1) == about(295.15));
}

TEST_CASE("a step changes at the first instant that is not before its time") {
  const auto run = Circuit()
                       .add("plain", "source.step")
                       .add("exact", "source.step", "'at': '2 ms', 'before': -1, 'after': 4")
                       .add("between", "source.step", "'at': '1.5 ms', 'after': ['2 m', '3 m']")
                       .run(0.004);
  CHECK(run["plain"] == List{1, 1, 1, 1});
  CHECK(run["exact"] == List{-1, -1, 4, 4});
  CHECK(run["between.1"] == List{0, 0, 3, 3});
  CHECK(run.trace("between.1").unit == "m");
}

TEST_CASE("a step's lists must have one length") {
  Circuit()
      .add("y", "source.step", "'before': [1, 2], 'after': [1, 2, 3]")
      .refused({"this list has 3 numbers, but the signal has 2 elements"});
}

TEST_CASE("a ramp waits, rises at its slope and levels off") {
  const auto run =
      Circuit()
          .add("y", "source.ramp", "'at': 0.2, 'before': 1, 'slope': '-50 cm/s', 'duration': 0.5")
          .add("bare", "source.ramp", "'slope': 90, 'unit': 'deg'")
          .run(1);
  CHECK(worst_error(run.trace("y"),
                    [](double t) { return 1 - std::clamp(t - 0.2, 0.0, 0.5) / 2; }) < 1e-15);
  CHECK(run.trace("y").unit == "m");
  CHECK(worst_error(run.trace("bare"), [](double t) { return pi / 2 * t; }) < 1e-15);
  CHECK(run.trace("bare").unit == "rad");
}

TEST_CASE("a sine has its frequency, amplitude, phase and mean") {
  const auto run =
      Circuit(300)
          .add("y", "source.sine",
               "'frequency': [1.7, 40], 'amplitude': 2, 'phase': '90 deg', 'mean': [0, 5]")
          .run(3);
  CHECK(worst_error(run.trace("y.0"), [](double t) { return 2 * std::cos(3.4 * pi * t); }) < 1e-12);
  CHECK(worst_error(run.trace("y.1"), [](double t) { return 5 + 2 * std::cos(80 * pi * t); }) <
        1e-12);
}

TEST_CASE("a sine's phase is still exact after ten years") {
  // The frequency is m / 2^40, so the cycles in whole seconds are an exact integer product.
  constexpr std::uint64_t m = 439'804'651'110'401;  // about 400 Hz
  const double frequency = std::ldexp(static_cast<double>(m), -40);
  for (std::uint64_t seconds = 315'000'000; seconds < 315'000'050; ++seconds) {
    const double whole = std::ldexp(static_cast<double>(m * seconds % (1ULL << 40U)), -40);
    const double part =
        stock::part_of_cycle(frequency, static_cast<kg::Time>(seconds) * 1'000'000'000 + 1'234'567);
    CHECK(std::abs(std::remainder(part - whole - frequency * 1.234567e-3, 1.0)) < 1e-15);
  }
}

TEST_CASE("noise is Gaussian, white and independent between elements") {
  const auto run = Circuit()
                       .add("y", "source.noise", "'std': [100, 300], 'mean': [0, 50], 'unit': 'cm'")
                       .run(40);
  // Each bound is four standard errors of 40,000 samples.
  const List& y = run["y.0"];
  CHECK(std::abs(moment(y, 1)) < 0.02);
  CHECK(std::abs(moment(y, 2) - 1) < 0.029);
  CHECK(std::abs(moment(y, 4) - 3) < 0.2);
  CHECK(std::abs(kgtest::mean_product(y, y, 1)) < 0.02);
  CHECK(std::abs(kgtest::mean_product(y, run["y.1"])) < 0.061);
  CHECK(std::abs(moment(run["y.1"], 1) - 0.5) < 0.06);
  CHECK(std::abs(moment(run["y.1"], 2, 0.5) - 9) < 0.26);
}

TEST_CASE("noise follows the seed and the node's name, and nothing else") {
  Circuit circuit;
  const List alone = circuit.add("y", "source.noise").run(0.01, 7)["y"];
  const auto run = circuit.add("another", "source.noise").run(0.01, 7);
  CHECK(run["y"] == alone);
  CHECK(run["another"] != alone);
  CHECK(circuit.run(0.01, 8)["y"] != alone);
}

}  // namespace
