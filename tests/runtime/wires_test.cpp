#include "tests/support/small_graph.hpp"

TEST_CASE("a wire picks fields and elements, with their units") {
  const Outcome outcome =
      run_for(2, R"("pose": {"type": "test.pose"},
      "p": {"type": "test.probe", "inputs": {"in": "pose.out.position.1", "other": "pose.out.mode"}})",
              R"("pose": "pose.out", "sum": "p.out", "y": "pose.out.position.1")");
  CHECK(outcome["pose.position.0"] == Numbers{0, 0.001});
  CHECK(outcome["pose.valid"] == Numbers{1, 1});
  CHECK(outcome["sum"] == Numbers{9, 9});
  CHECK(outcome.trace("y").unit == "m");
  CHECK(outcome.trace("pose.heading").unit == "rad");
}

TEST_CASE("a wire that does not fit is refused, naming both ends") {
  const auto refused = [](const char* type, const char* wire, const char* text) {
    check_refused(fmt::format(R"("pose": {{"type": "test.pose"}},
        "c": {{"type": "source.constant", "params": {{"value": ["1 s", "2 s"]}}}},
        "n": {{"type": "{}", "inputs": {{"in": {}}}}})",
                              type, wire),
                  text);
  };
  refused(
      "test.probe", R"("pose.out")",
      R"(input "in" of node "n" (test.probe) needs a number, but "pose.out" gives a test.Pose)");
  refused("test.probe", R"("c.out")", R"(needs a number, but "c.out" gives 2 numbers)");
  refused("test.body_length", R"("c.out")", R"(needs the unit m, but "c.out" is in s)");
  refused("test.body_length", R"("pose.out.position")",
          R"(needs the frame "body", but "pose.out.position" is in the frame "world")");
  refused("test.probe", R"("pose.out.haeding")", R"(did you mean "heading"?)");
  refused("test.probe", R"("c.out.2")", "its elements are 0 to 1");
  refused("test.probe", R"("c")", "names an output");
  refused("test.probe", R"(["c.out.0"])", "takes one wire, not a list");
  refused("test.probe", "5", "a source.constant node gives a fixed value");
  refused("test.probe", R"({"delay": true})", R"(needs "from")");
  refused("test.probe", R"({"from": "c.out.0", "initial": 1})", "has no effect");
  refused("test.probe", R"({"from": "c.out.0", "delay": true, "initial": "1 m"})", "must be in s");
  refused("test.probe", R"({"from": "c.out.0", "queue": 0})", "at least 1");
}

TEST_CASE("a loop needs a delayed wire, and a latency is none") {
  check_refused(R"("a": {"type": "test.probe", "inputs": {"in": "c.out"}},
                   "b": {"type": "test.probe", "inputs": {"in": "a.out"}},
                   "c": {"type": "test.probe", "inputs": {"in": "b.out"}})",
                "this loop has no delayed wire: a -> b -> c -> a");
  check_refused(R"("a": {"type": "test.probe", "latency": "1 ms", "inputs": {"in": "a.out"}})",
                "a latency does not break a loop: a -> a");
}

TEST_CASE("lengths and units find their way round a loop") {
  const Outcome outcome = run_for(3, R"(
      "a_half": {"type": "math.gain", "params": {"gain": 0.5},
                 "inputs": {"in": {"from": "b_sum.out", "delay": true}}},
      "b_sum": {"type": "math.add", "inputs": {"a": "a_half.out", "b": "c.out"}},
      "c": {"type": "source.constant", "params": {"value": ["4 m", "8 m"]}})",
                                  R"("x": "a_half.out")");
  CHECK(outcome["x.1"] == Numbers{0, 4, 6});
  CHECK(outcome.trace("x.0").unit == "m");
}

TEST_CASE("a loop whose length never settles is refused") {
  check_refused(R"("c": {"type": "test.time"}, "p": {"type": "math.pack",
                   "inputs": {"in": ["c.out", {"from": "p.out", "delay": true}]}})",
                R"(the length of "p.out" changes on every way round this loop)");
}

TEST_CASE("one error causes no others downstream") {
  const Outcome outcome = run_for(1, R"(
      "c": {"type": "source.constant", "params": {"value": [1, "x"]}},
      "g": {"type": "math.gain", "params": {"gain": [1, 2]}, "inputs": {"in": "c.out"}},
      "n": {"type": "test.body_length", "inputs": {"in": "g.out"}})",
                                  R"("x": "g.out.1")");
  check_says(outcome, 2, R"(not "x")");
  CHECK(outcome.messages.rfind("graph.json:") == 0);
}

TEST_CASE("a struct's initial value is written by field") {
  const Outcome outcome = run_for(2, R"("pose": {"type": "test.pose"},
      "r": {"type": "test.pose_relay", "inputs": {"in": {"from": "pose.out", "delay": true,
        "initial": {"position": ["1 cm", 3], "heading": 0, "mode": -2, "valid": false}}}})",
                                  R"("x": "r.out")");
  CHECK(outcome["x.position.0"] == Numbers{0.01, 0});
  CHECK(outcome["x.mode"] == Numbers{-2, 7});
}

TEST_CASE("a wire between hosts needs a delay of some duration") {
  const auto nodes = [](const char* delay) {
    return fmt::format(
        R"("a": {{"type": "test.time", "host": "ground"}}, "b": {{"type": "test.probe",
        "host": "robot", "inputs": {{"in": {{"from": "a.out", "delay": {}}}}}}})",
        delay);
  };
  check_refused(nodes("true"), R"(from "a" on host "ground" to "b" on host "robot")");
  CHECK(run_for(1, nodes("\"5 ms\"")).status == 0);
}
