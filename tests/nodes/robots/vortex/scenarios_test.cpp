// The results in docs/vortex.md. The thresholds are the scenarios' own checks.
#include <cmath>
#include <kinegraph/random.hpp>

#include "tests/nodes/robots/vortex/runs.hpp"
#include "tests/support/process.hpp"

namespace vortex::test {
namespace {

void run_corners(const std::string& scenario, const Sets& sets = {}, int count = 16) {
  Figures figures;
  for (int i = 0; i < repeats(count); ++i) {
    figures.add_checks(run_well("scenarios/" + scenario, with_errors(sets, i), i));
  }
  figures.print(fmt::format("{} {}", scenario, fmt::join(sets, " ")));
}

TEST_CASE("on the ceiling it tracks within 4 mm and 0.1 rad, at 36 N") {
  run_corners("ceiling.json");
  Figures figures;
  for (int seed = 0; seed < repeats(4); ++seed) {
    const kgtest::Outcome outcome = run_well("scenarios/ceiling.json", {}, seed);
    CHECK(check_of(outcome, "mean throttle").passed);
    figures.add_checks(outcome);
  }
  figures.print("with an exact model");
}

TEST_CASE("on the floor it tracks within 6 mm, at 6 cm/s") { run_corners("floor.json"); }

TEST_CASE("on a wall both patterns track within 4 mm, with 5 N to spare") {
  run_corners("wall.json", {"pattern=sawtooth"});
  run_corners("wall.json", {"pattern=pulse"});
}

TEST_CASE("it passes an obstacle and leaves no loop of tether on it") {
  run_corners("obstacle.json", {}, 8);
}

TEST_CASE("it scans a cylinder from top to bottom, round it and along it") {
  run_corners("cylinder.json", {"lines=round"});
  run_corners("cylinder.json", {"lines=along"});
}

TEST_CASE("it falls when its fan is cut, or when it is heavy and keeps no reserve") {
  run_corners("fall.json", {}, 8);
  const kgtest::Outcome heavy = run_well("scenarios/fall.json", {"cause=no_reserve"});
  CHECK(heavy["gap"].back() > 0.4);
  MESSAGE("with no reserve it holds for ", check_of(heavy, "detaches on release").value, " s");

  const kgtest::Outcome scan = run("scenarios/scan.json", {"robot.lost=fan"});
  CHECK(scan.status != 0);
  CHECK_FALSE(check_of(scan, "stays on").passed);
}

TEST_CASE("it falls at no tilt, with any of the model's errors") {
  Figures figures;
  for (int degrees = 0; degrees <= 180; degrees += kgtest::is_sanitized ? 45 : 5) {
    for (int corner = 0; corner < repeats(8); ++corner) {
      const Sets sets{fmt::format("tilt={} deg", degrees), "pattern=pulse", "length=0.2"};
      figures.add_checks(
          run_well("scenarios/scan.json", with_errors(sets, corner), degrees + corner));
    }
  }
  figures.print("all tilts");
}

TEST_CASE("random areas are scanned whole, on random slopes") {
  for (int seed = 0; seed < repeats(24); ++seed) {
    kg::Random random(seed);
    const double length = random.uniform(0.05, 1.5);
    const double spacing = 0.01 + 0.6 * std::pow(random.uniform(), 2);
    const double width = spacing * random.uniform(0.5, 4);
    const double tilt = random.uniform(0, kg::pi);
    const kgtest::Outcome outcome =
        run_well("scenarios/scan.json",
                 with_errors({seed % 2 == 0 ? "pattern=pulse" : "pattern=sawtooth",
                              fmt::format("length={}", length), fmt::format("width={}", width),
                              fmt::format("spacing={}", spacing), fmt::format("tilt={}", tilt),
                              fmt::format("downhill={}", random.uniform(-kg::pi, kg::pi))},
                             seed / 2),
                 seed);
    // From the path alone: each point of the area has had the robot within half a spacing.
    const std::vector<double>& x = outcome["position.0"];
    const std::vector<double>& y = outcome["position.1"];
    for (int trial = 0; trial < 20; ++trial) {
      const Vec2 point{random.uniform(0, length), random.uniform(0, width)};
      double nearest = 1e9;
      for (std::size_t i = 0; i < x.size(); ++i) {
        nearest = std::min(nearest, distance(point, {x[i], y[i]}));
      }
      REQUIRE_MESSAGE(nearest < spacing / 2 + 0.004, seed);
    }
  }
}

TEST_CASE("it scans among random obstacles on a wall") {
  Figures figures;
  for (int seed = 0; seed < repeats(6); ++seed) {
    kg::Random random(seed);
    std::vector<Box> boxes(4);
    for (Box& box : boxes) {
      const Vec2 corner{random.uniform(0.2, 2.5), random.uniform(0, 1.6)};
      box = {corner[0], corner[0] + random.uniform(0, 0.3), corner[1],
             corner[1] + random.uniform(0, 0.3)};
    }
    figures.add_checks(
        run_well("scenarios/scan.json",
                 with_errors({seed % 2 == 0 ? "pattern=pulse" : "pattern=sawtooth", "length=3",
                              "width=1.6", "spacing=0.4", "tilt=90 deg", set_obstacles(boxes)},
                             seed),
                 seed));
  }
  figures.print("random obstacles");
}

TEST_CASE("the forecast is there at the start, and the inspection sensor gets its signals") {
  const kgtest::Outcome outcome = run_well("scenarios/scan.json");
  CHECK(outcome.trace("forecast.length").published.front() == 0);
  CHECK(outcome["forecast.length"].front() == near(4.50083310));

  const kgtest::Trace& scanning = outcome.trace("scanning");
  std::vector<double> switched_at;
  for (std::size_t i = 1; i < scanning.values.size(); ++i) {
    if (scanning.values[i] != scanning.values[i - 1]) {
      switched_at.push_back(at(outcome, "position.0", static_cast<double>(i) / 50));
    }
  }
  REQUIRE(switched_at.size() == 4);
  for (std::size_t i = 0; i < switched_at.size(); ++i) {
    CHECK(std::abs(switched_at[i] - (i % 2 == 0 ? -0.15 : 0.75)) < 0.003);
  }
  const std::vector<double>& pausing = outcome["pausing"];
  CHECK(std::count(pausing.begin(), pausing.end(), 1.0) == 8 * 50);
}

TEST_CASE("the climber's recording from version 0.1.0 still replays") {
  const kgtest::Desk desk;
  const std::string file = graph_path("recordings/sensor_loss-0.1.0.mcap");
  const kgtest::Finished whole = desk.run({"replay", file});
  CHECK_MESSAGE(whole.status == 0, whole.out, whole.err);
  CHECK(kgtest::contains(whole.out, "identical"));
  const kgtest::Finished resumed = desk.run({"replay", file, "--from", "6s"});
  CHECK_MESSAGE(kgtest::contains(resumed.out, "identical from 6 to"), resumed.out, resumed.err);
  CHECK(desk.run({"replay", file, "--set", "robot.controller.steering.kp=3"}).status == 1);
}

}  // namespace
}  // namespace vortex::test
