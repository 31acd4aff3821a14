// What a state machine does from step to step.
#include <kinegraph/random.hpp>

#include "tests/nodes/task/machine_rig.hpp"
#include "tests/support/process.hpp"

namespace task_test {
namespace {

/// A goes to B and back, each time by this transition.
std::string two_states(const std::string& condition) {
  return fmt::format(
      "`states`: [{{`name`: `A`, `transitions`: [{{{0}, `to`: `B`}}]}},"
      "{{`name`: `B`, `transitions`: [{{{0}, `to`: `A`}}]}}]",
      condition);
}

std::string toggle() { return "`commands`: [`go`], " + two_states("`on`: `go`"); }

TEST_CASE("a timeout falls on the exact step, and never drifts") {
  const auto run = Rig{two_states("`after`: `300 ms`"), {}, {"elapsed"}}.run(3000);
  for (std::size_t i = 0; i < 3000; ++i) {
    REQUIRE(run["state"][i] == i / 3 % 2);
    REQUIRE(run["elapsed"][i] == static_cast<double>(i % 3) / 10);
  }
}

TEST_CASE("the state changes at most once a step, and the first state is seen") {
  CHECK(Rig{two_states("`when`: true")}.run(4)["state"] == List{0, 1, 0, 1});
  CHECK(Rig{two_states("`when`: `= !$yes`")}.run(3)["state"] == List{0, 0, 0});
}

TEST_CASE("a condition must hold without a break, and counts afresh in a new state") {
  const Rig rig{"`inputs`: [{`name`: `x`}], " + two_states("`when`: `x`, `for`: 0.2"),
                {{"x", {0, 1, 1, 0, 1}}}};
  CHECK(rig.run(13)["state"] == List{0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 1});
}

TEST_CASE("a shared condition counts on across its states, and only there") {
  const auto states = [](const char* from) {
    return Rig{
        fmt::format("`states`: [{{`name`: `A`, `transitions`: [{{`after`: 0.2, `to`: `B`}}]}},"
                    "{{`name`: `B`}}, {{`name`: `C`}}], `transitions`: "
                    "[{{`when`: true, `for`: 0.3, {}, `to`: `C`}}]",
                    from)}
        .run(8)["state"];
  };
  CHECK(states("`from`: [`A`, `B`]") == List{0, 0, 1, 1, 2, 2, 2, 2});
  CHECK(states("`except`: [`A`]") == List{0, 0, 1, 1, 1, 1, 2, 2});
  CHECK(states("`from`: [`A`]") == List{0, 0, 1, 1, 1, 1, 1, 1});
}

TEST_CASE("a command is a rise, and a switch that starts on gives none") {
  CHECK(Rig{toggle(), {{"go", {1, 1, 0, 1, 1, 0, 1}}}}.run(8)["state"] ==
        List{0, 0, 0, 1, 1, 1, 0, 0});
  CHECK(Rig{toggle()}.run(2)["state"] == List{0, 0});
}

TEST_CASE("a command that comes too early is reported, and not kept for later") {
  const auto run = Rig{
      "`commands`: [`other`, `go`], " + two_states("`on`: `go`, `after`: 0.3"),
      {{"go", {0, 1, 1, 1, 0, 1}}},
      {"ignored"}}.run(7);
  CHECK(run["state"] == List{0, 0, 0, 0, 0, 1, 1});
  CHECK(run["ignored.0"] == List{0});
  CHECK(run["ignored.1"] == List{1});
  CHECK(run.trace("ignored.1").published[0] == 100'000'000);
  CHECK(run.counts.at("task.ignored_commands") == 1);
}

TEST_CASE("a queue catches a press between two steps") {
  Rig rig{.params = toggle(),
          .nodes =
              "`down`: {`type`: `source.step`, `rate`: 100, `params`: {`at`: 0.13}},"
              "`up`: {`type`: `source.step`, `rate`: 100, `params`: {`at`: 0.15}},"
              "`press`: {`type`: `math.subtract`, `rate`: 100,"
              "  `inputs`: {`a`: `down.out`, `b`: `up.out`}},",
          .wires = "`go`: {`from`: `press.out`, `queue`: 10},"};
  CHECK(rig.run(4)["state"] == List{0, 0, 1, 1});
  rig.wires = "`go`: `press.out`,";
  CHECK(rig.run(4)["state"] == List{0, 0, 0, 0});
}

TEST_CASE("a link that drops and returns gives a command only if its fallback is true") {
  const auto states = [](int level, const char* fallback) {
    return Rig{.params = toggle(),
               .nodes = fmt::format(
                   "`on`: {{`type`: `source.constant`, `params`: {{`value`: {}}}}},"
                   "`link`: {{`type`: `sensor.dropout`, `params`: {{`from`: 0.2, `to`: 0.5}},"
                   "  `inputs`: {{`in`: `on.out`}}}},",
                   level),
               .wires = fmt::format(
                   "`go`: {{`from`: `link.out`, `max_age`: 0.15, `fallback`: {}}},", fallback)}
        .run(7)["state"];
  };
  CHECK(states(1, "0") == List(7, 0));
  CHECK(states(0, "1") == List{0, 0, 0, 1, 1, 1, 1});
}

TEST_CASE("outputs fall back when the state changes, unless they keep") {
  const auto run = Rig{
      R"(
    `outputs`: [{`name`: `pump`, `initial`: 7}, {`name`: `laps`, `keep`: true},
      {`name`: `passed`}, {`name`: `result`, `event`: true}, {`name`: `in_b`, `value`: `state == 'B'`},
      {`name`: `twice`, `value`: `2 * in_b`}],
    `states`: [
      {`name`: `A`, `entry`: {`pump`: 1, `laps`: `laps + 1`}, `transitions`: [
        {`after`: 0.2, `to`: `B`, `set`: {`result`: `10 * laps`, `passed`: `time`}}]},
      {`name`: `B`, `entry`: {`passed`: `passed + pump`}, `transitions`: [{`after`: 0.2, `to`: `A`}]}])",
      {},
      {"pump", "laps", "passed", "result",
       "twice"}}.run(7);
  CHECK(run["pump"] == List{1, 1, 7, 7, 1, 1, 7});
  CHECK(run["laps"] == List{1, 1, 1, 1, 2, 2, 2});
  CHECK(run["passed"] == List{0, 0, 1.2, 1.2, 0, 0, 1.2});
  CHECK(run["result"] == List{10, 20});
  CHECK(run["twice"] == List{0, 0, 2, 2, 0, 0, 2});
}

TEST_CASE("the values of one object are all found before any is stored") {
  const auto run = Rig{
      R"(`outputs`: [{`name`: `a`, `initial`: 1}, {`name`: `b`, `initial`: 2}],
                          `states`: [{`name`: `A`, `during`: {`a`: `b`, `b`: `a`}}])",
      {},
      {"a", "b"}}.run(3);
  CHECK(run["a"] == List{2, 1, 2});
  CHECK(run["b"] == List{1, 2, 1});
}

TEST_CASE("a ramp starts from where it was, and ends exactly on its goal") {
  const auto run = Rig{
      R"(`outputs`: [{`name`: `x`, `unit`: `m`, `initial`: `35 cm`, `keep`: true}],
    `states`: [{`name`: `A`, `during`: {`x`: `toward(x, 0.1 m, 1 m/s*dt)`},
                `transitions`: [{`when`: `x == 10 cm`, `to`: `B`}]}, {`name`: `B`}])",
      {},
      {"x"}}.run(5);
  CHECK(run["x"] == List{0.35, 0.35 - 0.1, 0.35 - 0.1 - 0.1, 0.1, 0.1});
  CHECK(run["state"] == List{0, 0, 0, 0, 1});
  CHECK(run.trace("x").unit == "m");
}

TEST_CASE("an optional input reads 0 until it comes, and a required one is waited for") {
  Rig rig{.outputs = {"y"},
          .nodes =
              "`late`: {`type`: `sensor.dropout`, `params`: {`to`: 0.2}, `rate`: 5,"
              "  `inputs`: {`in`: `pair.out`}},"
              "`pair`: {`type`: `source.constant`, `params`: {`value`: [3, 4]}},",
          .wires = "`x`: `late.out`, `first`: `pair.out.0`,"};
  const auto params = [](bool optional) {
    return fmt::format(
        "`inputs`: [{{`name`: `x`, `length`: 2, `optional`: {}}}, {{`name`: `first`}}],"
        "`outputs`: [{{`name`: `y`, `value`: `1000*first + 100*present(x) + 10*fresh(x) + x[1]`}}],"
        "`states`: [{{`name`: `A`}}]",
        optional);
  };
  rig.params = params(true);
  CHECK(rig.run(5)["y"] == List{3000, 3000, 3114, 3104, 3114});
  rig.params = params(false);
  CHECK(rig.run(5)["y"] == List{3114, 3104, 3114});
}

TEST_CASE("hold stops a machine's clock, and reset and arming restart it") {
  const std::string params = two_states("`after`: 0.3");
  CHECK(Rig{params, {{"hold", {0, 0, 1, 1, 0}}}}.run(7)["state"] == List{0, 0, 0, 0, 0, 1, 1});
  CHECK(Rig{params, {{"reset", {0, 0, 0, 0, 1, 0}}}}.run(8)["state"] ==
        List{0, 0, 0, 1, 0, 0, 0, 1});
  const auto held = Rig{toggle(), {{"go", {0, 1}}, {"hold", {0, 1, 0}}}}.run(4);
  CHECK(held["state"] == List(4, 0));
  CHECK(held.counts.at("task.ignored_commands") == 1);

  Rig rig{.params = params,
          .nodes =
              "`off`: {`type`: `source.step`, `params`: {`at`: 0.1, `before`: 1, `after`: 0}},"
              "`on`: {`type`: `source.step`, `params`: {`at`: 0.3}},"
              "`switch`: {`type`: `safety.switch`,"
              "  `inputs`: {`disarm`: `off.out`, `arm`: `on.out`}},"};
  CHECK(rig.run(6)["state"] == List{0, 0, 0, 1, 0, 0});
  rig.params += ", `reset_on_arm`: false";
  CHECK(rig.run(6)["state"] == List{0, 0, 0, 1, 1, 1});
}

TEST_CASE("an expression that gives no number trips the graph, and changes nothing") {
  for (const char* condition :
       {"x / x < 2", "!(x / x > 2)", "x / x != 5 && true", "x / x ? 1 : 1", "min(1, x / x)",
        "max(1, x / x)", "clamp(1, 1, x)", "toward(1, 2, x - 1)", "sqrt(x - 1) || false"}) {
    INFO(std::string(condition));
    const auto run = Rig{
        "`inputs`: [{`name`: `x`}], " + two_states(fmt::format("`when`: `{}`", condition)),
        {{"x", {0}}}}.attempt(3);
    CHECK(run.status == 3);
    CHECK(run.says(R"(state "A", transition 1, "when" gave no number)"));
    CHECK(run["state"] == List{0, 0, 0});
  }
  const auto run = Rig{
      "`inputs`: [{`name`: `x`}], `outputs`: [{`name`: `y`}],"
      "`states`: [{`name`: `A`, `during`: {`y`: `1 / x`}}]",
      {{"x", {2, 0, 4}}},
      {"y"}}.attempt(3);
  CHECK(run.status == 3);
  CHECK(run["y"] == List{0.5, 0.5, 0.25});
  CHECK(run.counts.at("task.failed_steps") == 1);
}

/// A press that can be paused and is latched to end, written out by hand. It has every kind of
/// priority: a fault over commands, a command that only latches, and commands over a timeout.
struct Press {
  int state = 0;
  int steps = 0;
  int latch = 0;
  int ignored = 0;

  void step(bool fault, bool stop, bool next) {
    int to = -1;
    int taken = 0;
    ++steps;
    if (fault && state != 3) {
      to = 3;
    } else if (stop && state == 2) {
      to = 1;
      latch = taken = 1;
    } else if (state == 1 && (stop || latch != 0)) {
      to = 0;
      taken = stop ? 1 : 0;
    } else if (next && state != 2 && (state != 3 || !fault)) {
      to = (state + 1) % 4;
      taken = 1;
    } else if (state == 2 && steps >= 3) {
      to = 1;
    }
    ignored += (stop ? 1 : 0) + (next ? 1 : 0) - taken;
    if (to >= 0) {
      state = to;
      steps = 0;
      latch = to == 0 ? 0 : latch;
    }
  }
};

TEST_CASE("every mix of commands in every state does what the machine written by hand does") {
  Rig rig{R"(`inputs`: [{`name`: `fault`}], `commands`: [`stop`, `next`],
    `outputs`: [{`name`: `latch`, `keep`: true}],
    `transitions`: [{`when`: `fault`, `except`: [`FAULT`], `to`: `FAULT`},
      {`on`: `stop`, `from`: [`READY`, `PRESS`], `set`: {`latch`: 1}},
      {`on`: `stop`, `from`: [`PRESS`], `to`: `READY`}],
    `states`: [{`name`: `OFF`, `entry`: {`latch`: 0}, `transitions`: [{`on`: `next`, `to`: `READY`}]},
      {`name`: `READY`, `transitions`: [{`when`: `latch`, `to`: `OFF`}, {`on`: `next`, `to`: `PRESS`}]},
      {`name`: `PRESS`, `transitions`: [{`after`: 0.3, `to`: `READY`}]},
      {`name`: `FAULT`, `transitions`: [{`on`: `next`, `when`: `!fault`, `to`: `OFF`}]}])",
          {{"fault", {0}}, {"stop", {0}}, {"next", {0}}},
          {"latch"}};
  kg::Random random(1);
  const auto rises = [&](const char* name, double chance) {
    List& levels = rig.scripts[name];
    levels.push_back(random.uniform() < chance ? 1 : 0);
    return levels.back() > levels[levels.size() - 2];
  };
  Press press;
  List states{0};
  List latches{0};
  std::array<bool, 32> tried{};
  for (int i = 0; i < 10'000; ++i) {
    rises("fault", 0.1);
    const bool fault = rig.scripts["fault"].back() != 0;
    const bool stop = rises("stop", 0.2);
    const bool next = rises("next", 0.5);
    tried.at(8 * press.state + (fault ? 4 : 0) + (stop ? 2 : 0) + (next ? 1 : 0)) = true;
    press.step(fault, stop, next);
    states.push_back(press.state);
    latches.push_back(press.latch);
  }
  CHECK(std::count(tried.begin(), tried.end(), true) == 32);
  const auto run = rig.run(states.size());
  CHECK(run["state"] == states);
  CHECK(run["latch"] == latches);
  CHECK(run.counts.at("task.ignored_commands") == press.ignored);
}

TEST_CASE("the example warms in the time that its lag gives, or gives up") {
  const std::string example = kgtest::source_path("graphs/examples/state_machine.json");
  const auto run = kgtest::run_file(example);
  CHECK_MESSAGE(run.status == 0, run.messages);
  // Half of the final 10 K takes tau ln 2.
  const auto warming = std::count(run["state"].begin(), run["state"].end(), 1);
  CHECK(std::abs(static_cast<double>(warming) / 100 - 8 * std::log(2.0)) <= 0.01);
  const auto weak = kgtest::run_file(example, {.sets = {"power=8 W"}});
  CHECK(weak.status == 1);
  CHECK(weak["result"].back() == 2);
}

TEST_CASE("a machine replays from a snapshot in the middle of its timers") {
  const kgtest::Desk desk;
  REQUIRE(desk.run({"run", kgtest::source_path("graphs/examples/state_machine.json"), "--record",
                    "run.mcap", "--snapshot-every", "1s"})
              .status == 0);
  for (const char* from : {"0s", "10s", "28s"}) {
    const kgtest::Finished replay = desk.run({"replay", "run.mcap", "--from", from});
    CHECK_MESSAGE(replay.status == 0, replay.out, replay.err);
  }
}

}  // namespace
}  // namespace task_test
