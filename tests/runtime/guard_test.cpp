#include <algorithm>
#include <kinegraph/random.hpp>

#include "tests/support/small_graph.hpp"
#include "tests/support/trials.hpp"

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
  CHECK(dead["armed"] == Numbers{1, 1, 1, 0, 0, 0, 0, 1, 1, 0});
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
}

TEST_CASE(
    "a wire that is never fed keeps its initial value and is counted, unless a device feeds it") {
  const char* const wire = R"("delay": true, "initial": 9, "max_age": "2 ms", "safe": 0)";
  const Outcome waiting = run_guarded(R"("from": "1 s")", wire);
  CHECK(waiting["x"] == Numbers(10, 9));
  CHECK(waiting.counts.at("p.in.never_fed") == 1);
  const Outcome dead =
      run_for(5,
              fmt::format(R"("s": {{"type": "test.thermometer", "params": {{"dead": true}}}},
      "p": {{"type": "test.probe", "inputs": {{"in": {{"from": "s.out", {}}}}}}})",
                          wire),
              R"("x": "p.out")");
  CHECK(dead["x"] == Numbers{9, 9, 9, 0, 0});
  check_says(dead, 3, "its device has given no sample");
}

TEST_CASE("a stale sample does not pass through a queue") {
  const Outcome outcome =
      run_for(6, R"("t": {"type": "test.time"}, "p": {"type": "test.probe", "rate": 200,
      "inputs": {"in": {"from": "t.out", "queue": 9, "max_age": "1 ms"}}})",
              R"("q": "p.queued")");
  CHECK(in_ms(outcome["q.1"]) == Numbers{0, 4});
  CHECK(outcome.counts.at("p.in.expired") == 3);
}

TEST_CASE("an unrelated node changes neither a guard's samples nor the time of its trip") {
  const std::string monitor =
      R"(, "monitor": {"type": "test.trouble", "params": {"deed": "trip", "at": "2 ms"}})";
  const std::string unrelated = R"(, "other": {"type": "test.time", "rate": 1300})";
  struct Case {
    const char* wire;
    const char* timing;
    std::string nodes;
  };
  for (const Case& one :
       std::vector<Case>{{R"("safe": -1)", R"("trigger": "in")", monitor},
                         {R"("safe": "hold", "delay": true)", R"("rate": 250)", ""}}) {
    const char* const source = R"("nan_at": "5 ms")";
    const Outcome alone = run_guarded(source, one.wire, one.nodes.c_str(), "", one.timing);
    const Outcome crowded =
        run_guarded(source, one.wire, (one.nodes + unrelated).c_str(), "", one.timing);
    CHECK(alone.status == 3);
    CHECK(crowded.hash == alone.hash);
    CHECK(crowded.messages == alone.messages);
  }
}

TEST_CASE("after arming, a command from before it is neither passed nor found stale") {
  const std::string nodes =
      R"(, "monitor": {"type": "test.trouble", "params": {"deed": "trip", "at": "1 ms"}})" +
      switch_at("arm", "5 ms");
  const char* const wire = R"("delay": "2 ms", "max_age": "3 ms", "safe": -1e6)";
  CHECK(in_ms(run_guarded("", wire, nodes.c_str())["x"]) ==
        Numbers{0, 0, -1, -1, -1, -1, -1, -1, 6, 7});
  const Outcome silent = run_guarded(R"("every": 6)", wire, nodes.c_str());
  CHECK(silent.status == 0);
  CHECK(in_ms(silent["x"]).back() == 6);
}

TEST_CASE("results that slow work began before an arming are dropped") {
  const Outcome outcome = run_for(9,
                                  R"("t": {"type": "test.time"},
      "slow": {"type": "test.probe", "latency": "2 ms", "inputs": {"in": "t.out"}},
      "monitor": {"type": "test.trouble", "params": {"deed": "trip"}})" +
                                      switch_at("arm", "4 ms"),
                                  R"("x": "slow.out")");
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, 2, 5, 6});
}

TEST_CASE("a link that comes back does not re-arm, and NaN on a stop input stops") {
  // The switch is on throughout, but silent from 3 ms to 6 ms.
  const Outcome outcome =
      run_for(10, R"("on": {"type": "source.constant", "params": {"value": 1}, "period": "6 ms"},
      "switch": {"type": "safety.switch", "inputs": {"arm": {"from": "on.out", "max_age": "2 ms", "fallback": 0}}},
      "monitor": {"type": "test.trouble", "params": {"deed": "trip", "at": "3 ms"}})");
  CHECK(outcome.status == 3);
  check_says(run_for(2, R"("t": {"type": "test.time", "params": {"nan_at": 0, "every": 9}},
      "switch": {"type": "safety.switch", "inputs": {"trip": "t.out"}})"),
             3, "its trip input is true");
}

TEST_CASE("frequent re-arming overflows no buffer") {
  const Outcome outcome = run_for(300, R"("t": {"type": "test.time", "rate": 1},
      "wave": {"type": "source.sine", "params": {"frequency": 250}},
      "up": {"type": "math.compare", "params": {"threshold": 0.5}, "inputs": {"in": "wave.out"}},
      "down": {"type": "math.compare", "params": {"relation": "<", "threshold": -0.5}, "inputs": {"in": "wave.out"}},
      "switch": {"type": "safety.switch", "inputs": {"arm": "up.out", "trip": "down.out"}},
      "p": {"type": "test.probe", "trigger": "in", "latency": "40 ms", "inputs": {"in": {"from": "t.out", "safe": 0}}},
      "q": {"type": "test.probe", "inputs": {"in": {"from": "p.out", "delay": "40 ms"}}})");
  check_says(outcome, 3, "armed at t = 0.005 s");
  CHECK(outcome.counts.empty());
}

TEST_CASE("a sample's age includes its delay") {
  const Outcome outcome = run_guarded("", R"("delay": "5 ms", "max_age": "4 ms", "safe": -1e6)");
  check_says(outcome, 3, "every sample is stale after this wire's delay");
  CHECK(in_ms(outcome["x"]) == Numbers{0, 0, 0, 0, 0, -1, -1, -1, -1, -1});
}

TEST_CASE(
    "a wound-up command does not come through a faster node, and a slow controller can be "
    "re-armed") {
  const auto run = [](const char* timing) {
    return run_for(30,
                   fmt::format(R"("one": {{"type": "source.constant", "params": {{"value": 1}}}},
        "zero": {{"type": "source.constant", "params": {{"value": 0}}}},
        "pid": {{"type": "control.pid", {}, "params": {{"ki": 1000}}, "inputs": {{"target": "one.out", "measured": "zero.out"}}}},
        "relay": {{"type": "test.twice", "inputs": {{"in": "pid.out"}}}},
        "p": {{"type": "test.probe", "inputs": {{"in": {{"from": "relay.out", "max_age": "1 ms", "safe": -1}}}}}},
        "monitor": {{"type": "test.trouble", "params": {{"deed": "trip"}}}}{})",
                               timing, switch_at("arm", "12 ms")),
                   R"("x": "p.out")");
  };
  for (const auto& [timing, fresh_at] :
       {std::pair{R"("rate": 100)", 20}, {R"("latency": "5 ms")", 18}}) {
    const Outcome outcome = run(timing);
    const Numbers& x = outcome["x"];
    CHECK(outcome.status == 0);
    CHECK(std::all_of(x.begin() + 1, x.end() - (30 - fresh_at),
                      [](double value) { return value == -1; }));
    CHECK(*(x.end() - (30 - fresh_at)) == 0);
  }
}

TEST_CASE("a queue keeps good samples from before a sensor's flaw") {
  const Outcome outcome = run_for(
      5, R"("t": {"type": "test.time", "params": {"nan_at": "2 ms"}}, "p": {"type": "test.probe",
      "rate": 250, "inputs": {"in": {"from": "t.out", "queue": 9, "max_age": 1}}})",
      R"("q": "p.queued")");
  CHECK(outcome["q.0"] == Numbers{1, 3});
}

TEST_CASE("whatever the guard, an unrelated node changes no sample and no trip") {
  kg::Random random(11);
  const auto pick = [&](std::initializer_list<const char*> options) {
    return std::string(options.begin()[random.below(options.size())]);
  };
  for (int trial = 0; trial < kgtest::trials(600); ++trial) {
    const std::string delay = pick({"false", "true", "\"1 ms\"", "\"2.5 ms\""});
    const std::string nodes = fmt::format(
        R"("t": {{"type": "test.time", "period": "{} ms", "params": {{"nan_at": "{} ms", "to": "{} ms"}}}},
           "beat": {{"type": "test.time", "period": "3 ms"}},
           "p": {{"type": "test.probe", {}, "inputs": {{"other": "beat.out", "in": {{"from": "t.out", "delay": {},
                 "queue": {}, "max_age": {}, {}}}}}}},
           "monitor": {{"type": "test.trouble", "period": "2 ms", "params": {{"deed": "trip", "at": "{} ms"}}}},
           "wave": {{"type": "source.step", "period": "2 ms", "params": {{"at": "{} ms"}}}},
           "switch": {{"type": "safety.switch", "period": "2 ms", "inputs": {{"arm": "wave.out"}}}})",
        1 + random.below(4), random.below(30), 10 + random.below(60),
        pick({R"("period": "2 ms")", R"("period": "5 ms")", R"("trigger": "other")",
              delay == "true" ? R"("period": "1 ms")" : R"("trigger": "in")"}),
        delay, pick({"null", "8"}), pick({"null", "0.003", "0.007"}),
        pick({R"("safe": -1)", R"("safe": "hold")", R"("fallback": -2)", R"("limits": [0, 1e7])"}),
        random.below(60), random.below(40));
    const char* const outputs = R"("x": "p.out", "fresh": "p.fresh", "queued": "p.queued")";
    const Outcome alone = run_for(40, nodes, outputs);
    const Outcome crowded =
        run_for(40, nodes + R"(, "other": {"type": "test.time", "rate": 3700})", outputs);
    INFO(nodes, "\n", alone.messages, crowded.messages);
    REQUIRE(alone.status != 2);
    REQUIRE(crowded.messages == alone.messages);
    REQUIRE(crowded.hash == alone.hash);
  }
}
