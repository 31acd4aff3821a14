// How quickly the snake arm plans, beside the motion itself and a sweep in small steps.
#include <fmt/format.h>

#include <kinegraph/random.hpp>
#include <stdexcept>

#include "nodes/robots/snake/planning/planning.hpp"
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/measure.hpp"
#include "tests/nodes/robots/snake/worlds.hpp"

namespace snake {
namespace {

constexpr std::uint64_t bench_seeds = 21;

/// For each seed, the median of three plans.
std::vector<double> planning_times(World world) {
  const Space space({}, world, {});
  std::vector<double> times;
  for (std::uint64_t seed = 0; seed < bench_seeds; ++seed) {
    std::vector<double> rounds(3);
    for (double& round : rounds) {
      round = bench::seconds_for([&] {
        if (plan(space, engine_target, {.seed = seed, .spare = space.margin()}).finding !=
            Finding::found) {
          throw std::runtime_error("the snake found no path");
        }
      });
    }
    times.push_back(bench::median(rounds));
  }
  return times;
}

/// The engine's nine discs, and more of radius 10 mm all over the cavity, but off one safe route.
Obstacles cluttered_engine(std::size_t discs, const Route& route) {
  Obstacles world = engine();
  kg::Random random(1);
  while (world.size() < discs + 2) {
    const double radius = random.uniform(0.76, 1.24);
    const kg::SinCos angle = kg::sincos(random.uniform(0, 60 * degree));
    const Obstacle disc = Obstacle::sphere({radius * angle.sin, 1 - radius * angle.cos, 0}, 0.01);
    if (route_clearance({}, {&disc, 1}, route) > 0.02) {
      world.push_back(disc);
    }
  }
  return world;
}

/// The leanest sweep: only the link that is in the corner, its ends in closed form, and
/// squared distances. Like the corner test, it stops at the first breach of the margin.
bool sweep_passes(World world, const Vec3& from, const Vec3& at, const Vec3& to) {
  const Arm arm;
  const double range = arm.half_width + Rules{}.margin;
  const double leg = distance(at, to);
  const Vec3 ahead = (1 / arm.link_length) * (at - from);
  const Vec3 onward = (1 / leg) * (to - at);
  const double cosine = dot(ahead, onward);
  const int steps = static_cast<int>(leg / 0.001) + 1;
  for (int step = 0; step <= steps; ++step) {
    const double tip = leg * step / steps;
    const double back =
        std::sqrt(square(arm.link_length) - square(tip) * (1 - square(cosine))) - tip * cosine;
    const Segment link{at - back * ahead, at + tip * onward};
    for (const Obstacle& obstacle : world) {
      const Vec3 centre{obstacle.from[0], obstacle.from[1], 0};
      const bool clear = obstacle.kind == Obstacle::Kind::casing
                             ? squared_norm(link.to - centre) <= square(obstacle.radius - range)
                             : link.squared_distance(centre) >= square(obstacle.radius + range);
      if (!clear) {
        return false;
      }
    }
  }
  return true;
}

/// For one corner of a route, all of which must pass.
template <class Test>
double corner_time(const Route& route, int repeats, const Test& passes) {
  const std::size_t corners = route.count - 1;
  const double seconds = bench::seconds_for([&] {
    for (int repeat = 0; repeat < repeats; ++repeat) {
      for (std::size_t i = 0; i < corners; ++i) {
        if (!passes(route.before(i, {}), route.points[i], route.points[i + 1])) {
          throw std::runtime_error("a corner of the snake's plan failed its test");
        }
      }
    }
  });
  return seconds / repeats / static_cast<double>(corners);
}

std::vector<bench::Row> snake_rows() {
  const Obstacles world = engine();
  const Space space({}, world, {});
  const Route route = plan(space, engine_target, {}, {.reference = engine_reference()}).route;
  const double motion = route.length({}) / 0.02;
  const std::vector<double> plans = planning_times(world);
  const double slowest = *std::max_element(plans.begin(), plans.end());

  std::vector<double> tests;
  std::vector<double> sweeps;
  // Rounds far shorter than a time slice, so that few are interrupted on a busy machine.
  for (int round = 0; round < 501; ++round) {
    tests.push_back(corner_time(route, 100, [&](const Vec3& a, const Vec3& b, const Vec3& c) {
      return space.passes(a, b, c);
    }));
    sweeps.push_back(corner_time(route, 4, [&](const Vec3& a, const Vec3& b, const Vec3& c) {
      return sweep_passes(world, a, b, c);
    }));
  }
  const double test = bench::median(tests);
  const double sweep = bench::median(sweeps);

  const auto mean_time = [&](std::size_t discs) {
    double sum = 0;
    for (const double time : planning_times(cluttered_engine(discs, route))) {
      sum += time;
    }
    return sum / bench_seeds;
  };
  const double few = mean_time(10);
  const double many = mean_time(100);
  return {{"snake plan, slowest of 21 seeds", fmt::format("{:.1f} ms", 1e3 * slowest),
           fmt::format("the motion: {:.1f} s", motion), fmt::format("{:.5f}", slowest / motion),
           "under 0.01", slowest < motion / 100},
          {"snake corner test", fmt::format("{:.0f} ns", 1e9 * test),
           fmt::format("1 mm sweep: {:.0f} ns", 1e9 * sweep),
           fmt::format("{:.1f} times faster", sweep / test), "at least 20", sweep >= 20 * test},
          {"snake plan, 100 obstacles", fmt::format("{:.1f} ms", 1e3 * many),
           fmt::format("10 obstacles: {:.1f} ms", 1e3 * few), fmt::format("{:.1f}", many / few),
           "at most 10", many <= 10 * few}};
}

const bench::Registered snake_benchmark{"snake", snake_rows};

}  // namespace
}  // namespace snake
