// A state machine's expressions, and what it says of a description that is wrong.
#include <cmath>
#include <kinegraph/random.hpp>

#include "tests/nodes/task/machine_rig.hpp"

namespace task_test {
namespace {

/// Has the inputs x = 3 m and q = [5, 6], and the output y, which follows the expression.
Rig calculator(const std::string& expression, const std::string& definitions = "") {
  return {.params = fmt::format(
              "`inputs`: [{{`name`: `x`}}, {{`name`: `q`, `length`: 2}}], `define`: {{{}}},"
              "`outputs`: [{{`name`: `mode`, `choices`: [`slow`, `very fast`], `initial`: `very "
              "fast`}},"
              "  {{`name`: `y`, `value`: `{}`}}], `states`: [{{`name`: `A`}}]",
              definitions, expression),
          .outputs = {"y"},
          .nodes =
              "`x`: {`type`: `source.constant`, `params`: {`value`: `3 m`}},"
              "`q`: {`type`: `source.constant`, `params`: {`value`: [5, 6]}},",
          .wires = "`x`: `x.out`, `q`: `q.out`,"};
}

void expect_refusal(const Rig& rig, const std::string& cause) {
  const kgtest::Outcome outcome = rig.attempt(1);
  INFO(cause, "\n", outcome.messages.substr(0, 2000));
  CHECK(outcome.status == 2);
  CHECK(outcome.says("graph.json:"));
  CHECK(outcome.says(cause));
}

TEST_CASE("expressions give what arithmetic does") {
  const std::vector<std::pair<std::string, double>> cases{
      {"1 + 2 * 3 - 8 / 4 / 2", 6},
      {"-x - -1 + +2", 0},
      {"(1 + 2) * q[ 1 ]", 18},
      {"35 cm", 0.35},
      {"50 % * 1e3mm", 0.5},
      {"180 deg == pi", 1},
      {"x / 2 s > 1 m/s && x * x <= 9 m^2", 1},
      {"2 m/s^2*time + 1 m/s", 1},
      {"4 m/sqrt(4)", 2},
      {"1 / 2 s < 1 Hz", 1},
      {"1 || 0 && 0", 1},
      {"1 < 2 == 3 >= 3", 1},
      {"!q[0] + !!q[0]", 1},
      {"0 ? 1 : 0 ? 2 : 3", 3},
      {"false && 0 / 0 || (0 / 0 || true)", 1},
      {"true ? 4 : 0 / 0", 4},
      {"1 / 0 > 1e300", 1},
      {"abs(-2) + min(x, 1 m) + max(1, 7)", 10},
      {"clamp(9, 1, 2) + clamp(-9, 10, 20)", 12},
      {"toward(1, 5, 3) + toward(10, 9, 3)", 13},
      {"mode == 'very fast' && mode != 'slow' && state == 'A'", 1}};
  for (const auto& entry : cases) {
    INFO(entry.first);
    CHECK(calculator(entry.first).run(1)["y"] == List{entry.second});
  }
}

TEST_CASE("definitions bring in parameters, and read each other in any order") {
  const auto run = calculator("a",
                              "`a`: `b + speed * 1 s + (yes ? x : 0)`, `b`: `limit + more`,"
                              "`limit`: `$limit`, `more`: `= 2 * $limit`, `speed`: `$speed`,"
                              "`yes`: `$yes`")
                       .run(1);
  CHECK(run["y"] == List{12});
}

/// Random text with few brackets, so that much hangs on the order of the operators.
std::string random_sum(kg::Random& random, int depth);

std::string random_truth(kg::Random& random, int depth) {
  constexpr std::array<const char*, 6> comparisons{"<", "<=", ">", ">=", "==", "!="};
  std::string text = random_sum(random, depth);
  text += comparisons.at(random.below(6));
  text += random_sum(random, depth);
  if (random.below(2) == 0) {
    text += random.below(2) == 0 ? " && " : " || ";
    text += random_truth(random, 0);
  }
  return random.below(5) == 0 ? "!(" + text + ")" : text;
}

std::string random_sum(kg::Random& random, int depth) {
  std::string text;
  for (std::uint32_t terms = 1 + random.below(4); terms > 0; --terms) {
    text += random.below(4) == 0 ? "-" : "";
    if (const std::uint32_t kind = depth > 0 ? random.below(6) : 5; kind < 3) {
      text += kind == 0   ? "(" + random_truth(random, depth - 1) + " ? "
              : kind == 1 ? "min("
                          : "max(";
      text += random_sum(random, depth - 1) + (kind == 0 ? " : " : ", ");
      text += random_sum(random, depth - 1) + ")";
    } else {
      text += std::to_string(random.below(5));
    }
    text += random.below(4) == 0 ? " / 3" : "";
    text += terms > 1 ? std::array{" + ", " - ", " * "}.at(random.below(3)) : "";
  }
  return text;
}

TEST_CASE("random expressions give what the graph file's own evaluator does") {
  kg::Random random(2);
  std::vector<std::string> outputs;
  Rig rig;
  for (int i = 0; i < 300; ++i) {
    const std::string text = random_sum(random, 2);
    outputs.push_back(fmt::format(
        "{{`name`: `ours{0}`, `value`: `{1}`}}, {{`name`: `theirs{0}`, `value`: `= {1}`}}", i,
        text));
    rig.outputs.insert(rig.outputs.end(), {fmt::format("ours{}", i), fmt::format("theirs{}", i)});
  }
  rig.params =
      fmt::format("`outputs`: [{}], `states`: [{{`name`: `A`}}]", fmt::join(outputs, ",\n"));
  const auto run = rig.run(1);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    INFO(outputs[i]);
    CHECK(run[rig.outputs[2 * i]] == run[rig.outputs[2 * i + 1]]);
  }
}

TEST_CASE("a wrong expression is refused with its place and cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x > 1 N", R"(output "y", "value": in "x > 1 N": the units m and N do not agree)"},
      {"x + 1 m/s * 2", "the units m and m/s do not agree"},
      {"toward(x, 1 m, 1 m/s)", "do not agree"},
      {"toward(x, 1 s, 1 m)", "do not agree"},
      {"q[0] ? x : time", "do not agree"},
      {"tiem", R"(there is no input, output or definition "tiem"; did you mean "time"?)"},
      {"", "expected a value at the end"},
      {"(1 + 2", "expected \")\" at the end"},
      {"x = 1", "to compare, write =="},
      {"x and x", R"(expected an operator at "and x")"},
      {"1,5", R"(expected an operator at ",5")"},
      {"1 < x < 2", "comparisons do not chain"},
      {"2 meters", R"("meters" is not a unit)"},
      {"20 degC", "write K"},
      {"1e999", "expected a finite number"},
      {"x < $limit", R"(to read the parameter "$limit", give it a name under "define")"},
      {"q", "is an array"},
      {"q[2]", "from 0 to 1"},
      {"q[-1]", "from 0 to 1"},
      {"sin(1)", R"(there is no function "sin")"},
      {"min(1)", "min takes 2 arguments"},
      {"present(y)", "present takes the name of an input"},
      {"mode == 'slwo'", R"(there is no choice "slwo"; did you mean "slow"?)"},
      {"mode == slow", "write the choice as 'slow'"},
      {"mode == 'slow", R"(expected "'")"},
      {"mode == 1", "a choice goes only with the choices of the same output"},
      {"mode == state", "a choice goes only with"},
      {"mode + 1", "a choice is no number"},
      {"state", "a choice is no number"},
      {"'slow'", "is text"}};
  for (const auto& [expression, cause] : cases) {
    expect_refusal(calculator(expression), cause);
  }
  expect_refusal(calculator("a", "`a`: `b`, `b`: `1 + a`"), R"("a" is defined by itself)");
  expect_refusal(calculator("1", "`unread`: `nothing`"), R"(definition "unread": in "nothing")");
  expect_refusal(calculator("1", "`a`: [1]"), "expected a number, true or false");
  expect_refusal(calculator("2 N/m", "`m`: 1"), "could be the unit or the name");
}

TEST_CASE("a wrong description is refused with its place and cause") {
  const std::vector<std::pair<std::string, std::string>> in_a_state{
      {"`transitions`: [{`to`: `redy`}]",
       R"(state "READY", transition 1: there is no state "redy"; did you mean "READY"?)"},
      {"`transitions`: [{`on`: `x`, `to`: `READY`}]",
       R"(there is no command "x"; choose from "go")"},
      {"`transitions`: [{`for`: 1, `to`: `READY`}]", R"("for" needs a "when")"},
      {"`transitions`: [{`after`: 1}]", "it does nothing"},
      {"`transitions`: [{`after`: `1 m`, `to`: `READY`}]", "after"},
      {"`transitions`: [{`after`: -1, `to`: `READY`}]", "after"},
      {"`transitions`: [{`wen`: 1, `to`: `READY`}]", R"(did you mean "when"?)"},
      {"`entry`: {`lenght`: 1}", R"(entry: there is no output "lenght"; did you mean "length"?)"},
      {"`during`: {`length`: `2 s`}", R"("2 s" is in s, but the output is in m)"},
      {"`entry`: {`mode`: 1}", "this output takes one of its choices"},
      {"`entry`: {`mode`: `fsat`}", R"(there is no choice "fsat")"},
      {"`entry`: {`echo`: 1}", R"("echo" follows its "value")"},
      {"`entry`: [1]", "expected an object"}};
  for (const auto& [text, cause] : in_a_state) {
    expect_refusal({"`commands`: [`go`], `outputs`: [{`name`: `length`, `unit`: `m`},"
                    "{`name`: `mode`, `choices`: [`fast`]}, {`name`: `echo`, `value`: 1}],"
                    "`states`: [{`name`: `READY`, " +
                    text + "}]"},
                   cause);
  }
  const std::vector<std::pair<std::string, std::string>> beside_the_states{
      {"`commands`: [`a`], `outputs`: [{`name`: `a`}]", R"(the name "a" is declared twice)"},
      {"`commands`: [`reset`]", "is the state machine's own"},
      {"`commands`: [`close arm`]", R"("close arm" is no name)"},
      {"`inputs`: [{`name`: `a`}]", R"("a")"},
      {"`outputs`: [{`name`: `a`, `unit`: `cm`}]", R"(write "m" in place of "cm")"},
      {"`outputs`: [{`name`: `a`, `unit`: `metre`}]", "is not a unit"},
      {"`outputs`: [{`name`: `a`, `initial`: `time`}]", "must be known at load"},
      {"`outputs`: [{`name`: `a`, `initial`: `1 / 0`}]", "no finite number"},
      {"`outputs`: [{`name`: `a`, `choices`: [`b`, `b`]}]", "is declared twice"},
      {"`outputs`: [{`name`: `a`, `value`: 1, `event`: true}]", R"(is no "event")"},
      {"`transitions`: [{`from`: [`B`], `to`: `A`}]",
       R"(shared transition 1: there is no state "B")"},
      {"`transitions`: [{`from`: [], `except`: [], `to`: `A`}]", "but not both"}};
  for (const auto& [text, cause] : beside_the_states) {
    expect_refusal({"`states`: [{`name`: `A`}], " + text}, cause);
  }
  expect_refusal({"`states`: [{`name`: `A`}, {`name`: `A`}]"},
                 R"(the state "A" is declared twice)");
  expect_refusal({"`states`: []"}, "at least 1");
  expect_refusal({.params = "`states`: [{`name`: `A`}], `inputs`: [{`name`: `f`, `unit`: `N`}]",
                  .nodes = "`x`: {`type`: `source.constant`, `params`: {`value`: `3 m`}},",
                  .wires = "`f`: `x.out`,"},
                 R"("x.out")");
}

TEST_CASE("what can never happen is warned of") {
  const auto run = Rig{R"(`commands`: [`go`, `spare`], `states`: [
    {`name`: `A`, `transitions`: [{`after`: 2, `to`: `B`}, {`on`: `go`, `to`: `B`}, {`after`: 3, `to`: `A`}]},
    {`name`: `B`}, {`name`: `C`, `transitions`: [{`to`: `D`}]}, {`name`: `D`}],
    `transitions`: [{`from`: [`C`], `on`: `go`, `to`: `D`}])"}
                       .run(1);
  CHECK(run.says(R"(no transition takes the command "spare")"));
  CHECK(run.says("transition 3 is never taken, since transition 1 always comes first"));
  CHECK(run.says(R"(to the state "C")"));
  CHECK(run.says(R"(to the state "D")"));
  CHECK_FALSE(run.says(R"(to the state "B")"));
  CHECK_FALSE(run.says("transition 2 is never"));
}

TEST_CASE("a description past the limits is refused") {
  expect_refusal(calculator(std::string(100'000, '(')), "nested more than 100 deep");
  expect_refusal(calculator(std::string(100'000, '!') + "1"), "nested more than 100 deep");
  std::string sum = "1";
  std::string doubling = "`a0`: `x`";
  std::string states = "{`name`: `A`}";
  for (int i = 1; i <= 1000; ++i) {
    sum += "+1";
    doubling += i < 60 ? fmt::format(", `a{0}`: `a{1} + a{1}`", i, i - 1) : "";
    states += fmt::format(", {{`name`: `A{}`}}", i);
  }
  expect_refusal(calculator(sum), "200 in a chain");
  expect_refusal(calculator("1", doubling), "more than 10000 terms");
  expect_refusal({"`states`: [" + states + "]"}, "at most 1000 states");
}

}  // namespace
}  // namespace task_test
