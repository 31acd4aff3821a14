// What docs/nodes.md promises of all the general nodes, tried on each.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <kinegraph/random.hpp>
#include <string>
#include <vector>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::Circuit;
using kgtest::List;

struct Subject {
  std::string type;
  std::string params;
  bool resets_on_arm = false;

  /// Adds the node, reading `wire`.
  void add(Circuit& circuit, const std::string& name, const std::string& wire,
           const std::string& more_inputs = "", const std::string& more_params = "") const {
    const bool feedback = type == "control.pid" || type == "control.state_feedback";
    const std::string inputs = feedback ? "'target': 'zero.out', 'measured': " : "'in': ";
    circuit.add(name, type, params + more_params, inputs + "'" + wire + "'" + more_inputs);
  }
};

std::vector<Subject> with_state() {
  return {{"filter.low_pass", "'tau': 0.05"},
          {"filter.butterworth", "'cutoff': 5, 'order': 3"},
          {"filter.notch", "'frequency': 10, 'width': 5"},
          {"filter.slew_limit", "'max_rate': 2"},
          {"filter.derivative", "'tau': 0.02"},
          {"filter.integrator", "'initial': 1, 'min': -5, 'max': 5"},
          {"control.pid", "'kp': 1, 'ki': 5, 'kd': 0.1, 'derivative_tau': 0.01, 'max': 9", true},
          {"control.state_space", "'A': -3, 'B': 2, 'initial': 1", true}};
}

std::vector<Subject> without_state() {
  return {{"math.gain", "'gain': 0.3"},
          {"math.clamp", "'min': -0.1, 'max': 0.1"},
          {"math.dead_zone", "'half_width': 0.4"},
          {"math.abs", ""},
          {"math.norm", ""},
          {"math.matrix_gain", "'gain': 0"},
          {"math.lookup_table", "'x': [0, 1, 2], 'y': [3, 0.1, 0.7]"},
          {"math.lookup_table", "'x': [0, 1], 'y': [3, 4], 'extrapolate': true"},
          {"control.state_feedback", "'gain': 2, 'min': -1, 'max': 1"},
          {"sensor.quantiser", "'step': 0.5"},
          {"sensor.bias", "'bias': 1"},
          {"sensor.noise", "'std': 1"}};
}

Circuit wave() {
  Circuit circuit;
  circuit.constant("zero", "0").add("wave", "source.sine", "'frequency': 3, 'phase': 1");
  return circuit;
}

List slice(const List& values, int from, int to) {
  return {values.begin() + from, values.begin() + to};
}

TEST_CASE("after a reset a node goes on like one that has just started") {
  for (const Subject& subject : with_state()) {
    CAPTURE(subject.type);
    Circuit circuit = wave();
    // A node does not step until its input has a sample, so "late" starts at 0.1 s.
    circuit.pulse("reset", 0.09, 0.101)
        .add("gate", "sensor.dropout", "'to': 0.1", "'in': 'wave.out'");
    subject.add(circuit, "y", "wave.out", ", 'reset': 'reset.out'");
    subject.add(circuit, "late", "gate.out");
    subject.add(circuit, "plain", "wave.out");
    const auto run = circuit.run(0.2);
    CHECK(slice(run["y"], 100, 200) == run["late"]);
    CHECK(slice(run["y"], 0, 90) == slice(run["plain"], 0, 90));
    CHECK(run["y"][100] != run["plain"][100]);
  }
}

TEST_CASE(
    "arming restarts controllers and lets filters carry on, unless the graph says otherwise") {
  for (const Subject& subject : with_state()) {
    CAPTURE(subject.type);
    Circuit circuit = wave();
    // Arming takes effect at the end of its instant, so the first armed step is at 0.1 s.
    circuit.pulse("off", 0.05, 0.051)
        .pulse("on", 0.099, 0.1)
        .add_unobserved("switch", "safety.switch", "", "'disarm': 'off.out', 'arm': 'on.out'")
        .add("gate", "sensor.dropout", "'to': 0.1", "'in': 'wave.out'");
    subject.add(circuit, "usual", "wave.out");
    subject.add(circuit, "restarts", "wave.out", "", ", 'reset_on_arm': true");
    subject.add(circuit, "carries_on", "wave.out", "", ", 'reset_on_arm': false");
    subject.add(circuit, "late", "gate.out", "", ", 'reset_on_arm': false");
    const auto run = circuit.run(0.2);
    CHECK(slice(run["restarts"], 100, 200) == run["late"]);
    CHECK(slice(run["carries_on"], 100, 200) != run["late"]);
    CHECK(run["usual"] == run[subject.resets_on_arm ? "restarts" : "carries_on"]);
  }
}

TEST_CASE("the arithmetic is frozen") {
  // The hash is this release's own. Other tests show that the values are right; this one, that
  // their last bits are the same in every build and on every processor.
  Circuit circuit = wave();
  circuit.add("noise", "source.noise", "'std': 0.3")
      .add("ramp", "source.ramp", "'slope': 0.7")
      .add("scaled", "math.multiply", "", "'a': 'noise.out', 'b': 'ramp.out'")
      .add("u", "math.add", "", "'a': 'wave.out', 'b': 'scaled.out'")
      .add("drift", "sensor.bias", "'drift': 0.1", "'in': 'u.out'")
      .add("high", "filter.butterworth", "'cutoff': 7, 'order': 5, 'pass': 'high'", "'in': 'u.out'")
      .add("plant", "control.state_space", "'A': [[0, 1], [-9e3, -7]], 'B': [0.1, 3]",
           "'in': 'u.out'")
      .add("mixed", "math.matrix_gain", "'gain': [0.3, 0.7]", "'in': 'plant.out'");
  int count = 0;
  for (const auto& subjects : {with_state(), without_state()}) {
    for (const Subject& subject : subjects) {
      subject.add(circuit, fmt::format("y{}", count++), "u.out");
    }
  }
  std::uint64_t hash = 0;
  const auto run = circuit.run(0.5);
  for (const auto& [name, trace] : run.columns) {
    for (const double value : trace.values) {
      hash ^= std::bit_cast<std::uint64_t>(value);
      hash = kg::split_mix(hash);
    }
  }
  CHECK(hash == 14758672176670701386U);
}

TEST_CASE("hold repeats the output at every step, and reset beats it") {
  for (const Subject& subject : with_state()) {
    CAPTURE(subject.type);
    Circuit circuit = wave();
    circuit.pulse("flag", 0.05, 0.1);
    subject.add(circuit, "held", "wave.out", ", 'hold': 'flag.out'");
    subject.add(circuit, "reset", "wave.out", ", 'reset': 'flag.out'");
    subject.add(circuit, "both", "wave.out", ", 'reset': 'flag.out', 'hold': 'flag.out'");
    const auto run = circuit.run(0.15);
    REQUIRE(run["held"].size() == 150);
    CHECK(slice(run["held"], 50, 100) == List(50, run["held"][49]));
    CHECK(run["held"][100] != run["held"][99]);
    CHECK(run["both"] == run["reset"]);
  }
}

TEST_CASE("the state stands still during a hold") {
  for (const Subject& subject : with_state()) {
    CAPTURE(subject.type);
    Circuit circuit = wave();
    circuit.pulse("flag", 0.05, 0.1).add("step", "source.step", "'at': 0.04");
    subject.add(circuit, "held", "step.out", ", 'hold': 'flag.out'");
    subject.add(circuit, "plain", "step.out");
    const auto run = circuit.run(0.15);
    CHECK(slice(run["held"], 100, 150) == slice(run["plain"], 50, 100));
  }
}

TEST_CASE("a node that is held from the start gives its starting value") {
  const auto run = Circuit()
                       .constant("u", "5")
                       .add("lag", "filter.low_pass", "'tau': 0.01, 'initial': 2",
                            "'in': 'u.out', 'hold': 'u.out'")
                       .add("slew", "filter.slew_limit", "'max_rate': 9, 'initial': 3",
                            "'in': 'u.out', 'hold': 'u.out'")
                       .run(0.003);
  CHECK(run["lag"] == List{2, 2, 2});
  CHECK(run["slew"] == List{3, 3, 3});
}

TEST_CASE("a NaN stays in a node's state until a reset clears it") {
  const auto is_nan = [](double value) { return std::isnan(value); };
  for (const Subject& subject : with_state()) {
    for (const int at : {0, 20}) {
      CAPTURE(subject.type);
      CAPTURE(at);
      Circuit circuit = wave();
      circuit.spoil("u", "wave.out", at / 1e3, (at + 1) / 1e3).pulse("reset", 0.04, 0.041);
      subject.add(circuit, "y", "u.out", ", 'reset': 'reset.out'");
      const List y = circuit.run(0.06)["y"];
      CHECK(std::all_of(y.begin() + at, y.begin() + 40, is_nan));
      CHECK(std::count_if(y.begin(), y.end(), is_nan) == 40 - at);
    }
  }
}

TEST_CASE("a NaN comes out of a node without state, for as long as it goes in") {
  for (const Subject& subject : without_state()) {
    CAPTURE(subject.type);
    Circuit circuit = wave();
    circuit.spoil("u", "wave.out", 0.001, 0.002);
    subject.add(circuit, "y", "u.out");
    const List y = circuit.run(0.003)["y"];
    CHECK(std::isfinite(y.at(0)));
    CHECK(std::isnan(y.at(1)));
    CHECK(std::isfinite(y.at(2)));
  }
}

TEST_CASE("each element of an array is treated as a scalar would be") {
  for (const Subject& subject : with_state()) {
    if (subject.type == "control.state_space") {
      continue;  // its matrices fix its lengths
    }
    CAPTURE(subject.type);
    Circuit circuit = wave();
    circuit.add("noise", "source.noise")
        .add("both", "math.pack", "", "'in': ['wave.out', 'noise.out']");
    subject.add(circuit, "y", "both.out");
    subject.add(circuit, "first", "wave.out");
    subject.add(circuit, "second", "noise.out");
    const auto run = circuit.run(0.1);
    CHECK(run["y.0"] == run["first"]);
    CHECK(run["y.1"] == run["second"]);
  }
}

TEST_CASE("a list of the wrong length is refused at that parameter") {
  Circuit()
      .constant("u", "[1, 2, 3]")
      .add("y", "filter.low_pass", "'tau': [1, 2]", "'in': 'u.out'")
      .refused({"graph.json:3:", "filter.low_pass",
                "this list has 2 numbers, but the signal has 3 elements; give one number, or one "
                "for each"});
}

TEST_CASE("a filter does not stretch a scalar to fit a list") {
  Circuit()
      .constant("u", "1")
      .add("y", "filter.low_pass", "'tau': [1, 2]", "'in': 'u.out'")
      .refused({R"(needs 2 numbers, but "u.out" gives a number)"});
}

}  // namespace
