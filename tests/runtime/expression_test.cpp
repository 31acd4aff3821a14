#include "tests/support/small_graph.hpp"

namespace {

Outcome run_expression(std::string_view expression, std::vector<std::string> sets = {}) {
  return run_graph(
      graph_of(fmt::format(R"("c": {{"type": "source.constant", "params": {{"value": "{}"}}}})",
                           expression),
               R"("x": "c.out")",
               R"("params": {"a": 3, "double_a": "= 2 * $a", "list": [1, [20, 30]], "none": [],
                  "reach": "8 cm", "mode": {"default": "fast", "choices": ["fast", "slow"]},
                  "arm": {"links": 4}, "on": true,
                  "mass": {"default": 2, "unit": "kg", "above": 0, "max": 10}})"),
      {.seconds = 0.001, .sets = std::move(sets)});
}

}  // namespace

TEST_CASE("expressions compute what a calculator would") {
  for (const auto& [expression, value] : std::vector<std::pair<const char*, double>>{
           {"$a", 3},
           {"$double_a", 6},
           {"= 1 + 2 * 3 - 8 / 4", 5},
           {"= 10 - 4 - 3", 3},
           {"= -2^2", -4},
           {"= 2^3^2", 512},
           {"= 7 % 4", 3},
           {"= (1 + $a) * -2", -8},
           {"= $list[1][$a - 2]", 30},
           {"$list[0]", 1},
           {"= $arm.links + len($list)", 6},
           {"= $a >= 3 && !($a < 3 || false) ? 1 : 2", 1},
           {"= $mode == 'slow' ? 1 : $on ? 2 : 3", 2},
           {"= len($none) > 0 ? $none[0] : 9", 9},
           {"= $list == [1, [20, 30]] ? 1 : 0", 1},
           {"= 'a' + 'b' != 'ab' ? 1 : 0", 0},
           {"= max(1, $a, 2) + min([5, 4]) + abs(-1) + sqrt(16) + floor(1.5)", 13},
           {"= cos(180 deg)", -1}}) {
    const std::string text = expression;
    INFO(text);
    CHECK(run_expression(text)["x"] == Numbers{value});
  }
}

TEST_CASE("expressions carry units") {
  CHECK(run_expression("= 2 * $reach").trace("x").unit == "m");
  CHECK(run_expression("= $reach + 2 cm")["x"] == Numbers{0.1});
  CHECK(run_expression("= $mass * 9.81 m/s^2").trace("x").unit == "N");
  CHECK(run_expression("= sqrt($reach / 1 g)").trace("x").unit == "s");
  CHECK(run_expression("= $reach / 4 cm").trace("x").unit.empty());
  check_says(run_expression("= $reach + $mass"), 2, "the units m and kg do not agree");
}

TEST_CASE("a mistake in an expression is named") {
  for (const auto& [expression, cause] : std::vector<std::pair<const char*, const char*>>{
           {"$mas", R"(did you mean "mass"?)"},
           {"= a + 1", "a parameter is written $a"},
           {"= 1 +", "expected a value at the end"},
           {"= (1", R"x(expected ")" at the end)x"},
           {"= 1 / ($a - 3)", "divides by zero"},
           {"= 1e308 * 10", "not a finite number"},
           {"= $list[2]", "a list of 2 has no item 2"},
           {"= $a ? 1 : 2", "3 is not true or false"},
           {"= sqr(4)", R"(did you mean "sqrt"?)"},
           {"= $mode * 2", R"("fast" is not a number)"}}) {
    check_says(run_expression(expression), 2, cause);
  }
  check_refused(R"("a": {"type": "test.time"})", "depends on itself",
                R"("params": {"p": "$q", "q": "= $p + 1"})");
}

TEST_CASE("--set replaces a parameter, within its declaration") {
  CHECK(run_expression("$double_a", {"a=1", "a=5"})["x"] == Numbers{10});
  CHECK(run_expression("$mass", {"mass=0.5 kg"})["x"] == Numbers{0.5});
  CHECK(run_expression("$list[1]", {"list=[4, \"5 mm\"]"})["x"] == Numbers{0.005});
  CHECK(run_expression("$a", {"c.value=9"})["x"] == Numbers{9});
  check_says(run_expression("$a", {"mass=0"}), 2,
             "--set mass=0: parameter \"mass\" of the graph must be above 0 kg");
  check_says(run_expression("$a", {"mass=3 m"}), 2, "must be in kg");
  check_says(run_expression("$a", {"mode=slwo"}), 2, R"(did you mean "slow"?)");
  check_says(run_expression("$a", {"mss=1"}), 2, R"(did you mean "mass"?)");
  check_says(run_expression("$a", {"cc.value=1"}), 2, R"(the graph has no node "cc")");
  check_says(run_expression("$a", {"c.valeu=1"}), 2, R"(did you mean "value"?)");
  check_says(run_expression("$a", {"a"}), 2, "expected NAME=VALUE");
  check_says(run_expression("$a", {"list=[1,"}), 2, "not JSON");
}

TEST_CASE("text stays text") {
  const auto length_of = [](const char* label, std::vector<std::string> sets = {}) {
    const std::string node =
        fmt::format(R"("s": {{"type": "test.settings", "params": {{"label": "{}"}}}})", label);
    return run_graph(graph_of(node, R"("n": "s.out.2")"), {0.001, std::move(sets)})["n"].at(0);
  };
  CHECK(length_of("$$5 or $$6") == 8);
  CHECK(length_of("costs $5") == 8);
  CHECK(length_of("", {"s.label=$a"}) == 2);
  CHECK(length_of("", {"s.label==1+1"}) == 4);
  CHECK(length_of("", {"s.label=1.50"}) == 4);
}

TEST_CASE("a node exists only when its condition holds") {
  const std::string graph = graph_of(
      R"("a": {"type": "source.constant", "params": {"value": 1}, "when": "$first"},
         "b": {"type": "source.constant", "params": {"value": 2}, "when": "= !$first"})",
      R"("x": "= $first ? 'a.out' : 'b.out'", "y": {"from": "a.out", "when": "$first"})",
      R"("params": {"first": true})");
  CHECK(run_graph(graph, {0.001})["y"] == Numbers{1});
  const Outcome second = run_graph(graph, {0.001, {"first=false"}});
  CHECK(second["x"] == Numbers{2});
  CHECK(second.columns.count("y") == 0);
  check_refused(R"("a": {"type": "test.time", "when": false},
                   "b": {"type": "test.probe", "inputs": {"in": "a.out"}})",
                R"(node "a" does not exist, since its "when" is false)");
}
