// Whole graphs: recordings, threads, and the robots.
#include <algorithm>
#include <filesystem>
#include <kinegraph/math.hpp>

#include "tests/nodes/mujoco/bench.hpp"
#include "tests/support/trials.hpp"

namespace physics_test {

TEST_CASE(
    "only a run of a MuJoCo model loads MuJoCo, and its recording replays without the model") {
  const kgtest::Desk desk;
  const auto loads_mujoco = [&](const Words& arguments) {
    const kgtest::Finished finished = desk.run(arguments, [] { setenv("LD_DEBUG", "files", 1); });
    INFO(finished.out);
    CHECK(finished.status == 0);
    return contains(finished.err, "libmujoco");
  };
  std::filesystem::copy(kgtest::source_path("graphs/cartpole"), desk.path("robot"));
  CHECK(loads_mujoco({"run", "robot/sim.json", "--record", "r.mcap", "--csv", "run.csv"}));
  std::filesystem::remove_all(desk.path("robot"));
  CHECK_FALSE(loads_mujoco({"replay", "r.mcap", "--csv", "replay.csv"}));
  CHECK(desk.read("replay.csv") == desk.read("run.csv"));
  CHECK(desk.run({"replay", "r.mcap", "--from", "5s"}).status == 0);
  CHECK(desk.run({"replay", "r.mcap", "--set", "controller.damping=0.1"}).status == 1);
  CHECK_FALSE(loads_mujoco({"run", kgtest::source_path("graphs/crane/scenarios/ramp.json")}));
}

TEST_CASE("several models in a graph, and the runs of a sweep, leave each other alone") {
  const kgtest::Desk desk;
  desk.write("m.xml", slider(R"(<option integrator="RK4"><flag sensornoise="enable"/></option>
      <actuator><motor joint="rail"/></actuator>
      <sensor><jointpos name="x" joint="rail" noise="0.1"/></sensor>)"));
  const std::string graph = desk.write("g.json", R"({
      "kinegraph": 1, "rate": 500, "duration": 1, "nodes": {
      "u": {"type": "source.constant", "params": {"value": 4}},
      "a": {"type": "sim.mujoco", "params": {"model": "m.xml"}, "inputs": {"ctrl": "u.out"}},
      "b": {"type": "sim.mujoco", "rate": 30, "inputs": {"ctrl": "u.out"},
            "params": {"model": "m.xml", "masses": [{"body": "block", "mass": 1}]}}},
      "outputs": {"a": "a.qpos", "b": "b.qpos", "noisy": "a.x"},
      "checks": [{"signal": "noisy", "statistic": "mean", "max": 1}]})");
  const Outcome run = kgtest::run_file(graph, {.threads = 2});
  CHECK(error_of(run, "a", [](double t) { return t * t; }) < 1e-12);
  CHECK(error_of(run, "b", [](double t) { return 2 * t * t; }) < 1e-12);
  const auto sweep = [&](const char* threads) {
    return desk.run({"sweep", graph, "--seeds", "4", "--vary", "u.value=4,1e30", "--threads",
                     threads, "--csv", "-"});
  };
  const kgtest::Finished together = sweep("4");
  CHECK(together.status == 3);
  CHECK(std::count(together.out.begin(), together.out.end(), '\n') == 9);
  CHECK(together.out == sweep("1").out);
}

TEST_CASE("on MuJoCo's crane, compensation removes at least 89% of the residual swing") {
  const auto ramp = [](const Words& sets) {
    const Outcome run = kgtest::run_file(
        kgtest::source_path("graphs/crane/scenarios/ramp_mujoco.json"), {.sets = sets});
    INFO(run.messages);
    CHECK(run.status == 0);
    return run.checks.at(0).value * 180 / kg::pi;
  };
  const double plain = ramp({"compensate=false", "cart_error=0.1", "payload_error=-0.1"});
  const double smooth = ramp({"cart_error=0.1", "payload_error=-0.1"});
  CHECK(plain > 5);
  CHECK(smooth < 0.11 * plain);
  if (kgtest::runs_long_tests()) {
    CHECK(ramp({"compensate=false", "transition_time=40"}) < 1.4);
  }
}

TEST_CASE("crane.plant and MuJoCo agree on a swinging, hoisted payload") {
  const Outcome run =
      kgtest::run_graph(fmt::format(R"({{
      "kinegraph": 1, "rate": 1000, "duration": 3, "nodes": {{
      "u": {{"type": "source.sine", "params": {{"frequency": 0.5, "phase": "90 deg",
             "amplitude": [1, 0.2], "mean": [0, -2.2]}}}},
      "ours": {{"type": "crane.plant", "inputs": {{"force": "u.out"}}, "params": {{
               "start": [0, -0.72], "cart_mass": 0.815, "payload_mass": 0.225, "swing_damping": 0}}}},
      "theirs": {{"type": "sim.mujoco", "params": {{"model": "{}"}}, "inputs": {{"ctrl": "u.out"}}}},
      "error": {{"type": "math.subtract", "inputs": {{"a": "ours.state.swing", "b": "theirs.swing"}}}}}},
      "outputs": {{"swing": "theirs.swing", "error": "error.out"}}}})",
                                    kgtest::source_path("graphs/crane/parts/crane.xml")));
  const auto zero = [](double) { return 0; };
  CHECK(error_of(run, "swing", zero) > 0.3);
  // Ours is a point. The ball's own inertia adds 0.4 (17 / 720)^2 = 0.02% to MuJoCo's.
  CHECK(error_of(run, "error", zero) < 1e-3);
}

}  // namespace physics_test
