#include <doctest/doctest.h>

#include <string>

#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace {

kgtest::Outcome run_example(const std::string& name, const kgtest::RunOptions& options = {}) {
  return kgtest::run_file(kgtest::source_path("graphs/examples/" + name + ".json"), options);
}

TEST_CASE("the examples of the general nodes pass their checks, whatever the seed") {
  for (const std::string name : {"pi_loop", "filters", "state_feedback", "sensor_dropout"}) {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
      const auto run = run_example(name, {.seed = seed});
      CHECK_MESSAGE(run.status == 0, name, ": ", run.messages);
      CHECK(!run.checks.empty());
    }
  }
}

TEST_CASE("each example fails its checks without the thing that it shows") {
  CHECK(run_example("pi_loop", {.sets = {"pid.ki=0"}}).status == 1);
  CHECK(run_example("filters", {.sets = {"notch.residual=1"}}).status == 1);
  CHECK(run_example("state_feedback", {.sets = {"gain=[0,0]"}}).status == 1);
  CHECK(run_example("sensor_dropout", {.sets = {"dies_at=10"}}).status == 1);
}

}  // namespace
