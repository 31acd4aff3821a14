// The node estimate.attitude and its example graph.
#include <doctest/doctest.h>

#include "tests/nodes/estimate/example_graph.hpp"

namespace estimate::test {
namespace {

/// A graph round the node. "gyro" and "accel" replay `rows`, and "pulse" is true from 1 s to 2 s.
kgtest::Outcome run_node(const Rows& rows, std::string_view node) {
  const kgtest::TempDir folder;
  folder.write("imu.csv", to_csv(rows));
  return kgtest::run_file(folder.write("graph.json", R"({
    "kinegraph": 1, "rate": 1000,
    "nodes": {
      "gyro": { "type": "source.csv", "params":
        { "file": "imu.csv", "time": "t", "columns": ["gx", "gy", "gz"], "unit": "rad/s" } },
      "accel": { "type": "source.csv", "params":
        { "file": "imu.csv", "time": "t", "columns": ["ax", "ay", "az"], "unit": "m/s^2" } },
      "on": { "type": "source.step", "params": { "at": 1, "before": 0, "after": 1 } },
      "off": { "type": "source.step", "params": { "at": 2, "before": 0, "after": -1 } },
      "pulse": { "type": "math.add", "inputs": { "a": "on.out", "b": "off.out" } },
      "imu": { "type": "estimate.attitude", )" + std::string(node) +
                                                         R"( }
    },
    "outputs": {
      "orientation": "imu.orientation", "angles": "imu.roll_pitch_yaw", "bias": "imu.gyro_bias",
      "rate": "imu.angular_velocity", "at_rest": "imu.at_rest", "tilt_std": "imu.tilt_std"
    }
  })"));
}

const char* const both_wired = R"("inputs": { "gyro": "gyro.out", "accel": "accel.out" })";

/// 0.5 rad/s about the vertical at a roll of 0.3, at 100 Hz up to and including 3 s.
Rows turntable() {
  return Motion{[](double t) { return about_z(0.5 * t) * about_x(0.3); }}.record(3.005, 100);
}

}  // namespace

TEST_CASE("the example graph passes its check, which a filter that trusts one sensor fails") {
  const auto outcome = run_example({});
  CHECK_MESSAGE(outcome.status == 0, outcome.messages);
  REQUIRE(outcome.checks.size() == 1);
  CHECK(outcome.checks[0].passed);
  const Quaternion end = about_y(-20 * degree) * about_x(120 * degree);
  CHECK(tilt_error(orientations(outcome).back(), end) < 1);
  CHECK(run_example({"attitude.gyro_noise=1"}).status == 1);
  CHECK(run_example({"attitude.gyro_noise=0", "attitude.turn_noise=0", "attitude.bias_std=0"})
            .status == 1);
}

TEST_CASE("the example graph gives one orientation a row, though rows lack a sensor") {
  for (const double rate : {50.0, 2000.0}) {
    Rows rows = tumbling().record(2, rate, 0.7);
    rows.front().gyro.reset();
    rows[10].accel.reset();
    rows[20].gyro.reset();
    rows.back().accel.reset();
    const auto outcome = run_example_on(rows);
    const auto estimates = orientations(outcome);
    CHECK(outcome.columns.size() == 4);
    CHECK(outcome.checks.empty());
    REQUIRE(estimates.size() == rows.size());

    AttitudeFilter filter;
    CHECK(total_error(estimates.back(), feed(filter, rows).back()) < 1e-4);
    CHECK(std::abs(kg::seconds(outcome.trace("orientation.w").measured.back()) - rows.back().time) <
          1e-9);
  }
}

TEST_CASE("a first row without an acceleration gives a level orientation, and the next the tilt") {
  Rows rows = lying(about_x(1)).record(0.1);
  rows.front().accel.reset();
  const auto outcome = run_node(rows, both_wired);
  const auto estimates = orientations(outcome);
  REQUIRE(estimates.size() == rows.size());
  CHECK(outcome["tilt_std"][0] == kg::pi);
  CHECK(total_error(estimates[0], {}) == 0);
  CHECK(total_error(estimates[1], about_x(1)) < 1e-6);
}

TEST_CASE("a slow node with queues uses every sample, at its own time") {
  const Rows rows = tumbling().record(3, 400, 0.5);
  const auto prompt = run_node(rows, both_wired);
  const auto slow = run_node(rows, R"("rate": 20, "inputs": {
    "gyro": { "from": "gyro.out", "queue": 64 }, "accel": { "from": "accel.out", "queue": 64 } })");
  const auto& times = prompt.trace("orientation.w").measured;
  const auto last =
      std::find(times.begin(), times.end(), slow.trace("orientation.w").measured.back());
  REQUIRE(last != times.end());
  CHECK(slow["orientation.w"].size() == 60);
  CHECK(slow["orientation.w"].back() == prompt["orientation.w"].at(last - times.begin()));
}

TEST_CASE("the outputs give the angles, the bias, the corrected rate and rest") {
  const Rows rows = with_bias(lying(about_y(-0.4) * about_x(0.2)).record(10), {1, 0, -0.5});
  const auto outcome = run_node(rows, both_wired);
  CHECK(std::abs(outcome["angles.0"].back() - 0.2) < 0.001);
  CHECK(std::abs(outcome["angles.1"].back() + 0.4) < 0.001);
  CHECK(std::abs(outcome["bias.0"].back() / degree - 1) < 0.02);
  CHECK(std::abs(outcome["bias.2"].back() / degree + 0.5) < 0.02);
  CHECK(outcome["rate.0"].front() == doctest::Approx(degree));
  CHECK(std::abs(outcome["rate.0"].back() / degree) < 0.02);
  CHECK(outcome["at_rest"].front() == 0);
  CHECK(outcome["at_rest"].back() == 1);
}

TEST_CASE("initial_bias is taken off from the first sample on") {
  const auto outcome = run_node(with_bias(turntable(), {0, 3, 8}), R"(
    "params": { "initial_bias": [0, "3 deg/s", "8 deg/s"], "sensor_delay": 0 }, )" +
                                                                       std::string(both_wired));
  CHECK(outcome["angles.2"].back() == doctest::Approx(1.5));
}

TEST_CASE("under reset the yaw stays 0 and the tilt is the accelerometer's") {
  const auto outcome = run_node(turntable(), R"("params": { "sensor_delay": 0 },
    "inputs": { "gyro": "gyro.out", "accel": "accel.out", "reset": "pulse.out" })");
  CHECK(outcome["angles.2"].at(99) == doctest::Approx(0.495));
  CHECK(outcome["angles.2"].at(150) == doctest::Approx(0));
  CHECK(outcome["angles.0"].at(150) == doctest::Approx(0.3));
  CHECK(outcome["angles.2"].at(300) == doctest::Approx(0.5));
}

TEST_CASE("under hold the outputs repeat, and the turn made meanwhile is not counted") {
  const auto outcome = run_node(turntable(), R"("params": { "sensor_delay": 0 },
    "inputs": { "gyro": "gyro.out", "accel": "accel.out", "hold": "pulse.out" })");
  CHECK(outcome["angles.2"].at(199) == outcome["angles.2"].at(99));
  CHECK(outcome["angles.2"].at(300) == doctest::Approx(0.495 + 0.5));
}

TEST_CASE("the example takes the time's unit from the header, and warns of a gyro in deg/s") {
  const kgtest::TempDir folder;
  const auto outcome = run_example(
      {"file=" +
       folder.write("imu.csv",
                    "t (ms),gx (deg/s),gy,gz,ax,ay,az\n0,0,0,0,0,0,9.81\n10,0,0,0,0,0,9.81\n")});
  CHECK(outcome.trace("orientation.w").published.back() == 10'000'000);
  CHECK(outcome.says(R"(states the unit "deg/s", but is read as "rad/s")"));
}

TEST_CASE("an absurd reading is counted and left out") {
  Rows rows = turntable();
  rows[50].gyro = Vec3{1e30, 0, 0};
  rows[60].accel = Vec3{0, -1e300, 0};
  const auto outcome = run_node(rows, both_wired);
  CHECK(tilt_errors(rows, orientations(outcome)).max < 1e-6);
  CHECK(outcome.counts.at("imu.samples_rejected") == 2);
}

TEST_CASE("an accelerometer that reads in g draws a warning") {
  Rows rows = Motion{}.record(2);
  CHECK_FALSE(run_node(rows, both_wired).says("no tilt"));
  for (Row& row : rows) {
    row.accel = Vec3{0, 0, 1};
  }
  CHECK(run_node(rows, both_wired).says("no tilt after 1 s"));
}

TEST_CASE("a sensor that is not wired, or wired to the other's port, is refused") {
  const auto refuses = [](std::string_view node, std::string_view cause) {
    const auto outcome = run_node(turntable(), node);
    return outcome.status == 2 && outcome.says(cause);
  };
  CHECK(refuses(R"("inputs": { "gyro": "gyro.out" })", "\"accel\" needs a wire"));
  CHECK(refuses(R"("inputs": { "accel": "accel.out" })", "\"gyro\" needs a wire"));
  CHECK(refuses(R"("inputs": { "gyro": "accel.out", "accel": "gyro.out" })", "rad/s"));
}

}  // namespace estimate::test
