#include <algorithm>
#include <cmath>
#include <string>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::about;
using kgtest::Circuit;
using kgtest::List;
using kgtest::worst_error;

/// Adds a PID "y" with the target "r" and the measurement "m".
Circuit with_pid(Circuit circuit, const std::string& params, const std::string& more_inputs = "") {
  return circuit.add("y", "control.pid", params,
                     "'target': 'r.out', 'measured': 'm.out'" + more_inputs);
}

TEST_CASE("a PID's terms add up, with the feedforward") {
  const auto run = with_pid(Circuit().constant("r", "3").constant("m", "1").constant("f", "10"),
                            "'kp': 4, 'ki': 5, 'kd': 6", ", 'feedforward': 'f.out'")
                       .run(1);
  CHECK(worst_error(run.trace("y"), [](double t) { return 8 + 10 * t + 10; }) < 1e-11);
}

TEST_CASE("a PID's derivative opposes the measurement's rate, through its filter") {
  const auto run =
      with_pid(Circuit(100).constant("r", "0").add("m", "source.ramp", "'before': 50, 'slope': 3"),
               "'kd': 2, 'derivative_tau': 0.03")
          .run(0.5);
  CHECK(run["y"].at(0) == 0);
  CHECK(worst_error(run.trace("y"), [](double t) { return -6 * (1 - std::pow(0.75, 100 * t)); }) <
        1e-11);
}

TEST_CASE("a step in the target does not kick a PID's derivative") {
  const auto run = with_pid(Circuit().add("r", "source.step", "'at': '2 ms'").constant("m", "0"),
                            "'kp': 1, 'kd': 9")
                       .run(0.004);
  CHECK(run["y"] == List{0, 0, 1, 1});
}

TEST_CASE("integral_limit bounds a PID's integral, which turns back as soon as the error does") {
  const Circuit circuit =
      Circuit().add("r", "source.step", "'at': 1, 'before': 2, 'after': -2").constant("m", "0");
  const auto run = with_pid(circuit, "'kp': 5, 'ki': 1, 'integral_limit': 0.5").run(2);
  CHECK(worst_error(run.trace("y"), [](double t) {
          return t < 1 ? 10 + std::min(2 * t, 0.5) : -10 + std::max(0.5 - 2 * (t - 0.999), -0.5);
        }) < 1e-11);
  with_pid(circuit, "'unit': 'N', 'integral_limit': '1 m'").refused({"needs it in N"});
  with_pid(circuit, "'integral_limit': [1, 2]").refused({"this list has 2 numbers"});
}

TEST_CASE("a PID's integral stops where the output meets a limit") {
  for (const double sign : {1.0, -1.0}) {
    const auto run =
        with_pid(Circuit().constant("m", "0").add(
                     "r", "source.step",
                     fmt::format("'at': 5, 'before': {}, 'after': {}", sign, -sign / 4)),
                 "'kp': 1, 'ki': 7, 'min': -2, 'max': 2")
            .run(5.1);
    // Saturated, the integral is 2 - kp * 1. Wound up it would be 35.
    CHECK(worst_error(run.trace("y"), [&](double t) {
            return sign * (t < 5 ? std::min(1 + 7 * t, 2.0) : 0.75 - 1.75 * (t - 4.999));
          }) < 1e-12);
  }
}

TEST_CASE("a proportional kick past a limit leaves a PID's integral as it was") {
  const auto run = with_pid(Circuit().constant("m", "0").pulse("r", 0.01, 0.02),
                            "'kp': 100, 'ki': 50, 'min': -1, 'max': 1")
                       .run(0.03);
  CHECK(run["y"].at(15) == 1);
  CHECK(run["y"].at(25) == 0);
}

TEST_CASE("a PID's integral may still move away from a limit") {
  const auto run = with_pid(Circuit().constant("r", "-1").constant("m", "0").constant("f", "3"),
                            "'ki': 4, 'max': 1", ", 'feedforward': 'f.out'")
                       .run(1);
  CHECK(worst_error(run.trace("y"), [](double t) { return std::min(3 - 4 * t, 1.0); }) < 1e-12);
}

TEST_CASE("a PID's own limits spare a loop the overshoot that a clamp after it causes") {
  const auto peak = [](const std::string& limits) {
    const List position =
        Circuit()
            .constant("r", "0.9")
            .add("pid", "control.pid", "'kp': 8, 'ki': 16" + limits,
                 "'target': 'r.out', 'measured': {'from': 'y.out', 'delay': true}")
            .add("drive", "math.clamp", "'min': -1, 'max': 1", "'in': 'pid.out'")
            .add("y", "filter.low_pass", "'tau': 0.5, 'initial': 0", "'in': 'drive.out'")
            .run(8)["y"];
    return *std::max_element(position.begin(), position.end());
  };
  CHECK(peak("") > 0.99);
  CHECK(peak(", 'min': -1, 'max': 1") == doctest::Approx(0.9).epsilon(1e-4));
}

TEST_CASE("hold_integral stops only the integral") {
  const auto run = with_pid(Circuit()
                                .add("r", "source.step", "'at': 0.3, 'before': 1, 'after': 2")
                                .constant("m", "0")
                                .pulse("flag", 0.201, 1),
                            "'kp': 3, 'ki': 5", ", 'hold_integral': 'flag.out'")
                       .run(0.5);
  CHECK(worst_error(run.trace("y"),
                    [](double t) { return (t < 0.3 ? 3 : 6) + 5 * std::min(t, 0.2); }) < 1e-12);
}

TEST_CASE("a PI loop whose zero cancels the plant's pole is a first-order lag, in each element") {
  const auto run = Circuit(10000)
                       .constant("r", "['1 m', '-2 m']")
                       .add("pid", "control.pid", "'kp': [1, 2], 'ki': [5, 10], 'unit': 'm'",
                            "'target': 'r.out', 'measured': {'from': 'y.out', 'delay': true}")
                       .add("y", "filter.low_pass", "'tau': 0.2, 'initial': 0", "'in': 'pid.out'")
                       .run(1);
  // The bounds are twice what each moves in its first step.
  CHECK(worst_error(run.trace("y.0"), [](double t) { return 1 - std::exp(-5 * t); }) < 1e-3);
  CHECK(worst_error(run.trace("y.1"), [](double t) { return -2 + 2 * std::exp(-10 * t); }) < 4e-3);
  CHECK(run.trace("y.0").unit == "m");
}

TEST_CASE("a loop learns its length from the target alone") {
  const auto run = Circuit()
                       .constant("r", "[1, 2, 3]")
                       .add("pid", "control.pid", "'kp': 4, 'ki': 40",
                            "'target': 'r.out', 'measured': {'from': 'y.out', 'delay': true}")
                       .add("y", "filter.low_pass", "'tau': 0.1", "'in': 'pid.out'")
                       .run(4);
  CHECK(run["y.2"].back() == about(3));
}

TEST_CASE("a PID's output has only the unit it is given, and its parameters must fit that") {
  const auto pid = [](const char* params) {
    return with_pid(Circuit().constant("r", "'1 m'").constant("m", "'0 m'"), params);
  };
  CHECK(pid("'kp': 2").run(0.001).trace("y").unit.empty());
  const auto run =
      pid("'kp': '2 kg/cm', 'ki': '1 kg/(m*s)', 'kd': '1 kg*s/m', 'max': '1000 kg', 'unit': 'kg'")
          .run(0.001);
  CHECK(run["y"].at(0) == about(200));
  CHECK(run.trace("y").unit == "kg");
  pid("'ki': '2 kg/m', 'unit': 'kg'").refused({"but the output's unit needs it in"});
  pid("'max': '2 s', 'unit': 'kg'").refused({"this is in s, but the output's unit needs it in kg"});
}

TEST_CASE("a PID refuses inputs that do not match, and crossed limits") {
  with_pid(Circuit().constant("r", "'1 rad'").constant("m", "'0 m'"), "").refused({"r.out", "rad"});
  with_pid(Circuit().constant("r", "1", "world").constant("m", "0", "body"), "")
      .refused({"world", "body"});
  with_pid(Circuit().constant("r", "[1, 2]").constant("m", "0"), "").refused({"m.out"});
  with_pid(Circuit().constant("r", "1").constant("m", "0"), "'min': 1, 'max': -1")
      .refused({R"("min" is above "max")"});
  with_pid(Circuit().constant("r", "1").constant("m", "0").constant("f", "[1, 2]"), "",
           ", 'feedforward': 'f.out'")
      .refused({"f.out"});
}

}  // namespace
