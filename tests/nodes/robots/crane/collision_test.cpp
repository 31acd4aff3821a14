// Attempts to make the crane collide or get stuck, in scenes other than the paper's.
#include "tests/nodes/robots/crane/runs.hpp"

namespace crane::test {
namespace {

Sets random_layout(const Scene& scene, kg::Random& random, int index) {
  const char* aimed = index % 2 == 0 ? "ram" : "creep";
  return {set_obstacles(scene.obstacles), set_start(random_start(random, scene, margin)),
          fmt::format("kind={}", scene.obstacles.empty() || index % 3 == 0 ? "extremes" : aimed)};
}

TEST_CASE("among random obstacles the plan keeps its margin") {
  Figures figures;
  kg::Random random(11);
  for (int i = 0; i < runs(200); ++i) {
    const Scene scene = random_scene(random);
    figures.add_checks(run_well("scenarios/random_plan.json", random_layout(scene, random, i), i));
  }
  figures.print();
}

TEST_CASE("among random obstacles neither payload nor cable collides") {
  Figures figures;
  kg::Random random(12);
  for (int i = 0; i < runs(100); ++i) {
    const Scene scene = random_scene(random);
    const auto outcome = run_well("scenarios/random_stick.json",
                                  with_mass_errors(random_layout(scene, random, i), i), i);
    REQUIRE(least_distance(outcome, scene.obstacles) >= 0.02);
    figures.add_checks(outcome);
  }
  figures.print();
}

TEST_CASE("a stick that pumps the swing cannot cause a collision") {
  // The pendulum's half period runs from 0.55 s at the ceiling to 0.87 s at the floor. Hoisting at
  // twice its frequency pumps it too. One row, 10 ms, flips the stick at every replan.
  const std::vector<Obstacle> walls{{0, 0.1, 0.1}, {0.575, 0.65, 0.1}};
  Figures figures;
  int count = 0;
  for (const double height : {-0.72, -0.5, -0.33}) {
    const auto resonant = static_cast<int>(std::lround(100 * kg::pi * std::sqrt(-height / 9.81)));
    for (const int rows : {resonant, resonant + 3, resonant + 6, 1, 2, 20, 3 * resonant}) {
      for (int variant = 0; variant < 4 && count++ < runs(84); ++variant) {
        const double push = variant < 2 ? 0 : 0.3;
        const auto square = [](int phase) { return phase % 2 == 0 ? 1.0 : -1.0; };
        const std::string csv = stick_csv(4000, 0.01, [&](int row) {
          return Vec2{square(row / rows) + push, square(2 * row / rows) * (variant % 2)};
        });
        const auto outcome = fly(csv, {set_obstacles(walls), set_start({0.45, height}),
                                       count % 3 == 0 ? "mass_error=-0.1" : "mass_error=0.1"});
        figures.add("distance", least_distance(outcome, walls));
        figures.add_checks(outcome);
      }
    }
  }
  CHECK(figures.lowest("distance") >= 0.02);
  CHECK(figures.lowest("cable clears") >= 0.02);
  CHECK(figures.highest("tracking within the margin") <= 0.01);
  figures.print();
}

TEST_CASE("allowing for the camera's lag is what keeps a resonant stick from pumping the swing") {
  const std::string csv = stick_csv(65, 0.92, [](int row) {
    return Vec2{row % 2 == 0 ? 1.0 : -1.0, 0};
  });
  const auto error = [&](const std::string& lag) {
    return value_of(fly(csv, {"start=[0.3, -0.75]", "crane.controller.camera_lag=" + lag}),
                    "tracking within the margin");
  };
  CHECK(error("45 ms") < error("1 ms") / 3);
  MESSAGE(error("45 ms"), " against ", error("1 ms"), " m");
}

TEST_CASE("pushing up and right, then down, crosses any obstacles that leave room") {
  const std::vector<std::vector<Obstacle>> layouts{
      {},
      {{0.2, 0.3, -0.6}, {0.3, 0.4, -0.5}, {0.4, 0.5, -0.42}},    // stairs
      {{0.2, 0.5, -0.55}, {0.3, 0.4, -0.45}, {0.3, 0.4, -0.45}},  // overlapping
      {{0.2, 0.3, -0.5}, {0.33, 0.4, -0.5}, {0.52, 0.6, -0.5}},   // narrow gaps
      {{0.4, 0.5, -0.38}},                                        // just the standoff to spare
      {{0.4, 0.5, -0.35}}};                                       // little more than the margin
  for (const auto& boxes : layouts) {
    INFO(set_obstacles(boxes));
    const auto outcome = fly("time,j1,j2\n0,1,1\n16,1,-1\n28,0,0\n", {set_obstacles(boxes)});
    CHECK(farthest_from(outcome, {0.88, -0.75}, 27000) < 0.003);
    CHECK(least_distance(outcome, boxes) >= margin);
  }
}

TEST_CASE("pushing into a row of boxes slides along their tops as fast as in the open") {
  const std::string csv = "time,j1,j2\n0,1,-1\n3,0,0\n";
  const auto open = fly(csv, {"start=[0, -0.42]", "obstacles=[]"});
  const auto row = fly(
      csv, {"start=[0, -0.42]", "obstacles=[[0, 0.2, -0.5], [0.2, 0.4, -0.5], [0.45, 0.9, -0.5]]"});
  CHECK(std::abs(row["payload.0"].back() - open["payload.0"].back()) < 0.002);
  CHECK(std::abs(row["payload.1"].back() + 0.42) < 0.002);
}

TEST_CASE("a wall taller than the workspace is never passed") {
  const auto outcome = fly("time,j1,j2\n0,1,1\n15,0,0\n", {"obstacles=[[0.4, 0.401, -0.1]]"});
  CHECK(farthest_from(outcome, {0.32, -0.3}, 14000) < 0.003);
}

TEST_CASE("the payload climbs out of a gap that only just holds it") {
  const std::vector<Obstacle> boxes{{0.2, 0.4, -0.5}, {0.48, 0.6, -0.55}};
  const auto outcome =
      fly("time,j1,j2\n0,1,1\n15,0,0\n", {set_obstacles(boxes), "start=[0.44, -0.72]"});
  CHECK(farthest_from(outcome, {0.88, -0.3}, 14000) < 0.003);
  CHECK(least_distance(outcome, boxes) >= 0.035);
}

TEST_CASE("the shipped stick file goes over the obstacle, with a sample every millisecond") {
  const auto outcome = run_well("scenarios/stick.json");
  CHECK(outcome["swing"].size() == 23001);
  CHECK(outcome["payload.0"].back() > pipe.right);
  CHECK(outcome["payload.1"].back() < pipe.top);
}

TEST_CASE("a real pilot's stick flies the crane without a collision" *
          doctest::skip(!kgtest::has_data())) {
  Figures figures;
  for (const Vec2& start : {Vec2{0, -0.72}, Vec2{0.45, -0.72}, Vec2{0.8, -0.6}, Vec2{0.6, -0.4}}) {
    const auto outcome = run_well(
        "scenarios/stick.json",
        {"file=" + kgtest::data_path("trajectories/rov_joystick.csv"), "time=t_us", "time_unit=us",
         R"(columns=["x", "z"])", "scale=[0.001, 0.002]", "offset=[0, -1]", set_start(start)});
    CHECK(outcome["swing"].size() > 61000);
    CHECK(farthest_from(outcome, start, 0) > 0.05);
    figures.add("distance", least_distance(outcome, {pipe}));
  }
  CHECK(figures.lowest("distance") >= 0.02);
  CHECK(figures.lowest("distance") < standoff);  // The pilot does run up against the obstacle.
  figures.print();
}

}  // namespace
}  // namespace crane::test
