#include "nodes/robots/crane/projection.hpp"

#include "nodes/robots/crane/guard.hpp"
#include "tests/nodes/robots/crane/fixtures.hpp"

namespace crane::test {
namespace {

Vec2 steer(const Scene& scene, const Vec2& from, const Vec2& stick) {
  return Projection::target(scene, standoff, from,
                            {from[0] + 0.18 * stick[0], from[1] + 0.06 * stick[1]});
}

/// In either order of the boxes.
void check_target(std::vector<Obstacle> boxes, const Vec2& from, const Vec2& stick,
                  const Vec2& expected) {
  for (int order = 0; order < 2; ++order) {
    const Vec2 target = steer(scene_with(boxes), from, stick);
    check_close({target[0], target[1]}, {expected[0], expected[1]});
    std::reverse(boxes.begin(), boxes.end());
  }
}

TEST_CASE("the target matches the reference values") {
  check_target({pipe}, {0.4, -0.6}, {1, 0.5}, {0.495, -0.57});
  check_target({pipe}, {0.6, -0.4}, {0.5, -1}, {0.69, -0.42});
  check_target({pipe}, {0, -0.72}, {-1, -1}, {0, -0.75});
}

TEST_CASE("the target stops before a plate that it would jump") {
  check_target({{0.49, 0.49, -0.5}}, {0.405, -0.7}, {1, 0}, {0.41, -0.7});
}

TEST_CASE("a payload that rests too near eases out") {
  check_target({pipe}, {0.7, -0.6}, {0, 0}, {0.73, -0.6});
}

TEST_CASE("the payload slides over the seams between boxes") {
  check_target({{0.2, 0.4, -0.5}, {0.4, 0.6, -0.5}}, {0.3, -0.4201}, {1, -1}, {0.48, -0.42});
  check_target({{0.4, 0.5, -0.4}, {0.4, 0.7, -0.6}}, {0.3201, -0.51}, {1, -1}, {0.32, -0.57});
}

TEST_CASE("an inner corner bounds both coordinates") {
  check_target({{0.2, 0.5, -0.6}, {0.5, 0.6, -0.4}}, {0.35, -0.51}, {1, -1}, {0.42, -0.52});
}

TEST_CASE("in a narrow gap the target is the middle, and is free to rise") {
  check_target({{0.2, 0.4, -0.5}, {0.5, 0.6, -0.5}}, {0.445, -0.7}, {1, 1}, {0.45, -0.64});
}

TEST_CASE("the payload passes under the ceiling only where the margin fits") {
  check_target({{0.4, 0.5, -0.35}}, {0.32, -0.3}, {1, 0}, {0.5, -0.3});
  check_target({{0.4, 0.5, -0.33}}, {0.32, -0.3}, {1, 0}, {0.32, -0.3});
}

TEST_CASE("outside the workspace the target goes no further out, and is not dragged in") {
  check_target({pipe}, {0.2, -0.1}, {0, 0}, {0.2, -0.1});
  check_target({pipe}, {-0.1, -0.1}, {1, 1}, {0.08, -0.1});
}

TEST_CASE("from rest the guard accepts the projected target, so the crane cannot freeze") {
  kg::Random random(2);
  for (int trial = 0; trial < 50 * runs(2000); ++trial) {
    const Scene scene = random_scene(random);
    const Vec2 from = random_start(random, scene, margin);
    const Vec2 target = steer(scene, from, {random.uniform(-1, 1), random.uniform(-1, 1)});
    INFO("trial ", trial);
    REQUIRE(Guard::accepts(scene, 9.81, curve_to_rest({from}, target, horizon)));
  }
}

TEST_CASE("a segment's clearance is the least of its points'") {
  kg::Random random(3);
  for (int trial = 0; trial < runs(2000); ++trial) {
    const Vec2 from{random.uniform(0.3, 0.9), random.uniform(-0.8, -0.2)};
    const Vec2 to{random.uniform(0.3, 0.9), random.uniform(-0.8, -0.2)};
    double least = infinity;
    for (int i = 0; i <= 1000; ++i) {
      least = std::min(least, pipe.clearance({from[0] + (to[0] - from[0]) * i / 1000,
                                              from[1] + (to[1] - from[1]) * i / 1000}));
    }
    REQUIRE(pipe.clearance(from, to) <= least + 1e-12);
    REQUIRE(pipe.clearance(from, to) >= least - 0.0003);
  }
}

}  // namespace
}  // namespace crane::test
