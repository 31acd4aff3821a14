// The snake arm's hardware graph against its rig.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/columns.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace {

struct Rehearsal {
  explicit Rehearsal(kgtest::Words flags) {
    flags.insert(flags.begin(), {"rehearse", kgtest::source_path("graphs/snake"),
                                 "--record=run.mcap", "--csv=run.csv", "--rig-csv=rig.csv"});
    finished = desk.run(flags);
    REQUIRE_MESSAGE(finished.status != 2, finished.err);
    truth = kgtest::columns_of(desk.read("rig.csv"));
    const kgtest::Finished replay = desk.run({"replay", "run.mcap"});
    CHECK_MESSAGE(replay.status == 0, replay.out, replay.err);
  }

  /// By the script's clock.
  std::span<const double> between(const std::string& column, double from, double to) const {
    const std::vector<double>& clock = truth.at("clock");
    const auto row = [&](double time) {
      return std::ranges::lower_bound(clock, time) - clock.begin();
    };
    REQUIRE(row(from) < row(to));
    return std::span(truth.at(column)).subspan(row(from), row(to) - row(from));
  }
  double travel(const std::string& column, double from, double to) const {
    const auto [least, most] = std::ranges::minmax(between(column, from, to));
    return most - least;
  }

  kgtest::Desk desk;
  kgtest::Finished finished;
  kgtest::Columns truth;
};

TEST_CASE("the snake's graphs load with no warning") {
  for (const std::string name : {"hardware", "rig"}) {
    const kgtest::Finished check =
        kgtest::Desk().run({"check", kgtest::source_path("graphs/snake/" + name + ".json")});
    CHECK(check.status == 0);
    CHECK_MESSAGE(check.err.empty(), check.err);
  }
}

TEST_CASE("a short rehearsal of the snake reads its calibrated drives, and replays") {
  std::string zeros = "cable_zero=[";
  for (int cable = 0; cable < 23; ++cable) {
    zeros += std::to_string(0.2 * cable - 2) + ',';
  }
  zeros += "1]";
  const Rehearsal run({"--for=0.5s", "--hang-after=20s", "--no-lock", "--set=max_age=20s",
                       "--set=" + zeros, "--rig-set=" + zeros, "--rig-set=arm_at=0.15"});
  const kgtest::Columns seen = kgtest::columns_of(run.desk.read("run.csv"));
  const std::vector<double>& angles = seen.at("cable_angles.23");
  CHECK(std::ranges::any_of(angles, [](double angle) { return std::abs(angle - 1) < 0.001; }));
  CHECK(seen.at("residual").back() < 1e-4);
  CHECK(std::ranges::min(run.truth.at("clearance")) > 0.002);
}

TEST_CASE("the snake reaches its target through its devices" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const Rehearsal run({});
  CHECK_MESSAGE(run.finished.status == 0, run.finished.err, run.finished.out);
  CHECK(kgtest::contains(run.finished.out, "checks: 5 of 5 passed"));
  CHECK(std::ranges::max(run.between("torque.0", 0, 0.3)) == 0);
}

TEST_CASE("the snake holds after a stop, a disarm or an unplugging, and goes on without a jump" *
          doctest::skip(!kgtest::runs_long_tests())) {
  for (const std::string event : {"stop", "disarm", "unplug"}) {
    const Rehearsal run({"--for=7s", "--rig-set=" + event + "_at=4", "--rig-set=arm_again_at=5.5"});
    INFO(event, "\n", run.finished.err);
    CHECK(kgtest::contains(run.finished.err, "trip: ") == (event != "disarm"));
    CHECK(run.travel("tip.0", 3, 3.8) > 0.01);
    for (const char* column : {"base", "tip.0", "tip.1"}) {
      CHECK(run.travel(column, 4.3, 5.35) < 2e-5);
    }
    CHECK(std::ranges::min(run.between("torque.23", 3, 7)) == 1);
    CHECK(run.travel("tip.0", 6, 6.8) > 0.01);
    // Twice the tip's speed, over one step of the plant.
    const std::span<const double> x = run.between("tip.0", 5.3, 6.8);
    const std::span<const double> y = run.between("tip.1", 5.3, 6.8);
    double longest = 0;
    for (std::size_t i = 1; i < x.size(); ++i) {
      longest = std::max(longest, std::hypot(x[i] - x[i - 1], y[i] - y[i - 1]));
    }
    CHECK(longest < 4e-4);
  }
}

}  // namespace
