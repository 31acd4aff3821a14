#include "tests/runtime/small_graph.hpp"

namespace {

/// A test.time with these parameters, through a wire with these options, into a test.probe.
Outcome run_guarded(const char* source, const char* wire, const char* nodes = "",
                    const char* more = "", const char* timing = R"("rate": 1000)") {
  return run_for(
      10,
      fmt::format(R"("t": {{"type": "test.time", "params": {{{}}}}},
      "status": {{"type": "safety.status"}},
      "p": {{"type": "test.probe", {}, "inputs": {{"in": {{"from": "t.out", {}}}}}}}{})",
                  source, timing, wire, nodes),
      R"("x": "p.out", "armings": "p.armings", "tripped": "status.tripped", "armed": "status.armed")",
      more);
}

/// Nodes that drive one input of a safety.switch true at a time.
std::string switch_at(const char* input, const char* time) {
  return fmt::format(R"(, "{0}_step": {{"type": "source.step", "params": {{"at": "{1}"}}}},
      "{0}_switch": {{"type": "safety.switch", "inputs": {{"{0}": "{0}_step.out"}}}})",
                     input, time);
}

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

TEST_CASE("limits clamp, and are counted") {
  const Outcome outcome = run_guarded("", R"("limits": [2e6, 7e6])");
  CHECK(outcome.status == 0);
  CHECK(in_ms(outcome["x"]) == Numbers{2, 2, 2, 3, 4, 5, 6, 7, 7, 7});
  CHECK(outcome.counts.at("p.in.clamped") == 4);
}

TEST_CASE("a stale wire trips, gives its safe value, and fails the run") {
  const Outcome outcome = run_guarded(R"("to": "3 ms")", R"("max_age": "2 ms", "safe": -1e6)");
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, 2, 2, 2, -1, -1, -1, -1, -1});
  CHECK(outcome["tripped"] == Numbers{0, 0, 0, 0, 0, 0, 1, 1, 1, 1});
  check_says(
      outcome, 3,
      R"(trip: the wire into "in" of node "p" (test.probe) at t = 0.005 s: its newest sample is older)");
}

TEST_CASE("a value that is not finite never passes, and the trip outlasts it") {
  const char* const source = R"("nan_at": "3 ms")";
  CHECK(in_ms(run_guarded(source, R"("safe": 0)")["x"]) == Numbers{0, 1, 2, 0, 0, 0, 0, 0, 0, 0});
  CHECK(in_ms(run_guarded(source, R"("safe": "hold")")["x"]) ==
        Numbers{0, 1, 2, 2, 2, 2, 2, 2, 2, 2});
  const Outcome without_safe = run_guarded(source, R"("limits": [0, 1e9])");
  CHECK(in_ms(without_safe["x"]) == Numbers{0, 1, 2, 4, 5, 6, 7, 8, 9});
  check_says(without_safe, 3, "its value is not finite");
}

TEST_CASE("a fallback stands in while the wire is stale, and trips nothing") {
  const Outcome outcome = run_guarded(R"("every": 4)", R"("max_age": "1 ms", "fallback": -1e6)");
  CHECK(outcome.status == 0);
  CHECK(in_ms(outcome["x"]) == Numbers{0, 0, -1, -1, 4, 4, -1, -1, 8, 8});
  CHECK(outcome.counts.at("p.in.stale") == 2);
}

TEST_CASE("age counts only when the reader steps") {
  CHECK(run_guarded(R"("every": 5)", R"("max_age": "1 ms", "safe": 0)", "", "", R"("rate": 200)")
            .status == 0);
}

TEST_CASE("a triggered reader is given the safe value the moment its wire goes stale") {
  const Outcome outcome = run_guarded(R"("to": "2 ms")", R"("max_age": "2.5 ms", "safe": -1e6)", "",
                                      "", R"("trigger": "in")");
  CHECK(outcome.trace("x").published == Times{0, ms, 3'500'001});
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, -1});
}

TEST_CASE("before the first sample a guard gives its idle value, or nothing") {
  CHECK(in_ms(run_guarded(R"("from": "8 ms")", R"("max_age": "1 ms", "safe": 1)")["x"]) ==
        Numbers{8, 9});
  CHECK(run_guarded(R"("from": "8 ms")", R"("max_age": "1 ms", "safe": 1, "idle": 5)")["x"] ==
        Numbers{5, 5, 5, 5, 5, 5, 5, 5, 8e6, 9e6});
}

TEST_CASE("a trip anywhere makes every guard safe until re-arming, which restarts controllers") {
  const std::string nodes =
      R"(, "monitor": {"type": "test.trouble", "params": {"deed": "trip", "at": "2 ms"}})" +
      switch_at("arm", "6 ms");
  const Outcome outcome = run_guarded("", R"("max_age": "1 ms", "safe": -1e6)", nodes.c_str());
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, 2, -1, -1, -1, -1, 7, 8, 9});
  CHECK(outcome["armings"] == Numbers{1, 1, 1, 1, 1, 1, 1, 2, 2, 2});
  check_says(outcome, 0,
             R"(trip: node "monitor" (test.trouble) at t = 0.002 s: the cable slipped)");
}

TEST_CASE("a switch that is left on does not re-arm, and a dead wire trips again") {
  const char* const wire = R"("max_age": "1 ms", "safe": 0)";
  CHECK(run_guarded(R"("nan_at": "3 ms")", wire, switch_at("arm", "0 s").c_str()).status == 3);
  const Outcome dead = run_guarded(R"("to": "1 ms")", wire, switch_at("arm", "6 ms").c_str());
  CHECK(dead["armed"] == Numbers{1, 1, 1, 0, 0, 0, 0, 1, 0, 0});
  CHECK(dead["x"] == Numbers(10, 0));
}

TEST_CASE("a deliberate disarm gives idle, but does not lift a trip's safe value") {
  const std::string nodes = switch_at("disarm", "7 ms");
  const char* const wire = R"("safe": -1e6, "idle": -2e6)";
  const Outcome outcome = run_guarded("", wire, nodes.c_str());
  CHECK(outcome.status == 0);
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, 2, 3, 4, 5, 6, 7, -2, -2});
  CHECK(in_ms(run_guarded(R"("nan_at": "3 ms")", wire, nodes.c_str())["x"]).back() == -1);
  CHECK(run_guarded("", R"("limits": [0, 1e9])", nodes.c_str())["x"].back() == 9e6);
}

TEST_CASE("a check can expect a trip, in a window") {
  const auto status = [](const char* source, const char* check) {
    return run_guarded(source, R"("safe": 0)", "", fmt::format(R"("checks": [{}])", check).c_str())
        .status;
  };
  CHECK(status(R"("nan_at": "3 ms")", R"({"trip": true, "from": "3 ms", "to": "4 ms"})") == 0);
  CHECK(status(R"("nan_at": "5 ms")", R"({"trip": true, "to": "4 ms"})") == 3);
  CHECK(status("", R"({"trip": true})") == 1);
  CHECK(status("", R"({"trip": false})") == 0);
}

TEST_CASE("a struct is guarded field by field") {
  const Outcome outcome =
      run_for(1, R"("pose": {"type": "test.pose"}, "r": {"type": "test.pose_relay",
      "inputs": {"in": {"from": "pose.out", "limits": [{"position": [1, null]}, {"heading": "0.25 rad", "mode": 3.5}]}}})",
              R"("x": "r.out")");
  CHECK(outcome["x.position.0"] == Numbers{1});
  CHECK(outcome["x.position.1"] == Numbers{2});
  CHECK(outcome["x.heading"] == Numbers{0.25});
  CHECK(outcome["x.mode"] == Numbers{3});
}

TEST_CASE("a guard that makes no sense is refused") {
  check_says(run_guarded("", R"("limits": [5, -5])"), 2, "no value lies within");
  check_says(run_guarded("", R"("limits": 5)"), 2, "[low, high]");
  check_says(run_guarded("", R"("safe": [1, 2])"), 2, "must be a number like its signal");
  check_says(run_guarded("", R"("safe": 0, "fallback": 0)"), 2, "not both");
  check_says(run_guarded("", R"("delay": "5 ms", "max_age": "4 ms")"), 2, "every sample is stale");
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
