#include "tests/support/small_graph.hpp"

namespace {

/// "x" is 0, -1, ..., -9 m, and "pair" is [x, -2 x].
Outcome run_check(std::string_view check, const char* source = "") {
  return run_for(10,
                 fmt::format(R"("t": {{"type": "test.time", "params": {{{}}}}},
      "unit": {{"type": "source.constant", "params": {{"value": "-1 um"}}}},
      "x": {{"type": "math.multiply", "inputs": {{"a": "t.out", "b": "unit.out"}}}},
      "pair": {{"type": "math.gain", "params": {{"gain": [1, -2]}}, "inputs": {{"in": "x.out"}}}},
      "step": {{"type": "source.step", "params": {{"at": "4 ms", "after": "2 m"}}}})",
                             source),
                 R"("x": "x.out", "pair": "pair.out")",
                 fmt::format(R"("checks": [{{"name": "c", {}}}])", check));
}

}  // namespace

TEST_CASE("each statistic has its textbook value") {
  for (const auto& [statistic, value] :
       std::vector<std::pair<const char*, double>>{{"mean", -3.5},
                                                   {"rms", std::sqrt(54 / 4.0)},
                                                   {"min", -5},
                                                   {"max", -2},
                                                   {"max_abs", 5},
                                                   {"final", -5},
                                                   {"count", 4}}) {
    const std::string name = statistic;
    INFO(name);
    const auto check = [&](double near) {
      return run_check(
          fmt::format(R"("signal": "x", "from": "2 ms", "to": "6 ms", "statistic": "{}",
                                      "near": {}, "within": 1e-9)",
                      name, near));
    };
    CHECK(check(value).checks.at(0).value == doctest::Approx(value));
    CHECK(check(value).status == 0);
    CHECK(check(value + 1e-6).status == 1);
  }
}

TEST_CASE("by default every sample of every element must pass, and the worst is reported") {
  CHECK(run_check(R"("signal": "pair", "min": -9.5, "max": 18.5)").status == 0);
  CHECK(run_check(R"("signal": "pair", "min": -9.5, "max": 17)").checks.at(0).value ==
        doctest::Approx(18));
  CHECK(run_check(R"("signal": "pair", "min": [-9.5, -1], "max": [0, 18.5])").status == 0);
  CHECK(run_check(R"("signal": "pair", "min": [-8, -1])").status == 1);
  CHECK(run_check(R"("signal": "pair.1", "min": -1)").status == 0);
  CHECK(run_check(R"("signal": "pair.out.0", "min": -1)").status == 1);
}

TEST_CASE("settling time counts from the window's start to the last entry into the band") {
  const auto settle = [](const char* rest) {
    return run_check(fmt::format(
        R"("signal": "step.out", "statistic": "settling_time", "within": "1 cm", {})", rest));
  };
  CHECK(settle(R"("near": 2, "from": "1 ms", "max": "3 ms")").checks.at(0).value == 0.003);
  CHECK(settle(R"("near": 2, "from": "1 ms", "max": "3 ms")").status == 0);
  CHECK(settle(R"("near": 2, "max": "3 ms")").status == 1);
  CHECK(settle(R"("near": 0, "max": 100)").status == 1);
}

TEST_CASE("a check that saw no sample, or a NaN, fails") {
  CHECK(run_check(R"("signal": "x", "from": "1 s", "max": 1)").status == 1);
  CHECK(run_check(R"("signal": "x", "from": "1 s", "statistic": "count", "max": 1)").status == 1);
  for (const char* statistic : {"every", "max", "final", "count"}) {
    CHECK(run_check(fmt::format(R"("signal": "x", "statistic": "{}", "max": 100)", statistic),
                    R"("nan_at": "3 ms")")
              .status == 1);
  }
}

TEST_CASE("a check that could not fail, or not pass, is refused") {
  check_says(run_check(R"("signal": "x")"), 2, R"(needs "min", "max", or "near" and "within")");
  check_says(run_check(R"("signal": "x", "near": 1)"), 2, "together");
  check_says(run_check(R"("signal": "x", "min": 2, "max": 1)"), 2, "no value could pass");
  check_says(run_check(R"("signal": "pair", "max": [null, null])"), 2, "bounds no part");
  check_says(run_check(R"("signal": "pairr", "max": 1)"), 2, R"(did you mean "pair"?)");
  check_says(run_check(R"("signal": "step.out", "max": "1 s")"), 2, "must be in m");
  check_says(run_check(R"("signal": "x", "max": 1, "from": 2, "to": 1)"), 2,
             "ends before it begins");
  check_says(run_check(R"("signal": "x", "max": 1, "statistic": "RMS")"), 2,
             R"(did you mean "rms"?)");
}
