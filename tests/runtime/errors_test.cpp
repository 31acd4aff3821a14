#include <kinegraph/random.hpp>

#include "tests/support/small_graph.hpp"
#include "tests/support/trials.hpp"

TEST_CASE("all errors come at once, each with its place, cause and cure") {
  const Outcome outcome = run_graph(R"({
  "kinegraph": 1, "rate": 100, // a comment
  "durration": "1 s",
  "nodes": {
    "goal": { "type": "source.setp" },
    /* µ */ "pid": { "type": "control.pid", "params": { "kp": "fast" },
      "inputs": { "target": "goal.out", "mesured": "plant.out" } },
    "plant": { "type": "test.probe", "inputs": { "in": "gaol.out" }, "rate": 1, "rate": 2 }
  },
  "outputs": { "x": "plant.otu" }
})");
  CHECK(outcome.status == 2);
  CHECK(outcome.messages == R"(graph.json:3:3: unknown key "durration" in the graph
    3 |   "durration": "1 s",
      |   ^~~~~~~~~~~ did you mean "duration"?
graph.json:5:23: there is no node type "source.setp"
    5 |     "goal": { "type": "source.setp" },
      |                       ^~~~~~~~~~~~~ did you mean "source.step"?
graph.json:6:63: parameter "kp" of node "pid" (control.pid) must be a number, not "fast"
    6 |     /* µ */ "pid": { "type": "control.pid", "params": { "kp": "fast" },
      |                                                               ^~~~~~
graph.json:7:41: node "pid" (control.pid) has no input "mesured"
    7 |       "inputs": { "target": "goal.out", "mesured": "plant.out" } },
      |                                         ^~~~~~~~~ did you mean "measured"?
graph.json:8:56: there is no node "gaol"
    8 |     "plant": { "type": "test.probe", "inputs": { "in": "gaol.out" }, "rate": 1, "rate": 2 }
      |                                                        ^~~~~~~~~~ did you mean "goal"?
graph.json:8:81: the key "rate" is repeated
    8 |     "plant": { "type": "test.probe", "inputs": { "in": "gaol.out" }, "rate": 1, "rate": 2 }
      |                                                                                 ^~~~~~ remove or rename one of them
graph.json:10:21: node "plant" (test.probe) has no output "otu"
   10 |   "outputs": { "x": "plant.otu" }
      |                     ^~~~~~~~~~~ did you mean "out"?
)");
}

TEST_CASE("a slip in the JSON is pointed at") {
  for (const auto& [text, place, cure] : std::vector<std::array<const char*, 3>>{
           {"{\"a\": 1,\n}", ":1:8:", "a comma after the last item"},
           {"{\"a\": 1\n \"b\": 2}", ":2:2:", "is a comma missing before this?"},
           {"{\"a\": 8 cm}", ":1:9:", "double quotes"},
           {"{'a': 1}", ":1:2:", "use plain double quotes"},
           {"{\"a\": [1, 2", ":1:12:", "before every bracket is closed"},
           {"{\"a\": 1e999}", ":1:7:", "overflow"},
           {"{\"a\": NaN}", ":1:7:", "must be finite"},
           {"", ":1:1:", "the file is empty"},
           {"[1]", ":1:1:", "must be an object"},
           {"{\"nodes\": {}}", ":1:1:", "add \"kinegraph\": 1"},
           {"{\r\"kinegraph\": 2, \"new\": 0}", ":2:14:", "use a newer kinegraph"},
           {"{\r\n\"a\": \"\xb5m\"}", ":2:7:", "UTF-8"}}) {
    const Outcome outcome = run_graph(text);
    check_says(outcome, 2, place);
    check_says(outcome, 2, cure);
  }
}

TEST_CASE("a graph file loads as Windows saves it") {
  const std::string plain =
      "// comment\r\n" + graph_of(R"("a": {"type": "test.time"})", R"("x": "a.out")",
                                  R"("$schema": "s.json", "duration": "3 ms")");
  std::string little = "\xff\xfe";
  std::string big = "\xfe\xff";
  for (const char c : plain) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& bytes : {"\xef\xbb\xbf" + plain, little, big, little.substr(2)}) {
    CHECK(in_ms(run_graph(bytes)["x"]) == Numbers{0, 1, 2});
  }
}

TEST_CASE("what a node lacks or should not have is named") {
  check_refused(R"("a": {"type": "test.probe"})", R"(needs a wire into "in")");
  check_refused(R"("a": {"type": "test.patchbay"})", R"(needs the parameter "names")");
  check_refused(R"("a": {})", R"(needs "type" or "graph")");
  check_refused(R"("2a": {"type": "test.time"})", R"(a node cannot be named "2a")");
  check_refused(R"("inputs": {"type": "test.time"})", R"(cannot be named "inputs")");
  check_refused(R"("a": {"type": "test.time", "rate": 0})", "must be at least 1e-06");
  check_refused(R"("a": {"type": "test.time", "rate": 1, "period": 1})", "has both");
  check_refused(R"("a": {"type": "gain"})", R"(did you mean "math.gain"?)");
  check_refused("", "the graph has no nodes");
  check_says(run_graph(R"({"kinegraph": 1, "nodes": {"a": {"type": "test.time"}}})"), 2,
             "has no rate");
}

TEST_CASE("control characters in a file do not reach the terminal") {
  const Outcome outcome = run_for(1, R"("a": {"type": "\u001b[2Jx"})");
  check_says(outcome, 2, R"("\x1b[2Jx")");
  CHECK_FALSE(outcome.says("\x1b"));
}

TEST_CASE("a damaged graph either runs or is refused with a place") {
  const std::string whole = graph_of(
      R"("t": {"type": "test.time", "params": {"every": "= $n + 1"}, "period": "2 ms"},
         "pose": {"type": "test.pose"},
         "pack": {"type": "math.pack", "inputs": {"in": ["pose.out.position", "slow.out"]}},
         "slow": {"type": "test.probe", "trigger": ["in"], "latency": "3 ms", "inputs": {
           "in": {"from": "t.out", "queue": 2, "delay": "1 ms", "initial": 3},
           "other": {"from": "pack.out.1", "delay": true, "limits": [0, 1], "max_age": 1, "safe": 0}}})",
      R"("x": "pack.out")",
      R"("params": {"n": {"default": 1, "min": 0, "type": "integer"}}, "until": "slow.has_other",
         "checks": [{"signal": "x.0", "statistic": "rms", "max": 1, "to": 1}, {"trip": false}])");
  REQUIRE(run_graph(whole, {0.01}).status == 0);
  const std::vector<std::string> tokens{"null",
                                        "[]",
                                        "{}",
                                        "\"\"",
                                        "-1",
                                        "true",
                                        "1e9",
                                        "\"$n\"",
                                        "[[1], 2]",
                                        "\"t.out\"",
                                        "{\"from\": null}",
                                        "\"=\"",
                                        "0"};
  kg::Random random(7);
  for (int trial = 0; trial < kgtest::trials(1500); ++trial) {
    std::string text = whole;
    const std::size_t at = text.find(": ", random.below(text.size() - 20)) + 2;
    if (trial % 4 == 0) {
      text.erase(random.below(text.size()), 1 + random.below(3));
    } else if (at > 1 && text[at] != '{' && text[at] != '[') {
      const std::size_t end =
          text[at] == '"' ? text.find('"', at + 1) + 1 : text.find_first_of(",}", at);
      text.replace(at, end - at, tokens[random.below(tokens.size())]);
    }
    const Outcome outcome =
        run_graph(text, {.seconds = text.find("e\": 1e9") != std::string::npos ? 1e-6 : 0.005});
    INFO(text, "\n", outcome.messages);
    REQUIRE((outcome.status != 2 || outcome.messages.starts_with("graph.json:")));
  }
}
