// State feedback and the state-space block.
#include <cmath>
#include <string>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::Circuit;
using kgtest::List;
using kgtest::worst_error;

Circuit driven(const std::string& params, const char* input = "1", double rate = 1000) {
  return Circuit(rate)
      .constant("u", input)
      .add("y", "control.state_space", params, "'in': 'u.out'");
}

TEST_CASE("state feedback is the gain times the error, plus the feedforward, within limits") {
  const auto feedback = [](const char* target, const char* params) {
    return Circuit()
        .constant("r", target)
        .constant("x", "[1, 2, 3]")
        .constant("f", "[100, 0]")
        .add("y", "control.state_feedback", params,
             "'target': 'r.out', 'measured': 'x.out', 'feedforward': 'f.out'");
  };
  const char* gain = "'gain': [[1, 0, 2], [0, -1, 10]], 'min': [0, -20]";
  CHECK(kgtest::elements(feedback("[2, 4, 6]", gain).run(0.001), "y") == List{107, 28});
  CHECK(kgtest::elements(feedback("0", gain).run(0.001), "y") == List{93, -20});
  feedback("[1, 2]", gain).refused({"r.out"});
  feedback("0", "'gain': [[1, 2], [3, 4]]").refused({"x.out"});
}

TEST_CASE("a continuous system's step response is exact, even at a slow rate") {
  // x'' + 2 x' + 101 x = 101 u has its poles at -1 +- 10i.
  const auto run = driven("'A': [[0, 1], [-101, -2]], 'B': [0, 101], 'C': [1, 0], 'D': 0.5", "1", 4)
                       .output("x", "y.state")
                       .run(5);
  CHECK(worst_error(run.trace("y"), [](double t) {
          return 1.5 - std::exp(-t) * (std::cos(10 * t) + std::sin(10 * t) / 10);
        }) < 1e-13);
  CHECK(worst_error(run.trace("x.1"),
                    [](double t) { return 10.1 * std::exp(-t) * std::sin(10 * t); }) < 1e-12);
}

TEST_CASE("a system with two inputs and a singular A starts from its initial state") {
  const auto run =
      driven("'A': [[0, 1], [0, 0]], 'B': [[1, 0], [0, 1]], 'initial': [5, -1]", "[3, 2]").run(1);
  CHECK(worst_error(run.trace("y.0"), [](double t) { return 5 + 2 * t + t * t; }) < 1e-12);
}

TEST_CASE("a discrete system steps by its matrices, at a rate or when triggered") {
  const char* fibonacci = "'domain': 'discrete', 'A': [[0, 1], [1, 1]], 'B': [0, 1], 'C': [0, 1]";
  const auto run =
      driven(fibonacci)
          .add("z", "control.state_space", fibonacci, "'in': 'u.out'", "'trigger': 'in'")
          .run(0.007);
  CHECK(run["y"] == List{0, 1, 2, 4, 7, 12, 20});
  CHECK(run["z"] == run["y"]);
}

TEST_CASE("with delayed_input, a delayed wire adds no lag to a plant") {
  const char* plant = "'A': [[0, 1], [-4, -1]], 'B': [0, 1], 'C': [1, 0]";
  const auto run =
      Circuit()
          .add("u", "source.noise")
          .add("direct", "control.state_space", plant, "'in': 'u.out'")
          .add("behind", "control.state_space", std::string(plant) + ", 'delayed_input': true",
               "'in': {'from': 'u.out', 'delay': true}")
          .run(0.1);
  CHECK(run["behind"] == run["direct"]);
  CHECK(run["direct"].at(1) != 0);
}

TEST_CASE("a system whose matrices do not fit together is refused") {
  driven("'A': [1, 2], 'B': 1").refused({"this matrix is 1 by 2, not 1 by 1: A is square"});
  const std::string a = "'A': [[0, 1], [0, 0]], ";
  driven(a + "'B': [1, 2, 3]").refused({"B has a row for each row of A"});
  driven(a + "'B': [0, 1], 'C': [1, 0, 0]").refused({"C has a column for each row of A"});
  driven(a + "'B': [0, 1], 'D': 1").refused({"1 by 1, not 2 by 1"});
  driven(a + "'B': [0, 1], 'initial': [1, 2, 3]").refused({"3 numbers"});
  driven(a + "'B': [0, 1]", "[1, 2]").refused({"u.out"});
  driven("'A': [], 'B': []").refused({"graph.json:3:"});
  driven(fmt::format("'A': 1, 'B': [{}]", fmt::join(List(201, 1), ","))).refused({"at most 200"});
}

TEST_CASE("a continuous system that cannot be sampled is refused") {
  driven("'A': 1e7, 'B': 1").refused({"too fast or too unstable to sample at this rate"});
  driven("'A': -1e300, 'B': 1").refused({"too fast or too unstable"});
  Circuit()
      .constant("u", "1")
      .add("y", "control.state_space", "'A': -1, 'B': 1", "'in': 'u.out'", "'trigger': 'in'")
      .refused({"needs evenly spaced steps"});
}

}  // namespace
