// Scenes and comparisons that the crane's tests share.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <kinegraph/random.hpp>
#include <vector>

#include "nodes/robots/crane/dynamics.hpp"
#include "nodes/robots/crane/scene.hpp"
#include "tests/support/trials.hpp"

namespace crane::test {

inline constexpr double degree = kg::pi / 180;
inline constexpr double margin = 0.04;
inline constexpr double standoff = 0.08;
inline constexpr double horizon = 1.5;
inline constexpr Rectangle workspace{0, 0.88, -0.75, -0.3};
inline constexpr Obstacle pipe{0.575, 0.65, -0.5};
inline constexpr Model model{0.815, 0.225, 9.81, 0.02, 0.02};

inline Scene scene_with(std::vector<Obstacle> obstacles) {
  return {workspace, std::move(obstacles), margin};
}

/// Sanitizers slow a run severalfold, and learn nothing from its repeats.
constexpr int runs(int full) {
  return kgtest::is_sanitized ? std::min(full, std::max(4, full / 100)) : full;
}

/// To the digits of the reference values: 1e-7 relative or 1e-8 absolute.
inline void check_close(const std::vector<double>& actual, const std::vector<double>& expected) {
  REQUIRE(actual.size() == expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    INFO("element ", i, " is ", actual[i], ", not ", expected[i]);
    CHECK(std::abs(actual[i] - expected[i]) <= std::max(1e-8, 1e-7 * std::abs(expected[i])));
  }
}

/// The true distance to the nearest box, worked out apart from the product's clearance; 0 inside.
inline double distance_to(const std::vector<Obstacle>& boxes, double y1, double y2) {
  double squared = infinity;
  for (const Obstacle& box : boxes) {
    const double across = y1 - std::clamp(y1, box.left, box.right);
    const double up = y2 - std::min(y2, box.top);
    squared = std::min(squared, across * across + up * up);
  }
  return std::sqrt(squared);
}

/// Anywhere in the workspace with this clearance. Every scene of the tests has such a place.
inline Vec2 random_start(kg::Random& random, const Scene& scene, double clearance) {
  for (;;) {
    const Vec2 point{random.uniform(workspace.left, workspace.right),
                     random.uniform(workspace.bottom, workspace.top)};
    if (scene.clearance(point) >= clearance) {
      return point;
    }
  }
}

/// Up to six boxes that may be thin, overlap, touch, leave narrow gaps or reach above the rail.
/// One point of the workspace is left free.
inline Scene random_scene(kg::Random& random) {
  Scene scene = scene_with({});
  const Vec2 free = random_start(random, scene, 0);
  for (std::uint32_t count = random.below(7); count > 0; --count) {
    double left = random.uniform(-0.1, 0.9);
    if (!scene.obstacles.empty() && random.below(2) == 0) {
      left = scene.obstacles.back().right + (random.below(3) == 0 ? 0 : random.uniform(-0.05, 0.2));
    }
    const Obstacle box{
        left, left + (random.below(4) == 0 ? 0.001 : random.uniform(0.01, 0.2)),
        random.below(5) == 0 ? random.uniform(-0.35, 0.2) : random.uniform(-0.8, -0.35)};
    if (box.clearance(free) > margin + 0.005) {
      scene.obstacles.push_back(box);
    }
  }
  return scene;
}

}  // namespace crane::test
