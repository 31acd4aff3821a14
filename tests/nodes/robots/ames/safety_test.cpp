// What the robot does when something fails.
#include "tests/nodes/robots/ames/fixtures.hpp"
#include "tests/nodes/robots/ames/runs.hpp"

namespace ames::test {
namespace {

/// The closed loop for 3 s, with a hand that moves 5 cm to the left at 0.3 s. The nodes `blind`,
/// `trip` and `arm` are steps that a test can bring forward.
kgtest::Outcome run_loop(const Sets& sets) {
  return run_text(R"({"kinegraph": 1, "rate": 200, "duration": "3 s", "nodes": {
      "blind": {"type": "source.step", "params": {"at": 9, "before": 0, "after": 1}},
      "trip_on": {"type": "source.step", "params": {"at": 9, "before": 0, "after": 1}},
      "trip_off": {"type": "source.step", "params": {"at": 1.6, "before": 1, "after": 0}},
      "trip": {"type": "math.multiply", "inputs": {"a": "trip_on.out", "b": "trip_off.out"}},
      "arm": {"type": "source.step", "params": {"at": 9, "before": 0, "after": 1}},
      "switch": {"type": "safety.switch", "inputs": {"trip": "trip.out", "arm": "arm.out"}},
      "robot": {"graph": "@parts/closed_loop.json", "inputs": {"hidden": "blind.out"},
                "params": {"moves": [{"at": 0.3, "by": [0, 0.05, 0, 0, 0, 0]}]}}},
    "outputs": {"mode": "robot.mode", "wrench": "robot.wrench", "y": "robot.body.position.1",
                "distance": "robot.distance"}})",
                  sets);
}

TEST_CASE("until it has seen the markers, the controller asks for no wrench") {
  const kgtest::Outcome outcome =
      passed(run_loop({"blind.before=1", "blind.after=0", "blind.at=1"}));
  for (int i = 0; i < 6; ++i) {
    CHECK(peak(window(outcome, fmt::format("wrench.{}", i), 0, 1.015)) == 0);
  }
  CHECK(outcome["mode"].back() == 1);
  CHECK(peak(outcome["y"]) < 0.005);  // The hand's move came before the reference.
}

TEST_CASE("without the EKF it holds after 50 ms, with a steady force against the spring") {
  const kgtest::Outcome outcome = passed(run_loop({"robot.ekf=false", "blind.at=2.5"}));
  CHECK(peak(window(outcome, "mode", 0, 2.565)) == 2);
  CHECK(rms(window(outcome, "mode", 2.565, 3)) == 3);
  const std::vector<double> force = window(outcome, "wrench.1", 2.565, 3);
  CHECK(force.front() == force.back());
  CHECK(force.back() == doctest::Approx(0.05 * 2 * 9.81 / 1.9848).epsilon(0.15));
  CHECK(outcome.counts.at("robot.controller.difference.losses") == 1);
}

TEST_CASE("after a trip the body swings free, and arming takes it up where it is") {
  const kgtest::Outcome outcome = run_loop({"trip_on.at=1.5", "arm.at=2.2"});
  const double at_arming = window(outcome, "y", 2.2, 2.21)[0];
  CHECK(window(outcome, "y", 1.5, 1.51)[0] > 0.045);
  CHECK(at_arming < 0.02);
  CHECK(peak(window(outcome, "distance", 2.22, 3)) < 0.015);
  CHECK(std::abs(outcome["y"].back() - at_arming) < 0.005);
}

TEST_CASE("poses that are too old or too surprising are not used") {
  const kgtest::Outcome old = passed(run_loop({"robot.controller.ekf.max_pose_age=14ms"}));
  CHECK(peak(old["mode"]) == 0);
  CHECK(old.counts.at("robot.controller.ekf.poses_unusable") > 590);

  // With every pose refused, it must give up each track, and never run on blindly.
  const kgtest::Outcome gated = passed(run_loop({"robot.controller.ekf.gate=1e-9"}));
  CHECK(gated.counts.at("robot.controller.ekf.poses_refused") >= 3 * 120);
  CHECK(gated.counts.at("robot.controller.ekf.losses") >= 3);
}

/// The controller with its sensors, of which `body` and `hand` can be cut, `tilt` and `fall` made
/// to lie, and `view` frozen. A `spare` PID, which drives nothing, only integrates.
kgtest::Outcome run_sensors(const Sets& sets) {
  return run_text(R"({"kinegraph": 1, "rate": 200, "duration": "0.6 s",
    "nodes": {
      "machine": {"graph": "@parts/machine.json", "inputs": {"thrust": "controller.thrust"}},
      "view": {"type": "sensor.dropout", "inputs": {"in": "machine.pose"}},
      "handheld": {"graph": "@parts/handheld.json", "inputs": {"body": "view.out"}},
      "tilt": {"type": "source.step", "params": {"at": 0, "before": [0, 0, 0], "after": [0, 0, 0]}},
      "told": {"type": "math.add", "inputs": {"a": "handheld.attitude", "b": "tilt.out"}},
      "fall": {"type": "source.step", "params": {"at": 9, "before": [0, 0, 0], "after": [0, 0, -9.81]}},
      "felt": {"type": "math.add", "inputs": {"a": "machine.accelerometer", "b": "fall.out"}},
      "body": {"type": "sensor.dropout", "inputs": {"in": "machine.gyro"}},
      "hand": {"type": "sensor.dropout", "inputs": {"in": "told.out"}},
      "off": {"type": "source.step", "params": {"at": 9, "before": 0, "after": 1}},
      "still": {"type": "source.step", "params": {"at": 9, "before": 0, "after": 1}},
      "share": {"type": "source.step", "params": {"at": 9, "before": 1, "after": 0.5}},
      "spare": {"type": "ames.pose_pid", "inputs": {"estimate": "controller.estimate",
          "reset": "off.out", "hold": "still.out", "scale": "share.out"},
          "params": {"kp": [0, 0, 0, 0, 0, 0], "ki": [1, 0, 0, 0, 0, 0], "kd": [0, 0, 0, 0, 0, 0]}},
      "controller": {"graph": "@controller.json", "inputs": {"image": "handheld.image",
          "camera_attitude": {"from": "hand.out", "max_age": "50 ms"},
          "camera_gyro": "handheld.gyro", "camera_accelerometer": "handheld.accelerometer",
          "body_gyro": {"from": "body.out", "max_age": "20 ms"},
          "body_accelerometer": "felt.out"}}},
    "outputs": {"thrust": "controller.thrust.0", "mode": "controller.mode",
                "integral": "spare.wrench.0", "place": "machine.pose.position"}})",
                  sets);
}

TEST_CASE("a sensor that dies trips the robot and stops its commands") {
  for (const char* cut : {"body.from=0.3", "hand.from=0.3"}) {
    const kgtest::Outcome outcome = run_sensors({cut});
    CHECK(outcome.status == 3);
    CHECK(kg::seconds(outcome.trace("thrust").published.back()) > 0.29);
    CHECK(kg::seconds(outcome.trace("thrust").published.back()) < 0.36);
  }
}

TEST_CASE("the integral stands still under saturation or hold, and reset empties it") {
  for (const char* stop : {"share.at=0.3", "still.at=0.3"}) {
    const kgtest::Outcome outcome = passed(run_sensors({stop, "off.at=0.5"}));
    const std::vector<double> moving = window(outcome, "integral", 0.29, 0.3);
    CHECK(moving[0] != moving[1]);
    CHECK(window(outcome, "integral", 0.3, 0.5) == std::vector(40, moving[1]));
    CHECK(peak(window(outcome, "integral", 0.5, 0.6)) == 0);
  }
}

TEST_CASE("a camera that repeats one image counts as blind, and the robot holds") {
  const kgtest::Outcome outcome =
      passed(run_sensors({"handheld.camera.jitter=0", "handheld.camera.grain=0", "view.from=0.3",
                          "controller.ekf=false"}));
  CHECK(rms(window(outcome, "mode", 0.37, 0.6)) == 3);
}

TEST_CASE("a jump of the camera's attitude that its gyro does not confirm moves nothing") {
  // Taken for a turn, each would swing the body's goal by 10 cm or more.
  for (const char* jump : {"tilt.after=[0, 0, 3]", "tilt.after=[0.03, -0.04, -0.3]"}) {
    for (const char* ekf : {"controller.ekf=true", "controller.ekf=false"}) {
      const kgtest::Outcome outcome = passed(run_sensors({"tilt.at=0.2", jump, ekf}));
      CHECK(outcome.counts.at("controller.vci.attitude_jumps") == 1);
      CHECK(peak(outcome["mode"]) == 1);
      CHECK(std::max(peak(outcome["place.1"]), peak(outcome["place.2"])) < 0.004);
    }
  }
}

TEST_CASE("an accelerometer that no longer feels gravity gets a warning") {
  CHECK(run_sensors({"fall.at=0.3"}).says("the poses disagree with the IMUs"));
}

TEST_CASE("a quick turn that the gyro confirms is no jump, and no fault") {
  const kgtest::Outcome outcome = passed(run_sensors(
      {R"(handheld.moves=[{"at": 0.2, "duration": 0.1, "by": [0, 0, 0, 0.2, 0, 0]}])"}));
  CHECK_FALSE(outcome.counts.contains("controller.vci.attitude_jumps"));
  CHECK_FALSE(outcome.says("disagree"));
}

TEST_CASE("a camera that points nearly straight down gives no virtual poses") {
  const kgtest::Outcome outcome = passed(run_sensors({"tilt.after=[0, 1.42, 0]"}));
  CHECK(peak(outcome["mode"]) == 0);
  CHECK(outcome.counts.at("controller.vci.poses_dropped") > 100);
}

}  // namespace
}  // namespace ames::test
