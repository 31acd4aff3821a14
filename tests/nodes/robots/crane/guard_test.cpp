#include "nodes/robots/crane/guard.hpp"

#include "tests/nodes/robots/crane/fixtures.hpp"

namespace crane::test {
namespace {

bool accepted(const Motion& from, const Vec2& target, const Scene& scene = scene_with({pipe})) {
  return Guard::accepts(scene, 9.81, curve_to_rest(from, target, horizon));
}

TEST_CASE("the guard refuses a curve that overshoots a clear target") {
  CHECK(accepted({{0.45, -0.6}, {0.1, 0}}, {0.495, -0.6}));
  CHECK_FALSE(accepted({{0.45, -0.6}, {0.25, 0}}, {0.495, -0.6}));
  CHECK_FALSE(accepted({{0.45, -0.6}, {0.4, 0}}, {0.495, -0.6}));
}

TEST_CASE("the guard lets the payload leave a wall, but not overshoot it") {
  CHECK(accepted({{0, -0.72}}, {0.18, -0.72}));
  CHECK_FALSE(accepted({{0.03, -0.6}, {-0.2, 0}}, {0, -0.6}));
}

TEST_CASE("the guard refuses a jump across a plate, and a target that is not finite") {
  CHECK_FALSE(accepted({{0.1, -0.6}}, {0.8, -0.6}, scene_with({{0.45, 0.45, -0.5}})));
  CHECK_FALSE(accepted({{0.1, -0.6}}, {std::nan(""), -0.6}));
  CHECK_FALSE(accepted({{0.1, -0.6}}, {0.1, -infinity}));
}

TEST_CASE("the guard refuses a curve whose cable, but not its payload, comes too near") {
  const Motion leaning{{0.5, -0.7}, {-0.3, 0}, {0.8, 0}};
  CHECK(accepted(leaning, {0.45, -0.7}, scene_with({{0.575, 0.65, -0.7}})));
  CHECK_FALSE(accepted(leaning, {0.45, -0.7}, scene_with({{0.575, 0.65, -0.1}})));
}

TEST_CASE("the guard refuses a curve that would slacken the cable") {
  const Scene scene = scene_with({});
  CHECK(Guard::accepts(scene, 9.81, curve_to_rest({{0.1, -0.3}}, {0.1, -0.7}, 1.5)));
  CHECK_FALSE(Guard::accepts(scene, 9.81, curve_to_rest({{0.1, -0.3}}, {0.1, -0.7}, 0.5)));
}

TEST_CASE("from too near or outside, the guard allows the way back but nothing worse") {
  CHECK(accepted({{0.565, -0.6}}, {0.495, -0.6}));
  CHECK_FALSE(accepted({{0.565, -0.6}}, {0.566, -0.6}));
  CHECK(accepted({{-0.1, -0.1}}, {-0.05, -0.1}));
  CHECK_FALSE(accepted({{-0.1, -0.1}}, {-0.05, -0.099}));
  // Being near one obstacle excuses nothing at another.
  CHECK_FALSE(accepted({{0.565, -0.6}}, {0.43, -0.6}, scene_with({pipe, {0.3, 0.4, -0.5}})));
}

TEST_CASE("on every accepted curve, sampled densely, payload and cable keep the margin") {
  kg::Random random(1);
  int passed = 0;
  const int trials = 10 * runs(2000);
  for (int trial = 0; trial < trials; ++trial) {
    const Scene scene = random_scene(random);
    const auto pair = [&](double size) {
      return Vec2{random.uniform(-size, size), random.uniform(-size, size) / 3};
    };
    const Motion from{random_start(random, scene, margin), pair(0.3), pair(0.8), pair(2), pair(9)};
    const Vec2 step = pair(0.3);
    const Curve curve =
        curve_to_rest(from, {from.position[0] + step[0], from.position[1] + step[1]}, horizon);
    if (!Guard::accepts(scene, 9.81, curve)) {
      continue;
    }
    ++passed;
    const Trajectory path(curve);
    double nearest = infinity;
    double outside = -infinity;
    for (int sample = 0; sample <= 150; ++sample) {
      const Motion m = path.at(sample * 0.01);
      const auto [y1, y2] = m.position;
      outside = std::max({outside, -y1, y1 - 0.88, -0.75 - y2, y2 + 0.3});
      for (int knot = 0; knot <= 16; ++knot) {
        const double height = -y2 * knot / 16;
        const double across = y1 + height * m.acceleration[0] / (m.acceleration[1] + 9.81);
        nearest = std::min(nearest, distance_to(scene.obstacles, across, y2 + height));
      }
    }
    REQUIRE(nearest >= margin - 1e-8);
    REQUIRE(outside <= 1e-8);
  }
  CHECK(passed > trials / 5);
  CHECK(passed < trials * 4 / 5);
}

}  // namespace
}  // namespace crane::test
