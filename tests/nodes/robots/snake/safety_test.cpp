#include "tests/nodes/robots/snake/fixtures.hpp"

namespace snake {
namespace {

/// The closed loop in the engine, beside more nodes. "pulse.out" is true from `from` to `to`.
kgtest::Outcome run_with(const std::string& nodes, const std::string& inputs, double from,
                         double to, const kgtest::RunOptions& options) {
  return kgtest::run_graph(
      fmt::format(R"({{
    "kinegraph": 1, "rate": 100,
    "nodes": {{
      {0}
      "on": {{ "type": "source.step", "params": {{ "at": {2}, "before": 0, "after": 1 }} }},
      "off": {{ "type": "source.step", "params": {{ "at": {3}, "before": 0, "after": 1 }} }},
      "pulse": {{ "type": "math.subtract", "inputs": {{ "a": "on.out", "b": "off.out" }} }},
      "cavity": {{ "graph": "{4}/cavity.json" }},
      "snake": {{
        "graph": "{4}/closed_loop.json",
        "inputs": {{ {1} "world": "cavity.world", "target": "cavity.target" }}
      }}
    }},
    "outputs": {{ "base": "snake.base", "joints": "snake.joints", "progress": "snake.progress",
                  "stop": "snake.stop" }}
  }})",
                  nodes, inputs, from, to, kgtest::source_path("graphs/snake/parts")),
      options);
}

TEST_CASE("a slip of 1 mm in any cable stops the arm within 0.2 s") {
  for (int trial = 0; trial < trials(24); ++trial) {
    const int cable = 1 + trial * 7 % 24;
    const int at = 2 + 2 * trial;
    const kgtest::Outcome outcome =
        run("scenarios/slip.json",
            {.sets = {fmt::format("cable={}", cable), fmt::format("at={}", at)}});
    INFO("cable ", cable, "\n", outcome.messages);
    CHECK(outcome.status == 0);
    CHECK(outcome.says("a cable has slipped"));
    const std::vector<double>& base = outcome["base"];
    const std::size_t tick = 100 * static_cast<std::size_t>(at);
    CHECK(outcome["stop"][tick - 1] == 0);
    CHECK(outcome["stop"][tick] == 1);
    CHECK(base[tick] - base[tick - 10] > 0.0005);
    CHECK(base.back() - base[tick] < 0.001);
    CHECK(base.back() - base[tick + 20] < 1e-7);
  }
  CHECK(run("scenarios/slip.json", {.sets = {"slip=0", "at=2"}}).status == 1);
}

TEST_CASE("the plan's spare clearance takes a slip that the bare margin does not") {
  kgtest::RunOptions options{.sets = {"cable=11", "at=42"}};
  CHECK(check_value(run("scenarios/slip.json", options), "no contact") > 0.001);
  options.sets.emplace_back("snake.controller.planner.spare=0");
  CHECK(check_value(run("scenarios/slip.json", options), "no contact") < 0);
}

TEST_CASE("a drive that cannot keep up stops the arm before it touches anything") {
  for (const char* weak :
       {"snake.machine.base_limit.max_rate=0.021", "snake.machine.cable_limit.max_rate=0.003"}) {
    const kgtest::Outcome outcome = run("scenarios/engine.json", {.sets = {weak}});
    INFO(weak, "\n", outcome.messages);
    CHECK(outcome.status == 3);
    CHECK(outcome["base"].back() > -1.02);
    CHECK(judge(outcome, {}, engine()).clearance > 0);
  }
}

TEST_CASE("an arm that does not start in its place is sent no command") {
  const kgtest::Outcome outcome =
      run("scenarios/engine.json", {.seconds = 2, .sets = {"snake.machine.reach=1.1"}});
  CHECK(outcome.says("the arm is not where it should be"));
  CHECK(top_speed(outcome["base"]) == 0);
}

TEST_CASE("the monitor trips on a joint limit, on contact and on NaN, and withholds the commands") {
  const auto monitor = [](const std::string& input, const std::string& bad) {
    std::map<std::string, std::string> good{{"residual", "0"},
                                            {"joints", "[0, 0]"},
                                            {"clearance", "0.001"},
                                            {"points", "[0, 0, 0.1285, 0]"}};
    std::string nodes;
    for (const auto& [name, value] : good) {
      nodes += fmt::format(
          R"("{0}": {{"type": "source.step", "params": {{"at": 1, "before": {1}, "after": {2}}}}},)",
          name, value, name == input ? bad : value);
    }
    // Infinity times zero, if the residual is huge.
    return kgtest::run_graph(R"({"kinegraph": 1, "rate": 1, "duration": 3, "nodes": {)" + nodes +
                             R"(
      "huge": {"type": "math.gain", "params": {"gain": 1e300}, "inputs": {"in": "residual.out"}},
      "nan": {"type": "math.gain", "params": {"gain": 0}, "inputs": {"in": "huge.out"}},
      "planned": {"type": "source.constant", "params": {"value": [0, 0, 0.1285, 0]}},
      "wish": {"type": "source.constant", "params": {"value": 0}},
      "monitor": {"type": "snake.monitor", "params": {"arm": {"links": 1}}, "inputs": {
        "residual": "nan.out", "joints": "joints.out", "clearance": "clearance.out",
        "points": "points.out", "planned": "planned.out",
        "cable_command": "wish.out", "base_command": "wish.out"}}},
      "outputs": {"stop": "monitor.stop", "command": "monitor.base_command"}})");
  };
  CHECK(monitor("joints", "[0.785, -0.785]")["command"].size() == 3);
  const std::vector<std::array<std::string, 3>> cases{
      {"joints", "[0, -0.786]", "a joint is beyond its limit"},
      {"clearance", "-1e-6", "touches an obstacle"},
      {"points", "[0, 0, 0.1285, 0.0021]", "not where it should be"},
      {"residual", "1e300", "fit no pose"}};
  for (const std::array<std::string, 3>& entry : cases) {
    const kgtest::Outcome outcome = monitor(entry[0], entry[1]);
    INFO(outcome.messages);
    CHECK(outcome.status == 3);
    CHECK(outcome.says(entry[2]));
    CHECK(outcome["stop"] == std::vector<double>{0, 1, 1});
    CHECK(outcome["command"].size() == 1);
  }
}

TEST_CASE("after a hold, a trip or a disarm the arm carries on from where it stood") {
  const auto switched = [](const std::string& input) {
    return R"("switch": {"type": "safety.switch", "inputs": {"arm": "off.out", ")" + input +
           R"(": "pulse.out"}},)";
  };
  const std::vector<std::array<std::string, 2>> cases{
      {"", R"("hold": "pulse.out", "withdraw": "pulse.out",)"},
      {switched("trip"), ""},
      {switched("disarm"), ""}};
  for (const std::array<std::string, 2>& entry : cases) {
    const kgtest::Outcome outcome = run_with(entry[0], entry[1], 10, 12, {.seconds = 14});
    INFO(entry[0], entry[1], "\n", outcome.messages);
    REQUIRE(outcome.status == 0);
    const std::vector<double>& base = outcome["base"];
    CHECK(base[1000] > -0.85);
    CHECK_NEAR(base[1199], base[1020], 1e-7);
    CHECK(base.back() - base[1199] > 0.03);
    CHECK(top_speed(base) < 0.05);
    CHECK(judge(outcome, {}, engine()).clearance > 0.002);
  }
}

TEST_CASE("a plan that is late in a paced run is only delayed, and the loop keeps its rate") {
  // The lattice takes far longer than this latency.
  const kgtest::Outcome outcome = kgtest::run_graph(
      R"({"kinegraph": 1, "rate": 100, "until": "moved.out", "duration": 60, "nodes": {
        "cavity": {"graph": ")" +
          kgtest::source_path("graphs/snake/parts/cavity.json") + R"("},
        "planner": {"type": "snake.planner", "rate": 500, "latency": "2 ms",
                    "params": {"attempts": 0},
                    "inputs": {"world": "cavity.world", "target": "cavity.target"}},
        "follower": {"type": "snake.follower", "inputs": {"plan": "planner.plan"}},
        "moved": {"type": "math.compare", "params": {"threshold": 0.001},
                  "inputs": {"in": "follower.progress"}}},
      "outputs": {"progress": "follower.progress"}})",
      {.realtime = true});
  INFO(outcome.messages);
  const kgtest::Trace& progress = outcome.trace("progress");
  CHECK(progress.values.back() > 0.001);
  CHECK(progress.values[1] == 0);
  CHECK(progress.published.back() == 10'000'000 * std::ssize(progress.published) - 10'000'000);
}

TEST_CASE("the follower refuses a plan that was made for another arm") {
  for (const char* other : {"snake.controller.planner.arm={\"link_length\": 0.13}",
                            "snake.controller.follower.arm={\"joint_limit\": 0.2}"}) {
    const kgtest::Outcome outcome = run_with("", "", 0, 0, {.seconds = 2, .sets = {other}});
    INFO(other, "\n", outcome.messages);
    CHECK(outcome.says("refuses a plan"));
    CHECK(top_speed(outcome["base"]) == 0);
  }
}

TEST_CASE("impossible arms and malformed worlds are refused at load, with the cause") {
  std::string crowd = "obstacles=[[2, 2]";
  for (int i = 0; i < 1000; ++i) {
    crowd += ", [2, 2]";
  }
  const std::vector<std::array<std::string, 2>> cases{
      {"obstacles=[[0.2, 0], [0.3, 0.1, 0.06]]",
       "obstacles[1] has 3 numbers, but in 2-D a point is"},
      {"obstacles=[[0.2]]", "obstacles[0] has 1 number"},
      {"obstacles=[[1e9, 0]]", "1000"},
      {crowd + "]", "it has 1001 obstacles and capsules, and the limit is 1000"},
      {"target=[0.5, 0.1, 0]", "target"},
      {"via=[[0.1]]", "via[0] has 1 number"},
      {"links=33", "32"},
      {"joint_limit=45", "a bare number is in rad"},
      {"corner_limit=40", "a bare number is in rad"},
      {"half_width=7 cm", "or the links would overlap"},
      {"margin=9 cm", "how near the arm's own links are"},
      {"snake.controller.disc_offset=5 mm", "cable discs would meet"},
      {"snake.controller.hole_radius=3 cm", "so that the cables run inside the arm"}};
  for (const std::array<std::string, 2>& entry : cases) {
    const kgtest::Outcome outcome = run("scenarios/engine.json", {.sets = {entry[0]}});
    INFO(entry[1], "\n", outcome.messages);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(entry[1]));
  }
}

}  // namespace
}  // namespace snake
