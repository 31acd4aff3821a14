// The whole drone under a careless pilot, lost sensors, trips and arming.
#include <filesystem>
#include <kinegraph/random.hpp>

#include "tests/nodes/robots/ndt_drone/runs.hpp"

namespace ndt_drone::test {
namespace {

Script pilot() {
  return Script({"forward", "left", "up", "turn", "enable", "disable", "next", "close_arm",
                 "restore", "stop", "arm"});
}

/// With `outage`, the controller gets no pose from that time on.
Outcome fly_by_hand(const Script& script, double seconds, const std::string& params = "",
                    const std::string& outage = "1000", std::uint64_t seed = 0) {
  const kgtest::TempDir folder;
  std::string wires;
  for (const char* name : {"enable", "disable", "next", "close_arm", "restore"}) {
    wires += script.wire(name) + ", ";
  }
  return try_nodes(
      200, seconds,
      script.node(folder) + fmt::format(R"(
    'stick': {{'type': 'math.pack',
      'inputs': {{'in': ['script.out.0', 'script.out.1', 'script.out.2', 'script.out.3']}}}},
    'switch': {{'type': 'safety.switch', 'inputs': {{'trip': 'script.out.9', {}}}}},
    'status': {{'type': 'safety.status'}},
    'model': {{'type': 'ndt_drone.pose_sensor', 'inputs': {{'pose': 'drone.true_pose',
      'velocity': 'drone.true_velocity', 'angular_velocity': 'drone.true_angular_velocity'}}}},
    'link': {{'type': 'sensor.dropout', 'params': {{'from': {}}}, 'inputs': {{'in': 'model.pose'}}}},
    'drone': {{'graph': '{}', 'params': {{'estimate': 'inputs' {}}},
      'inputs': {{{} 'stick': 'stick.out', 'pose': 'link.out', 'velocity': 'model.velocity',
        'angular_velocity': 'model.angular_velocity'}}}})",
                                        script.wire("arm"), outage,
                                        graph_path("parts/closed_loop.json"), params, wires),
      "'state': 'drone.state', 'force': 'drone.contact_force', 'clearance': 'drone.clearance', "
      "'p': 'drone.true_pose.position', 'attitude': 'drone.true_attitude', 'q': 'drone.joints', "
      "'tripped': 'status.tripped'",
      seed);
}

TEST_CASE("switches and sticks worked at random never trip a limit or bring the rotors near") {
  constexpr bool thorough = runs(4) == 4;
  constexpr int seconds = thorough ? 250 : 60;
  std::vector<bool> seen(static_cast<std::size_t>(Phase::safe_stop));
  for (int seed = 0; seed < runs(4); ++seed) {
    kg::Random random(seed);
    Script script = pilot();
    for (int second = 1; second < seconds; ++second) {
      for (const char* name : {"enable", "next", "close_arm", "restore"}) {
        if (random.uniform() < 0.3) {
          script.press(second + 0.1 * random.below(9), name);
        }
      }
      if (random.uniform() < 0.012) {
        script.press(second, "disable");
      }
      // Each push is undone within its second, so the drone stays in front of the wall.
      for (const char* axis : {"forward", "left", "up", "turn"}) {
        const double push = random.uniform(-1, 1);
        script.set(second, axis, push).set(second + 0.5, axis, -push);
      }
    }
    const Outcome outcome = fly_by_hand(script, seconds, ", 'slide_length': -0.05", "1000", seed);
    INFO("seed ", seed, "\n", outcome.messages);
    REQUIRE(outcome.status == 0);
    for (const Phase phase : phases(outcome)) {
      REQUIRE(phase != Phase::safe_stop);
      seen[static_cast<std::size_t>(phase)] = true;
    }
    CHECK(peak(outcome["force"]) < 6.8);
    CHECK(*std::min_element(outcome["clearance"].begin(), outcome["clearance"].end()) > 0.15);
    // Sticks reversed twice a second outrun the tilt servos, so it leans more than in a side step.
    CHECK(peak(outcome["attitude.0"]) < 5 * degree);
    CHECK(peak(outcome["attitude.1"]) < 5 * degree);
  }
  CHECK(std::count(seen.begin(), seen.end(), true) >= (thorough ? 13 : 4));
}

TEST_CASE("at the wall the pilot has left and up, and in a measurement nothing") {
  Script script = pilot();
  script.press(0.5, "enable").press(40, "next");
  for (const char* axis : {"forward", "left", "up", "turn"}) {
    script.set(25, axis, 1).set(27, axis, 0).set(41, axis, 1);
  }
  const Outcome outcome = fly_by_hand(script, 50, ", 'start': [-1, 0, 2]");
  REQUIRE(phase_at(outcome, 25) == Phase::ready);
  for (const double time : {39.0, 43.4}) {
    CHECK(std::abs(at(outcome, "p.0", time) + 1) < 0.02);
    CHECK(std::abs(at(outcome, "attitude.2", time)) < 1 * degree);
  }
  for (const double time : {39.0, 49.9}) {
    CHECK(std::abs(at(outcome, "p.1", time) - 1) < 0.03);
    CHECK(std::abs(at(outcome, "p.2", time) - 3) < 0.03);
  }
}

TEST_CASE("a pose estimate that stops trips the graph") {
  const Outcome outcome = fly_by_hand(pilot(), 2, "", "1");
  CHECK(outcome.status == 3);
  CHECK(at(outcome, "tripped", 1.04) == 0);
  CHECK(at(outcome, "tripped", 1.06) == 1);
}

/// The calm scenario, with a sensor's wire led through these nodes, of which the last is "fault".
Outcome fly_with_fault(const std::string& sensor, const std::string& nodes) {
  const kgtest::TempDir folder;
  std::filesystem::copy(graph_path(""), folder.path(), std::filesystem::copy_options::recursive);
  std::string loop = kgtest::read_file(graph_path("parts/closed_loop.json"));
  const std::string wire = fmt::format(R"("{0}": "machine.{0}")", sensor);
  loop.replace(loop.find(wire), wire.size(), fmt::format(R"("{}": "fault.out")", sensor));
  loop.insert(loop.find(R"("machine": {)"), nodes);
  folder.write("parts/closed_loop.json", loop);
  return kgtest::run_file(folder.path("scenarios/calm.json"));
}

TEST_CASE("a range that suddenly reads too far is not followed into the wall") {
  const Outcome outcome = fly_with_fault("left_range", R"(
    "edge": {"type": "source.step", "params": {"at": 60, "before": "0 m", "after": "1 m"}},
    "fault": {"type": "math.add", "inputs": {"a": "machine.left_range", "b": "edge.out"}},)");
  INFO(report(outcome));
  CHECK(phase_at(outcome, 60) == Phase::hold);
  CHECK(phase_at(outcome, 60.7) == Phase::ramp_down);
  CHECK(peak(outcome["contact_force"]) < 6.8);
  CHECK(at(outcome, "contact_force", 68) == 0);
  CHECK(phases(outcome).back() == Phase::manual);
}

TEST_CASE("a range that sticks in the approach does not turn the rotors into the wall") {
  const Outcome outcome = fly_with_fault("left_range", R"(
    "jam": {"type": "source.step", "params": {"at": 44, "before": 0, "after": 1}},
    "fault": {"type": "filter.low_pass", "params": {"tau": 0},
              "inputs": {"in": "machine.left_range", "hold": "jam.out"}},)");
  INFO(report(outcome));
  CHECK(phase_at(outcome, 44) == Phase::approach);
  CHECK(outcome.counts.count("mission.drone.machine.wall.strikes") == 0);
  CHECK(phases(outcome).back() == Phase::manual);
}

TEST_CASE("a sensor of the arm that falls silent stops the arm, and the drone flies on") {
  const std::array<std::string, 5> sensors{"wrench", "joints", "effort", "temperature", "power"};
  for (int i = 0; i < runs(5); ++i) {
    const Outcome outcome = fly_with_fault(
        sensors[i],
        fmt::format(R"("fault": {{"type": "sensor.dropout", "params": {{"from": 60, "to": 70}},
                                 "inputs": {{"in": "machine.{}"}}}},)",
                    sensors[i]));
    INFO(sensors[i], "\n", report(outcome));
    REQUIRE(outcome.status == 1);  // its checks want a reading, but the graph has not tripped
    CHECK(phase_at(outcome, 60) == Phase::hold);
    CHECK(entered(outcome, Phase::safe_stop) < 60.1);
    CHECK(peak(outcome["contact_force"]) < 6);
    CHECK(at(outcome, "contact_force", 61) == 0);
    CHECK(entered(outcome, Phase::stow) >= 70);
    CHECK(phases(outcome).back() == Phase::manual);
  }
}

TEST_CASE("after a trip the drone sinks with its arm frozen, and on arming starts from there") {
  Script script = pilot();
  script.press(0.5, "enable").press(12, "stop").press(25, "arm").set(26, "up", 1).set(28, "up", 0);
  const Outcome outcome = fly_by_hand(script, 47, ", 'start': [-1, 0, 1]");
  INFO(outcome.messages);
  REQUIRE(outcome.status == 0);
  REQUIRE(phase_at(outcome, 12) == Phase::deploy);
  CHECK(at(outcome, "p.2", 24) == 0.6);
  CHECK(std::abs(at(outcome, "q.1", 24.9) - at(outcome, "q.1", 12)) < 0.01);
  CHECK(phase_at(outcome, 25.1) == Phase::manual);
  CHECK(phases(outcome).back() == Phase::manual);
  CHECK(std::abs(outcome["p.2"].back() - 1.6) < 0.05);
  CHECK(std::abs(outcome["p.1"].back() - at(outcome, "p.1", 24)) < 0.03);
  CHECK(std::abs(outcome["q.1"].back() - 2.2) < 0.001);
}

TEST_CASE("a drone flown into the wall by hand stops there, and can be flown off again") {
  const Outcome outcome = fly_by_hand(pilot().set(0, "forward", 1).set(20, "forward", -1), 23);
  INFO(outcome.messages);
  CHECK(outcome.counts.count("drone.machine.wall.strikes") == 1);
  CHECK(std::abs(at(outcome, "clearance", 19)) < 0.01);
  CHECK(outcome["clearance"].back() > 0.5);
}

}  // namespace
}  // namespace ndt_drone::test
