// The results that docs/ames.md tabulates, with images in the loop. Most bounds are the checks of
// the graphs themselves. Under the sanitizers, the shipped graphs' own runs stand for most of
// these.
#include "tests/nodes/robots/ames/fixtures.hpp"
#include "tests/nodes/robots/ames/runs.hpp"
#include "tests/support/process.hpp"

namespace ames::test {
namespace {

double rms_of_move(const kgtest::Outcome& outcome, int axis) {
  const std::vector<double> errors = window(outcome, fmt::format("error.{}", axis), 5, 7);
  REQUIRE(errors.size() == 400);
  return rms(errors);
}

TEST_CASE("the EKF cuts the error of a 3 cm move by 30% or more, and calms the thrusters") {
  const std::array moves{"move=[0.03, 0, 0]", "move=[0, 0.03, 0]", "move=[0, 0, 0.03]"};
  for (int axis = 0; axis < repeats(3); ++axis) {
    const kgtest::Outcome with = run_well("translate", {moves[axis]});
    const kgtest::Outcome without = run_well("translate", {moves[axis], "ekf=false"});
    CHECK(with.trace("error.5").published[0] == 0);
    CHECK(rms_of_move(with, axis) > 0.002);
    CHECK(rms_of_move(with, axis) <= 0.0045);
    CHECK(rms_of_move(without, axis) <= 0.011);
    CHECK(rms_of_move(with, axis) <= 0.7 * rms_of_move(without, axis));
    CHECK(value_of(with, "RMS force x at rest") <= 0.3 * value_of(without, "RMS force x at rest"));
  }
}

TEST_CASE("allowing for the age of a pose shrinks the estimate's error" *
          doctest::skip(kgtest::is_sanitized)) {
  const auto error = [](const Sets& sets) {
    return value_of(kgtest::run_file(graph_path("scenarios/translate.json"), {.sets = sets}),
                    "peak estimate error");
  };
  const double compensated = error({"move=[0, 0.03, 0]"});
  CHECK(compensated <= 0.0022);
  CHECK(error({"move=[0, 0.03, 0]", "robot.controller.ekf.compensate_age=false"}) >
        1.3 * compensated);
}

TEST_CASE("other moves, bodies, delays and lenses keep to the checks" *
          doctest::skip(kgtest::is_sanitized)) {
  const std::string lens = R"({"width": 640, "height": 480, "focal_length": 1350,
      "distortion": [-0.4, 0.2, 0.002, -0.001, 0]})";
  run_well("translate", {"move=[-0.1, 0.1, -0.1]", "mass_error=-0.2"});
  run_well("translate", {"mass_error=0.2", "robot.controller.vision_latency=15ms",
                         "robot.handheld.camera=" + lens, "robot.controller.camera=" + lens});
  run_well("rotate", {"yaw=-6deg"});
  for (const char* bad : {"move=[0.03, 0]", "move=[1, 0, 0]", "move=[0.03, 0, 0, 0]"}) {
    CHECK(kgtest::run_file(graph_path("scenarios/translate.json"), {.sets = {bad}}).status == 2);
  }
}

TEST_CASE("the virtual camera turns a violent pan into a gentle one" *
          doctest::skip(kgtest::is_sanitized)) {
  const kgtest::Outcome bare = run_well("rotate", {"vci=false"});
  CHECK(rms_of_move(bare, 1) >= 0.02);
  CHECK(rms_of_move(bare, 1) <= 0.04);
  CHECK(bare.counts.at("robot.controller.allocator.saturated") > 5);
  const kgtest::Outcome slow = run_well("rotate");
  CHECK(rms_of_move(slow, 1) <= 0.003);
  CHECK(rms_of_move(slow, 5) <= 0.1 * degree);
  CHECK(rms_of_move(run_well("rotate", {"cutoff=0.28", "ekf=true"}), 1) <= 0.0045);
}

TEST_CASE("a pan through a heading of 180 degrees is like any other" *
          doctest::skip(kgtest::is_sanitized)) {
  const double usual = rms_of_move(run_well("rotate", {"cutoff=0.28"}), 1);
  CHECK(usual <= 0.0085);
  CHECK(std::abs(rms_of_move(run_well("rotate", {"cutoff=0.28", "heading=178.5deg"}), 1) - usual) <=
        0.1 * usual);
}

TEST_CASE("a push is rejected as fast with the virtual camera as without" *
          doctest::skip(kgtest::is_sanitized)) {
  const kgtest::Outcome with = run_well("push");
  const kgtest::Outcome without = run_well("push", {"vci=false"});
  CHECK(value_of(with, "peak") > 0.04);
  CHECK(std::abs(value_of(with, "peak") / value_of(without, "peak") - 1) <= 0.05);
  CHECK(std::abs(value_of(with, "recovery") - value_of(without, "recovery")) <= 0.3);
}

TEST_CASE("the filter stays honest with an LED hidden and a false spot in view" *
          doctest::skip(kgtest::is_sanitized)) {
  const kgtest::Outcome outcome = run_well("sway", {"hide=3", "stray=[100, 100, 1]"});
  CHECK(peak(window(outcome, "leds", 4.1, 14)) == 4);
}

TEST_CASE("it coasts through half a second without markers, and holds from 0.6 s" *
          doctest::skip(kgtest::is_sanitized)) {
  CHECK(peak(run_well("occlusion", {"hidden_for=0.5"})["mode"]) == 2);
  const kgtest::Outcome outcome = run_well("occlusion");
  CHECK(peak(window(outcome, "mode", 0, 6.615)) == 2);
  CHECK(rms(window(outcome, "mode", 6.615, 9.015)) == 3);
  CHECK(rms(window(outcome, "mode", 9.015, 12)) == 1);
}

TEST_CASE("tremor shakes the thrusters only without the virtual camera" *
          doctest::skip(kgtest::is_sanitized)) {
  CHECK(value_of(run_well("tremor"), "RMS force y") <
        0.05 * value_of(run_well("tremor", {"vci=false"}), "RMS force y"));
}

TEST_CASE("the scripted operator gets the laser through the tube without the EKF too" *
          doctest::skip(kgtest::is_sanitized)) {
  const kgtest::Outcome outcome = run_well("laser", {"ekf=false"});
  CHECK(outcome["aim.3"].front() == doctest::Approx(kg::sin(15 * degree)));
  CHECK(std::abs(outcome["aim.3"].back()) < 3 * degree);
}

TEST_CASE("the robot follows 30 s of a real hand" *
          doctest::skip(kgtest::is_sanitized || !kgtest::has_data())) {
  const kgtest::Outcome outcome = run_well(
      "recorded_hand", {"file=" + kgtest::data_path("trajectories/freiburg1_xyz-groundtruth.txt"),
                        "turn_scale=0.25"});
  CHECK(outcome["error.0"].size() > 6000);
  for (const char* axis : {"body.0", "body.1", "body.2"}) {
    CHECK(peak(outcome[axis]) > 0.08);
  }
}

TEST_CASE("the recording from version 0.1.0 replays exactly, and holds no image") {
  const kgtest::Desk desk;
  const std::string file = graph_path("recordings/sim-0.1.0.mcap");
  const kgtest::Finished replayed = desk.run({"replay", file});
  INFO(replayed.out, replayed.err);
  CHECK(replayed.status == 0);
  CHECK(kgtest::contains(replayed.out, "identical from 0 to 2 s"));
  const std::string contents = desk.run({"info", file}).out;
  CHECK(kgtest::contains(contents, "PoseWithCovariance"));
  CHECK_FALSE(kgtest::contains(contents, "GreyImage"));
  CHECK(desk.run({"replay", file, "--set", "robot.controller.ekf.gyro_noise=0.006"}).status == 1);
}

}  // namespace
}  // namespace ames::test
