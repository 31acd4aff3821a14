#include "tests/support/small_graph.hpp"

namespace {

struct MotorRun {
  Outcome outcome;
  std::string log;
};

/// The command is the time in ms. The motor's log is in ns.
MotorRun run_motor(const char* motor, const std::string& nodes = "",
                   const RunOptions& options = {.seconds = 0.003},
                   const char* guard = R"("limits": [0, 1e9], "max_age": "10 s", "safe": -7)") {
  const TempDir folder;
  const std::string graph = graph_of(fmt::format(R"("t": {{"type": "test.time"}},
      "ms": {{"type": "math.gain", "params": {{"gain": 1e-6}}, "inputs": {{"in": "t.out"}}}},
      "m": {{{}, "params": {{"port": "log"}}, "inputs": {{"in": {{"from": "ms.out", {}}}}}}}{})",
                                                 motor, guard, nodes));
  folder.write("log", "");
  Outcome outcome = run_file(folder.write("graph.json", graph), options);
  return {std::move(outcome), read_file(folder.path("log"))};
}

constexpr const char* model_motor = R"("type": "test.model_motor")";
constexpr const char* device_motor = R"("type": "test.motor")";

}  // namespace

TEST_CASE("a wire into an actuator needs a whole guard") {
  check_says(run_motor(model_motor, "", {}, R"("max_age": 1, "fallback": 0)").outcome, 2,
             R"(it lacks "limits", "safe")");
  check_says(
      run_motor(model_motor, "", {}, R"("max_age": 1, "limits": [0, "1 m"], "safe": 0)").outcome, 2,
      "must be in N");
  check_says(run_motor(R"("type": "test.motor", "latency": "1 ms")").outcome, 2,
             "cannot have a latency");
}

TEST_CASE("an actuator's last command is the safe one, however the run ends") {
  CHECK(run_motor(model_motor).log == "0 0\n1000000 1\n2000000 2\n3000000 -7\nclosed\n");

  const MotorRun thrown =
      run_motor(model_motor,
                R"(, "bad": {"type": "test.trouble", "params": {"deed": "throw", "at": "1 ms"}})");
  CHECK(thrown.outcome.status == 3);
  CHECK(thrown.log == "0 0\n1000000 -7\nclosed\n");

  const MotorRun broken = run_motor(model_motor, "", {0.003, {"m.breaks_at=1 ms"}});
  check_says(broken.outcome, 3, "the bus is down");
  CHECK(broken.log == "0 0\nframe -7\nclosed\n");
}

TEST_CASE("a trip reaches a slow actuator at once, not at its next step") {
  const MotorRun run =
      run_motor(R"("type": "test.model_motor", "rate": 1)", switch_at("trip", "2 ms"), {0.005});
  CHECK(run.log == "0 0\n2000000 -7\n5000000 -7\nclosed\n");
}

TEST_CASE("a device gets nothing, or idle, until it is armed") {
  const char* const slow_device = R"("type": "test.motor", "period": "1 s")";
  const MotorRun disarmed = run_motor(slow_device);
  check_says(disarmed.outcome, 0, "not armed");
  CHECK(disarmed.log == "closed\n");
  CHECK(run_motor(slow_device, "", {0.003},
                  R"("limits": [0, 1], "max_age": 9, "safe": -7, "idle": 4)")
            .log == "0 4\nclosed\n");
  CHECK(run_motor(slow_device, "", {.seconds = 0.003, .arm = true}).log ==
        "0 0\n3000000 -7\nclosed\n");
}

TEST_CASE("a device that cannot be opened stops the run before it begins") {
  check_says(run_motor(device_motor, "", {0.003, {"m.port=/"}}).outcome, 2,
             "cannot start: node \"m\"");
}

TEST_CASE("while the tick catches up a device gets no backlog, and too long a lag trips") {
  const std::string stall =
      R"(, "a": {"type": "test.trouble", "params": {"deed": "sleep", "at": "5 ms", "nap": "100 ms"}})";
  const MotorRun caught_up = run_motor(device_motor, stall, {.seconds = 0.3, .arm = true});
  CHECK(caught_up.outcome.status == 0);
  CHECK(caught_up.outcome.counts.at("m.outdated_commands") >= 80);
  CHECK(caught_up.log.find("\n6000000 6\n") == std::string::npos);
  CHECK(caught_up.log.ends_with("300000000 -7\nclosed\n"));

  const MotorRun lagged = run_motor(device_motor, stall, {.seconds = 0.02, .arm = true},
                                    R"("limits": [0, 1e9], "max_age": "50 ms", "safe": -7)");
  check_says(lagged.outcome, 3, "the tick lags the clock");
  CHECK(lagged.log.find(" 5\n") == std::string::npos);
}

TEST_CASE("a wire from a device with no max_age is warned of") {
  const auto run = [](const char* wire) {
    return run_for(1, fmt::format(R"("s": {{"type": "test.thermometer"}},
        "p": {{"type": "test.probe", "inputs": {{"in": {}}}}})",
                                  wire));
  };
  check_says(run(R"("s.out")"), 0, R"(warning: "s.out" comes from a device and has no "max_age")");
  CHECK(run(R"({"from": "s.out", "max_age": 1})").messages.empty());
}

TEST_CASE("no command is sent in an instant that has tripped") {
  const char* const sensor = R"(, "s": {"type": "test.time", "params": {"nan_at": "1 ms"}},
      "z": {"type": "test.probe", "inputs": {"in": {"from": "s.out", "safe": 0}}})";
  CHECK(run_motor(model_motor, sensor).log == "0 0\n1000000 -7\n2000000 -7\n3000000 -7\nclosed\n");
  const MotorRun stopped = run_motor(R"("type": "test.motor", "period": "1 s")",
                                     switch_at("trip", "0 s"), {.seconds = 0.003, .arm = true});
  CHECK(stopped.log == "0 -7\n3000000 -7\nclosed\n");
}

TEST_CASE("a standing trip refuses arming") {
  const MotorRun run =
      run_motor(R"("type": "test.motor", "period": "1 s")",
                R"(, "interlock": {"type": "test.trouble", "params": {"deed": "trip", "to": 1}})" +
                    switch_at("arm", "1 ms"));
  check_says(run.outcome, 3, "the cable slipped");
  CHECK(run.log == "1000000 -7\n3000000 -7\nclosed\n");
}

TEST_CASE("a lag trips a device's guard between its steps too, caught up or skipped") {
  const TempDir folder;
  for (const char* policy : {R"("overrun": "skip")", R"("overrun": "catch_up")"}) {
    const std::string graph = graph_of(R"("t": {"type": "test.time"},
      "m": {"type": "test.motor", "period": "1 s", "params": {"port": "log"},
            "inputs": {"in": {"from": "t.out", "limits": [0, 1], "max_age": "50 ms", "safe": 0}}},
      "a": {"type": "test.trouble", "params": {"deed": "sleep", "at": "1 ms", "to": "30 ms", "nap": "60 ms"}})",
                                       "", policy);
    check_says(run_file(folder.write("g.json", graph), {.seconds = 0.2, .arm = true}), 3,
               "the tick lags the clock");
  }
}

TEST_CASE("one input of an actuator cannot keep the safe value from another") {
  const auto run = [](const char* idle) {
    const TempDir folder;
    const std::string graph =
        graph_of(fmt::format(R"("t": {{"type": "test.time", "params": {{"to": "2 ms"}}}},
        "m": {{"type": "test.geared_motor", "rate": 1, "params": {{"port": "log"}}, "inputs": {{
          "in": {{"from": "t.out", "limits": [5, 5], "max_age": 1, "safe": -7{}}},
          "gear": {{"from": "t.out", "limits": [0, 1], "max_age": 1, "safe": "hold"}}}}}},
        "off": {{"type": "source.step", "params": {{"at": "2 ms", "before": 1, "after": 0}}}},
        "switch": {{"type": "safety.switch", "inputs": {{"disarm": "off.out"}}}}{})",
                             idle, switch_at("arm", "3 ms")));
    folder.write("log", "");
    return MotorRun{run_file(folder.write("g.json", graph), {0.005}),
                    read_file(folder.path("log"))};
  };
  CHECK(run("").log == "5000000 -7\nclosed\n");
  check_says(run(R"(, "idle": 0)").outcome, 2, R"(has an "idle" for "in" but none for "gear")");
}
