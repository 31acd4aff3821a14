// What the robot does when something goes wrong.
#include <cmath>

#include "tests/nodes/robots/vortex/runs.hpp"
#include "tests/support/circuit.hpp"

namespace vortex::test {
namespace {

/// The closed loop, with `input` (disarm, trip, hold or reset) true from `from` until `to`. It is
/// armed again a little later. In `params`, ' stands for ".
kgtest::Outcome interrupted(const std::string& input, double from, double to,
                            const std::string& params, double seconds = 0) {
  const bool arming = input == "disarm" || input == "trip";
  const std::string wire = fmt::format("'{}': 'flag.out'", input);
  std::string json = fmt::format(
      R"({{'kinegraph': 1, 'rate': 200, 'duration': 300, 'until': 'robot.done', 'nodes': {{
        'on': {{'type': 'source.step', 'params': {{'at': {0}}}}},
        'off': {{'type': 'source.step', 'params': {{'at': {1}}}}},
        'again': {{'type': 'source.step', 'params': {{'at': '= {1} + 0.02'}}}},
        'flag': {{'type': 'math.subtract', 'inputs': {{'a': 'on.out', 'b': 'off.out'}}}},
        'switch': {{'type': 'safety.switch', 'inputs': {{{2}}}}},
        'robot': {{'graph': '{3}', 'params': {{{4}}}, 'inputs': {{{5}}}}}}},
        'outputs': {{'is': 'robot.state', 'wheels': 'robot.wheels', 'done': 'robot.done',
                     'margin': 'robot.margin', 'coverage': 'robot.coverage',
                     'twist': 'robot.twist'}}}})",
      from, to, arming ? wire + ", 'arm': 'again.out'" : "", "@", params, arming ? "" : wire);
  std::replace(json.begin(), json.end(), '\'', '"');
  json.replace(json.find('@'), 1, graph_path("parts/closed_loop.json"));
  kgtest::Outcome outcome = kgtest::run_graph(json, {.seconds = seconds});
  REQUIRE_MESSAGE(outcome.status == 0, outcome.messages);
  return outcome;
}

/// Controller and machine, with a sensor that gives a constant `value` from 8 s on.
kgtest::Outcome misled(const std::string& sensor, const char* value, const char* machine,
                       double stuck_time = 0.2) {
  const auto wire = [&](const char* name) {
    return fmt::format("'{0}': '{1}'", name,
                       sensor == name ? "lie.out" : "machine." + std::string(name));
  };
  std::string json = fmt::format(
      R"({{'kinegraph': 1, 'rate': 100, 'duration': 20, 'nodes': {{
        'on': {{'type': 'source.step', 'params': {{'at': 8}}}},
        'wrong': {{'type': 'source.constant', 'params': {{'value': {0}}}}},
        'lie': {{'type': 'math.select',
                 'inputs': {{'condition': 'on.out', 'if_true': 'wrong.out', 'if_false': 'machine.{1}'}}}},
        'machine': {{'graph': '@', 'params': {{'start': [-0.55, 0], {2}}}, 'inputs': {{
          'throttle': 'robot.throttle', 'wheels': 'robot.wheels', 'let_go': 'robot.holding'}}}},
        'robot': {{'graph': '@', 'inputs': {{
          'position': 'machine.position', 'heading': 'machine.heading', {3}, {4}}}}}}},
        'outputs': {{'is': 'machine.state', 'wheels': 'machine.wheels'}}}})",
      value, sensor, machine, wire("attitude"), wire("cells"));
  std::replace(json.begin(), json.end(), '\'', '"');
  json.replace(json.rfind('@'), 1, graph_path("controller.json"));
  json.replace(json.find('@'), 1, graph_path("parts/machine.json"));
  return kgtest::run_graph(json,
                           {.sets = {fmt::format("robot.sensor_check.stuck_time={}", stuck_time)}});
}

/// Guidance along a 1 m line, told that the suction holds and given a pose that the test makes.
kgtest::Circuit guided(kgtest::Circuit circuit) {
  return circuit.constant("one", "1")
      .add_unobserved("plan", "vortex.coverage",
                      "'pattern': 'pulse', 'length': 1, 'width': 0.1, 'spacing': 0.1", "")
      .add_unobserved("guide", "vortex.guidance", "",
                      "'legs': 'plan.legs', 'position': 'position.out', 'heading': 'heading.out', "
                      "'holding': 'one.out'")
      .output("speed", "guide.speed")
      .output("error", "guide.heading_error");
}

TEST_CASE("no wheel turns until the true suction has held for a while") {
  for (const char* params : {"'fan_error': -0.1", "'fan_error': 0.1"}) {
    const kgtest::Outcome outcome = interrupted("hold", 100, 101, params, 6);
    const std::vector<double>& left = outcome["wheels.0"];
    const auto first = std::find_if(left.begin(), left.end(), [](double v) { return v != 0; });
    REQUIRE(first != left.end());
    REQUIRE(first - left.begin() > 200);
    for (int before = 0; before < 80; ++before) {
      CHECK(std::abs(outcome["is.suction"].at(first - left.begin() - before) - 36.05) < 2);
    }
  }
}

TEST_CASE("a fan that is too weak never lets the wheels turn") {
  const kgtest::Outcome outcome = run("scenarios/scan.json", {"fan_error=-0.7"});
  CHECK(outcome.status == 1);
  CHECK_FALSE(check_of(outcome, "finishes").passed);
  CHECK(check_of(outcome, "wheels wait").value == 0);
  CHECK(outcome["position.0"].back() == outcome["position.0"].front());
  CHECK(run("scenarios/scan.json", {"robot.controller.mass=9"}, 1)
            .says("needs more suction than the fan has"));
}

TEST_CASE("a fan that cannot reach the reference is reported, and a weak one that can is not") {
  CHECK(run("scenarios/scan.json", {"fan_error=-0.7"}, 8).says("the suction stays too low"));
  CHECK_FALSE(run("scenarios/scan.json", {"fan_error=-0.3", "tilt=129 deg"}, 8).says("too low"));
}

TEST_CASE("the wheels stop if the suction fails on the way") {
  const kgtest::Outcome outcome =
      interrupted("hold", 100, 101, "'tilt': 0, 'lost': 'fan', 'lost_from': 18", 20);
  CHECK(at(outcome, "wheels.0", 18) > 0.05);
  CHECK(std::abs(at(outcome, "wheels.0", 18.6)) < 0.001);
}

TEST_CASE("losing a sensor stops the wheels and raises the suction, and the scan can go on") {
  Figures figures;
  int corner = 0;
  for (const char* lost : {"lost=pose", "lost=attitude", "lost=cells"}) {
    for (const char* tilt : {"tilt=55 deg", "tilt=129 deg", "tilt=180 deg"}) {
      figures.add_checks(
          run_well("scenarios/sensor_loss.json", with_errors({lost, tilt}, corner), corner));
      corner = 4 - corner;
    }
  }
  figures.print("sensor loss");
}

TEST_CASE("a sensor that sticks or jumps trips before the robot falls") {
  struct Case {
    const char* sensor;
    const char* value;
    const char* machine;
    const char* cause;
  };
  // On the ceiling each cell bears 15.8 N, and at 55 deg 9.3 N.
  const char* const thinnest = "'tilt': '55 deg', 'mass_error': 0.05, 'friction_error': -0.1";
  for (const Case& fault : {Case{"cells", "[16.3, 16.3]", "'tilt': '180 deg'", "cell is stuck"},
                            Case{"cells", "[9.8, 9.8]", thinnest, "cell is stuck"},
                            Case{"cells", "[0, 0]", thinnest, "cell is stuck"},
                            Case{"cells", "[9.3, 500]", thinnest, "cell jumped"},
                            Case{"attitude", "[0, 0]", "'tilt': '90 deg'", "attitude jumped"},
                            Case{"attitude", "[0.96, 0]", thinnest, "attitude is stuck"}}) {
    const kgtest::Outcome outcome = misled(fault.sensor, fault.value, fault.machine);
    INFO(std::string(fault.value), " ", outcome.messages);
    CHECK(outcome.status == 3);
    CHECK(outcome.says(fault.cause));
    CHECK(at(outcome, "wheels.0", 8) > 0.03);
    CHECK(std::abs(at(outcome, "wheels.0", 8.8)) < 0.001);
    CHECK(at(outcome, "is.suction", 9) > 85);
    CHECK(outcome["is.detached"].back() == 0);
  }
  // Unnoticed, an error of 1 N is integrated until the robot drops.
  CHECK(misled("cells", "[16.3, 16.3]", "'tilt': '180 deg'", 0)["is.detached"].back() == 1);
}

TEST_CASE("a scan that trips runs on until the robot stands at full suction") {
  const kgtest::Outcome outcome = run("scenarios/scan.json", {"robot.lost=pose"});
  CHECK(outcome.status == 3);
  CHECK(outcome["suction"].back() > 85);
}

TEST_CASE("starting anew adds no twist to the tether") {
  // On the way back along the second line, the first point lies ahead and to the left.
  const kgtest::Outcome outcome =
      interrupted("reset", 34, 35, "'pattern': 'pulse', 'width': 0.4, 'spacing': 0.2");
  CHECK(std::abs(at(outcome, "twist", 35) - 0.5) < 0.02);
  CHECK(std::abs(outcome["twist"].back() - 0.5) < 0.02);
}

TEST_CASE("a robot that is not armed again stays at full suction, and the run fails") {
  const kgtest::Outcome outcome = run("scenarios/sensor_loss.json", {"button.after=0"}, 40);
  CHECK(outcome.status != 0);
  CHECK(outcome["suction"].back() > 85);
  CHECK(std::abs(outcome["position.0"].back() - at(outcome, "position.0", 19)) < 1e-5);
}

TEST_CASE("arming again, however soon after a trip or a disarm, does not drop the robot") {
  // At 55 deg the reserve is thinnest.
  const std::string worst = "'tilt': '55 deg', 'mass_error': 0.05, 'friction_error': -0.1";
  for (const char* input : {"trip", "disarm"}) {
    for (const double gap : {0.01, 0.05, 0.2, 3.0}) {
      for (const double fan : {-0.1, 0.1}) {
        INFO(input, " ", gap, " ", fan);
        const kgtest::Outcome outcome =
            interrupted(input, 6, 6 + gap, fmt::format("{}, 'fan_error': {}", worst, fan), 22);
        const std::vector<double>& margin = outcome["margin"];
        CHECK(*std::min_element(margin.begin(), margin.end()) > 0.5);
        CHECK(outcome["is.position.0"].back() > at(outcome, "is.position.0", 6) + 0.1);
      }
    }
  }
}

TEST_CASE("hold stops the robot in mid-line and loses nothing, and reset starts the scan anew") {
  const kgtest::Outcome held = interrupted("hold", 18, 30, "");
  CHECK(std::abs(at(held, "is.position.0", 30) - at(held, "is.position.0", 19)) < 1e-5);
  CHECK(held["coverage.covered"].back() == 1);

  const kgtest::Outcome anew = interrupted("reset", 25, 26, "");
  CHECK(at(anew, "is.position.0", 26) > 0.4);
  CHECK(at(anew, "is.position.0", 37) < -0.4);
  CHECK(anew["done"].back() == 1);
  CHECK(anew["is.detached"].back() == 0);
}

TEST_CASE("the heading gate stops the drive for an error to either side") {
  for (const double sign : {1.0, -1.0}) {
    const kgtest::Outcome outcome =
        guided(kgtest::Circuit(50)
                   .add("position", "source.ramp", "'before': [-0.15, 0.05], 'slope': [0.06, 0]")
                   .add("heading", "source.sine",
                        fmt::format("'frequency': 0.25, 'amplitude': {}", 0.2 * sign)))
            .run(2.1);
    // The error passes 0.1 rad at 1/3 s, and is back within 0.03 rad at 1.904 s.
    CHECK(at(outcome, "speed", 0.32) == 0.06);
    CHECK(at(outcome, "speed", 0.34) == 0);
    CHECK(at(outcome, "speed", 1.9) == 0);
    CHECK(at(outcome, "speed", 1.92) == 0.06);
    CHECK(at(outcome, "error", 1) == near(-0.2 * sign));
  }
}

TEST_CASE("a pose that freezes, or leaves the path, trips") {
  const kgtest::Outcome frozen =
      guided(kgtest::Circuit(50).constant("position", "[-0.15, 0.05]").constant("heading", "0"))
          .attempt(2);
  CHECK(frozen.says("the pose stands still"));
  CHECK(at(frozen, "speed", 0.9) == 0.06);
  CHECK(at(frozen, "speed", 1.1) == 0);

  const kgtest::Outcome jumped =
      guided(kgtest::Circuit(50)
                 .add("position", "source.step",
                      "'at': 0.5, 'before': [-0.15, 0.05], 'after': [2, 0.05]")
                 .constant("heading", "0"))
          .attempt(1);
  CHECK(jumped.status == 3);
  CHECK(jumped.says("too far from its path"));
}

TEST_CASE("the approach goes backwards if that turns less, and never through an obstacle") {
  const kgtest::Outcome behind = run_well("scenarios/scan.json", {"robot.start=[-0.2, 0.05]"});
  CHECK(check_of(behind, "twist").value < 0.03);

  const kgtest::Outcome blocked =
      run("scenarios/scan.json", {"robot.start=[-2, 0]", "obstacles=[[-1.3, -1.2, -0.1, 0.1]]"});
  CHECK(blocked.says("an obstacle is in the straight way"));
  CHECK(blocked["position.0"].back() == -2);
}

}  // namespace
}  // namespace vortex::test
