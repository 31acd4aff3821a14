// The filters that work at any spacing of their steps.
#include <algorithm>
#include <cmath>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::about;
using kgtest::Circuit;
using kgtest::List;
using kgtest::worst_error;

/// The source "u" with most of its samples lost, as "uneven".
Circuit unevenly(const char* type, const char* params) {
  return Circuit()
      .add("u", type, params)
      .add("uneven", "sensor.dropout", "'probability': 0.8", "'in': 'u.out'");
}

double first_time(const kgtest::Trace& trace) {
  return static_cast<double>(trace.published.at(0)) / 1e9;
}

TEST_CASE("a low pass is the exact lag, and moves from its initial value in its first step") {
  const auto run =
      Circuit(100)
          .constant("u", "[3, 3]")
          .add("y", "filter.low_pass", "'tau': [0.2, 0.004], 'initial': 1", "'in': 'u.out'")
          .run(1);
  const auto lag = [](double tau) {
    return [tau](double t) { return 3 - 2 * std::exp(-(t + 0.01) / tau); };
  };
  CHECK(worst_error(run.trace("y.0"), lag(0.2)) < 1e-14);
  CHECK(worst_error(run.trace("y.1"), lag(0.004)) < 1e-14);
}

TEST_CASE("a low pass without an initial value starts at its first input") {
  const auto run = Circuit()
                       .constant("u", "'7 m'")
                       .add("y", "filter.low_pass", "'tau': 1", "'in': 'u.out'")
                       .run(0.003);
  CHECK(run["y"] == List{7, 7, 7});
  CHECK(run.trace("y").unit == "m");
}

TEST_CASE("a low pass with no time constant passes its input through exactly") {
  const auto run = unevenly("source.noise", "")
                       .add("y", "filter.low_pass", "'tau': 0, 'initial': 1e9",
                            "'in': 'uneven.out'", "'trigger': 'in'")
                       .run(0.2);
  CHECK(run["y"] == run["uneven"]);
}

TEST_CASE("a triggered low pass is exact for uneven steps") {
  const auto run = unevenly("source.constant", "'value': 1")
                       .add("y", "filter.low_pass", "'tau': 0.1, 'initial': 0",
                            "'in': 'uneven.out'", "'trigger': 'in'")
                       .run(0.5);
  const double start = first_time(run.trace("y"));
  CHECK(worst_error(run.trace("y"), [&](double t) { return 1 - std::exp((start - t) / 0.1); }) <
        1e-14);
}

TEST_CASE("a slew limit moves at its rate, and lands on its input exactly") {
  const auto run = Circuit()
                       .add("u", "source.step", "'at': 0.1, 'before': 0.3, 'after': [0.7, -0.1]")
                       .add("y", "filter.slew_limit", "'max_rate': [2, 4]", "'in': 'u.out'")
                       .run(0.4);
  const auto since = [](double t) { return std::max(t - 0.099, 0.0); };
  CHECK(worst_error(run.trace("y.0"), [&](double t) { return std::min(0.3 + 2 * since(t), 0.7); }) <
        1e-13);
  CHECK(worst_error(run.trace("y.1"),
                    [&](double t) { return std::max(0.3 - 4 * since(t), -0.1); }) < 1e-13);
  CHECK(kgtest::elements(run, "y", 399) == List{0.7, -0.1});
}

TEST_CASE("a slew limit never exceeds its rate, whatever its input and steps") {
  const auto run = unevenly("source.noise", "'std': 0.05")
                       .add("y", "filter.slew_limit", "'max_rate': 10, 'initial': 1",
                            "'in': 'uneven.out'", "'trigger': 'in'")
                       .run(2);
  const auto& y = run.trace("y");
  CHECK(y.values.at(0) == 1);
  for (std::size_t i = 1; i < y.values.size(); ++i) {
    const double reach = 10 * static_cast<double>(y.published[i] - y.published[i - 1]) / 1e9;
    const double gap = run["uneven"][i] - y.values[i - 1];
    CHECK(y.values[i] - y.values[i - 1] ==
          about(std::copysign(std::min(reach, std::abs(gap)), gap)));
  }
}

TEST_CASE("a slew limit's rate is in its input's unit per second") {
  const auto with = [](const char* params) {
    return Circuit().constant("u", "'1 m'").add("y", "filter.slew_limit", params, "'in': 'u.out'");
  };
  CHECK(with("'max_rate': '1 cm/ms', 'initial': 0").run(0.001)["y"].at(0) == about(0.01));
  with("'max_rate': '1 m'").refused({"m/s"});
}

TEST_CASE("a derivative is 0 at first, then a ramp's slope even for uneven steps") {
  const auto run = unevenly("source.ramp", "'before': 5, 'slope': 3, 'unit': 'm'")
                       .add("y", "filter.derivative", "", "'in': 'uneven.out'", "'trigger': 'in'")
                       .run(0.5);
  const double start = first_time(run.trace("y"));
  CHECK(worst_error(run.trace("y"), [&](double t) { return t > start ? 3 : 0; }) < 1e-11);
  CHECK(run.trace("y").unit == "m/s");
}

TEST_CASE("a smoothed derivative closes the share dt / (dt + tau) of its gap at each step") {
  const auto run = Circuit(100)
                       .add("u", "source.ramp", "'slope': 3")
                       .add("y", "filter.derivative", "'tau': 0.04", "'in': 'u.out'")
                       .run(0.5);
  CHECK(worst_error(run.trace("y"), [](double t) { return 3 - 3 * std::pow(0.8, 100 * t); }) <
        1e-12);
}

TEST_CASE("a derivative does not kick when a hold ends") {
  const auto run = Circuit()
                       .add("u", "source.ramp", "'slope': 3")
                       .pulse("flag", 0.01, 0.05)
                       .add("y", "filter.derivative", "", "'in': 'u.out', 'hold': 'flag.out'")
                       .run(0.1);
  CHECK(worst_error(
            run.trace("y"), [](double) { return 3; }, 0.001) < 1e-12);
}

TEST_CASE("an integrator starts at its initial value and gains its input times the time since") {
  const auto run = unevenly("source.constant", "'value': '2 m/s'")
                       .add("steady", "filter.integrator", "'initial': '50 cm'", "'in': 'u.out'")
                       .add("y", "filter.integrator", "", "'in': 'uneven.out'", "'trigger': 'in'")
                       .run(1);
  const double start = first_time(run.trace("y"));
  CHECK(worst_error(run.trace("steady"), [](double t) { return 0.5 + 2 * t; }) < 1e-12);
  CHECK(worst_error(run.trace("y"), [&](double t) { return 2 * (t - start); }) < 1e-12);
  CHECK(run.trace("y").unit == "m");
}

TEST_CASE("an integrator undoes a derivative") {
  const auto run = Circuit()
                       .add("u", "source.sine", "'frequency': 7")
                       .add("rate", "filter.derivative", "", "'in': 'u.out'")
                       .add("y", "filter.integrator", "", "'in': 'rate.out'")
                       .run(0.3);
  for (std::size_t i = 0; i < 300; ++i) {
    CHECK(run["y"][i] == about(run["u"][i]));
  }
}

TEST_CASE("an integrator leaves its limit as soon as its input turns") {
  const auto run = Circuit()
                       .add("u", "source.step", "'at': 1.001, 'before': 1, 'after': -1")
                       .add("y", "filter.integrator", "'min': -0.1, 'max': 0.25", "'in': 'u.out'")
                       .run(2);
  CHECK(worst_error(run.trace("y"), [](double t) {
          return t <= 1 ? std::min(t, 0.25) : std::max(1.25 - t, -0.1);
        }) < 1e-12);
}

}  // namespace
