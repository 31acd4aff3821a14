#include "tests/nodes/robots/snake/fixtures.hpp"
#include "tests/support/process.hpp"

namespace snake {
namespace {

void check_reaches(const kgtest::Outcome& outcome, const Arm& arm, World world,
                   const Vec3& target) {
  INFO(outcome.messages);
  REQUIRE(outcome.status == 0);
  const brute::Swept swept = judge(outcome, arm, world);
  CHECK(swept.clearance >= 0.002);
  CHECK_NEAR(swept.clearance, check_value(outcome, "clearance"), 1e-7);
  CHECK(swept.widest_angle <= arm.joint_limit);
  CHECK(apart(swept.last.back(), target) <= 0.0005);
}

TEST_CASE("through drives and plant, the arm reaches the engine's target without contact") {
  std::map<std::string, std::vector<double>> figures;
  for (int seed = 0; seed < trials(5); ++seed) {
    const kgtest::Outcome outcome =
        run("scenarios/engine.json", {.seed = static_cast<std::uint64_t>(seed)});
    check_reaches(outcome, {}, engine(), engine_target);
    CHECK(outcome.messages.empty());
    CHECK(outcome["base"].size() <= 6000);
    for (const char* name : {"clearance", "lag", "residual", "tip error", "time to target"}) {
      figures[name].push_back(check_value(outcome, name));
    }
  }
  for (const auto& [name, values] : figures) {
    MESSAGE(fmt::format("the engine, driven: {} from {:.3g} to {:.3g}", name,
                        *std::min_element(values.begin(), values.end()),
                        *std::max_element(values.begin(), values.end())));
  }
}

TEST_CASE("the number of links, their size and the limits are parameters") {
  const kgtest::Outcome outcome =
      run("scenarios/engine.json",
          {.sets = {"links=13", "link_length=8 cm", "half_width=2 cm", "joint_limit=25 deg"}});
  check_reaches(outcome, {13, 0.08, 0.02, 25 * degree}, engine(), engine_target);
}

TEST_CASE("in space, the plant passes the rings by its own way and by the given one") {
  const Vec3 target = rings_reference().back();
  for (const char* via :
       {"via=[]", "via=[[0.25, 0.04, 0.05], [0.55, -0.02, 0.12], [0.8, 0.05, 0.08]]"}) {
    const kgtest::Outcome outcome = run("scenarios/rings.json", {.sets = {via}});
    check_reaches(outcome, {}, rings(), target);
    MESSAGE(fmt::format("the rings, driven, {}: clearance {:.2f} mm", via,
                        1e3 * check_value(outcome, "clearance")));
  }
}

TEST_CASE("the base and the cables are never asked to pass their speed limits") {
  // The drives are made much faster than the controller believes, so they hide nothing.
  const auto speeds = [](const std::string& limit) {
    const kgtest::Outcome outcome =
        run("scenarios/engine.json",
            {.sets = {"tip_speed=1", limit, "snake.machine.cable_limit.max_rate=10",
                      "snake.machine.base_limit.max_rate=10"}});
    check_reaches(outcome, {}, engine(), engine_target);
    double cable = 0;
    for (int i = 0; i < 24; ++i) {
      cable = std::max(cable, top_speed(outcome[fmt::format("cables.{}", i)]));
    }
    return kg::Vec2{top_speed(outcome["base"]), cable};
  };
  CHECK_NEAR(speeds("base_speed=0.03")[0], 0.0295, 0.0005001);
  CHECK_NEAR(speeds("cable_speed=0.005")[1], 0.005, 0.000101);  // one step of 1 um a tick
}

TEST_CASE("with no path, the run says why, fails a check, and nothing moves") {
  const auto row = [](const std::string& middle) {
    return "obstacles=[[0.158, 0.189], [0.198, -0.018], [0.224, -0.152], " + middle +
           ", [0.545, 0.374], [0.636, 0.268], [0.768, 0.117]]";
  };
  const std::vector<std::array<std::string, 2>> cases{
      {row("[0.370, 0.241], [0.438, 0.101], [0.506, -0.038]"), "(blocked)"},
      {row("[0.368, 0.246], [0.433, 0.112], [0.509, -0.043]"), "(search_failed)"},
      {"target=[0.95, 0.6]", "(out_of_reach)"},
      {"target=[0.424, 0.131]", "(blocked)"},
      {"obstacles=[[0, 0]]", "(blocked)"}};
  for (const std::array<std::string, 2>& entry : cases) {
    const kgtest::Outcome outcome = run("scenarios/engine.json", {.sets = {entry[0]}});
    INFO(entry[0], "\n", outcome.messages);
    CHECK(outcome.status == 1);
    CHECK(outcome.says("no_path " + entry[1]));
    CHECK(check_value(outcome, "path found") == 0);
    CHECK(outcome["base"].size() > 100);
    CHECK(top_speed(outcome["base"]) == 0);
    for (int i = 0; i < 24; ++i) {
      CHECK(top_speed(outcome[fmt::format("cables.{}", i)]) == 0);
    }
  }
}

TEST_CASE("a new target is taken while the arm moves, and it comes out the way it went in") {
  const kgtest::Outcome outcome = run("sim.json");
  INFO(outcome.messages);
  REQUIRE(outcome.status == 0);
  const brute::Swept swept = judge(outcome, {}, engine());
  CHECK(swept.clearance >= 0.002);
  CHECK(apart(swept.last.back(), {}) < 1e-5);
  CHECK(outcome["base"].size() == 15000);

  // For the second target it backs out only part of the way.
  const std::vector<double>& progress = outcome["progress"];
  const auto turn = std::min_element(progress.begin() + 4500, progress.begin() + 9500);
  CHECK((*turn > 0.2 && *turn < progress[4500] - 0.2));
  CHECK(top_speed(progress) <= 0.02 + 1e-12);

  // Going out, the tip is where it was at the same progress going in.
  const auto tips = rows_of(outcome, "tip", 2);
  double furthest = 0;
  for (auto in = turn; in < progress.begin() + 9500; in += 50) {
    const auto out = std::lower_bound(progress.begin() + 9499, progress.end(), *in, std::greater());
    const std::vector<double>& a = tips[in - progress.begin()];
    const std::vector<double>& b = tips[out - progress.begin()];
    furthest = std::max(furthest, std::hypot(a[0] - b[0], a[1] - b[1]));
  }
  CHECK(furthest < 0.0013);  // the drives' lag, once each way
}

TEST_CASE("a second target that has no path stops the arm where it is, and it can still come out") {
  const kgtest::Outcome outcome = run("sim.json", {.sets = {"second=[0.424, 0.131]"}});
  CHECK(outcome.says("no_path (blocked)"));
  const std::vector<double>& progress = outcome["progress"];
  CHECK(progress[4550] > 0.85);
  CHECK(progress[9490] == progress[4550]);
  CHECK(progress.back() == 0);
  CHECK(check_value(outcome, "clearance") >= 0.002);
}

TEST_CASE("the comparison with inflation fails in a world whose gaps are wide") {
  CHECK(run("scenarios/inflation.json").status == 0);
  const kgtest::Outcome open =
      run("scenarios/inflation.json", {.sets = {"cavity.obstacles=[[0.5, 0]]"}});
  CHECK(open.status == 1);
  CHECK(open["joined_at_89_mm"] == std::vector<double>{1});
}

TEST_CASE("each stage works alone, as a node") {
  const kgtest::Outcome outcome = run("scenarios/stages.json");
  REQUIRE(outcome.status == 0);
  CHECK_NEAR(outcome["clearance_before"][0], -0.0148, 0.0001);
  CHECK_NEAR(outcome["clearance_after"][0], 0.00303, 0.00003);
  const std::vector<double> path = rows_of(outcome, "reference", 18)[0];
  brute::Chain reference;
  for (std::size_t i = 0; i < path.size(); i += 2) {
    reference.push_back({path[i], path[i + 1], 0});
  }
  CHECK(apart(reference.front(), {}) == 0);
  CHECK(apart(reference.back(), engine_target) == 0);
  CHECK(brute::gap(reference, engine(), 1) > 0);
  CHECK(brute::gap({reference.front(), reference.back()}, engine(), 1) < 0);
}

TEST_CASE("the snake's recording from version 0.1.0 still replays, also from a snapshot") {
  const kgtest::Desk desk;
  const std::string file = kgtest::source_path("graphs/snake/recordings/engine-0.1.0.mcap");
  const kgtest::Finished whole = desk.run({"replay", file});
  INFO(whole.out, whole.err);
  CHECK(whole.status == 0);
  CHECK(kgtest::contains(whole.out, "identical from 0 to 6 s"));
  CHECK(
      kgtest::contains(desk.run({"replay", file, "--from", "3s"}).out, "identical from 3 to 6 s"));
  CHECK(desk.run({"replay", file, "--set", "margin=5 mm"}).status == 1);
}

}  // namespace
}  // namespace snake
