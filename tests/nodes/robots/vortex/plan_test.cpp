// The paths, and the way round obstacles.
#include "nodes/robots/vortex/plan.hpp"

#include <cmath>
#include <kinegraph/random.hpp>
#include <utility>

#include "tests/nodes/robots/vortex/runs.hpp"

namespace vortex::test {
namespace {

void expect_points(const std::vector<Leg>& legs, const std::vector<Vec2>& points) {
  REQUIRE(legs.size() == points.size());
  for (std::size_t i = 0; i < legs.size(); ++i) {
    CAPTURE(i);
    CHECK(legs[i].to[0] == near(points[i][0]));
    CHECK(legs[i].to[1] == near(points[i][1]));
  }
}

template <class T>
std::vector<T> each(const std::vector<Leg>& legs, T Leg::*field) {
  std::vector<T> values;
  values.reserve(legs.size());
  for (const Leg& leg : legs) {
    values.push_back(leg.*field);
  }
  return values;
}

/// The y of each leg that passes x.
std::vector<double> passes(const std::vector<Leg>& legs, double x) {
  std::vector<double> heights;
  for (std::size_t i = 1; i < legs.size(); ++i) {
    if ((legs[i - 1].to[0] < x) != (legs[i].to[0] < x)) {
      heights.push_back(std::round(legs[i].to[1] * 1e6) / 1e6);
    }
  }
  return heights;
}

/// By ternary search, since the distance to a box is convex along a segment.
double nearest_approach(const Box& box, Vec2 a, Vec2 b) {
  for (int i = 0; i < 45; ++i) {
    const Vec2 first = moved(a, way(a, b), 1.0 / 3);
    const Vec2 second = moved(a, way(a, b), 2.0 / 3);
    if (box.distance_to(first) < box.distance_to(second)) {
      b = second;
    } else {
      a = first;
    }
  }
  return box.distance_to(a);
}

double least_clearance(const std::vector<Leg>& legs, const std::vector<Box>& boxes) {
  double least = 1;
  for (std::size_t i = 1; i < legs.size(); ++i) {
    for (const Box& box : boxes) {
      if (box.grown(0.3).meets(box_round(legs[i - 1].to, legs[i].to))) {
        least = std::min(least, nearest_approach(box, legs[i - 1].to, legs[i].to));
      }
    }
  }
  return least;
}

/// Lays the tether across a slanting ray from each obstacle. Whenever the robot is back at the side
/// that it started from, every crossing must have been taken back.
bool tether_stays_free(const std::vector<Leg>& legs, const std::vector<Box>& boxes) {
  const Vec2 ray{0.8, 0.37};
  std::vector<int> laid;
  for (std::size_t i = 1; i < legs.size(); ++i) {
    const Vec2 move = way(legs[i - 1].to, legs[i].to);
    std::vector<std::pair<double, int>> met;
    for (std::size_t k = 0; k < boxes.size(); ++k) {
      const Vec2 offset = way(legs[i - 1].to, boxes[k].centre());
      const double on_leg = cross(offset, ray) / cross(move, ray);
      if (on_leg >= 0 && on_leg < 1 && cross(offset, move) / cross(move, ray) > 0) {
        met.emplace_back(on_leg, static_cast<int>(k + 1) * (cross(move, ray) > 0 ? 1 : -1));
      }
    }
    std::sort(met.begin(), met.end());
    for (const auto& crossing : met) {
      if (!laid.empty() && laid.back() == -crossing.second) {
        laid.pop_back();
      } else {
        laid.push_back(crossing.second);
      }
    }
    if (legs[i].to[0] == legs[0].to[0] && !laid.empty()) {
      return false;
    }
  }
  return true;
}

bool scans(const std::vector<Leg>& legs, int line, double x) {
  for (std::size_t i = 1; i < legs.size(); ++i) {
    if (legs[i].line == line && (legs[i - 1].to[0] < x) != (legs[i].to[0] < x)) {
      return true;
    }
  }
  return false;
}

/// Every other job has its sides on a grid of 5 cm, where edges touch and lines run along them.
Job random_job(int seed, int most_boxes) {
  kg::Random random(seed);
  const auto draw = [&](double low, double high) {
    const double value = random.uniform(low, high);
    return seed % 2 == 0 ? value : std::round(value * 20) / 20;
  };
  Job job{{6, draw(2, 5), draw(0.1, 0.9)}, seed % 4 < 2 ? Pattern::pulse : Pattern::sawtooth};
  job.obstacles.resize(1 + random.below(most_boxes));
  for (Box& box : job.obstacles) {
    const Vec2 corner{draw(0.2, 5), draw(-0.5, 5)};
    box = {corner[0], corner[0] + draw(0, 0.8), corner[1], corner[1] + draw(0, 0.8)};
  }
  return job;
}

TEST_CASE("the sawtooth has four points a line, and backs across to the next") {
  const std::vector<Leg> legs = Planner({{0.6, 0.1, 0.05}, Pattern::sawtooth}).plan();
  expect_points(legs, {{-0.45, 0.025},
                       {-0.15, 0.025},
                       {0.75, 0.025},
                       {1.05, 0.025},
                       {-0.45, 0.075},
                       {-0.15, 0.075},
                       {0.75, 0.075},
                       {1.05, 0.075}});
  CHECK(each(legs, &Leg::direction) == std::vector{0, 1, 1, 1, -1, 1, 1, 1});
  CHECK(each(legs, &Leg::line) == std::vector{0, 0, 1, 0, 0, 0, 2, 0});
  CHECK(each(legs, &Leg::pause) == std::vector<double>(8, 1));
  CHECK(each(legs, &Leg::speed) == std::vector{0.1, 0.1, 0.06, 0.1, 0.1, 0.1, 0.06, 0.1});
  CHECK(forecast(legs, {}).length == near(4.50083310));
}

TEST_CASE("the pulse path goes to and fro, always forwards") {
  const std::vector<Leg> legs = Planner({{2, 0.9, 0.3}, Pattern::pulse}).plan();
  expect_points(
      legs,
      {{-0.15, 0.15}, {2.15, 0.15}, {2.15, 0.45}, {-0.15, 0.45}, {-0.15, 0.75}, {2.15, 0.75}});
  CHECK(each(legs, &Leg::direction) == std::vector{0, 1, 1, 1, 1, 1});
  CHECK(each(legs, &Leg::line) == std::vector{0, 1, 0, 2, 0, 3});
  CHECK(each(legs, &Leg::pause) == std::vector<double>(6, 0));
  CHECK(forecast(legs, {}).length == near(7.5));
  CHECK(forecast(legs, {}).twist == near(0.5));
}

TEST_CASE("there are just enough lines to cover the width") {
  CHECK(Area{1, 0.9, 0.3}.lines() == 3);
  CHECK(Area{1, 0.07, 0.01}.lines() == 7);  // The quotient rounds to more than 7.
  CHECK(Area{1, 0.91, 0.3}.lines() == 4);
  CHECK(Area{1, 0.01, 5}.lines() == 1);
}

TEST_CASE("the two lines of a pair pass an obstacle on the same side") {
  const std::vector<Leg> legs =
      Planner({{2, 1.8, 0.3}, Pattern::pulse, {{0.9, 1.1, 0.6, 1.2}}}).plan();
  // With the free line below; the lower of two equal ways; with the free line above.
  CHECK(passes(legs, 1) == std::vector{0.15, 0.35, 0.35, 0.35, 1.45, 1.65});
  CHECK(forecast(legs, {}).length == near(6 * 2.3 + 5 * 0.3 + 2 * (0.1 + 0.4 + 0.7 + 0.1)));
}

TEST_CASE("a line along the edge of the clearance is not blocked") {
  CHECK(Planner({{2, 0.3, 0.3}, Pattern::pulse, {{0.9, 1.1, 0.4, 1}}}).plan().size() == 2);
}

TEST_CASE("obstacles that overlap are rounded along their common outline") {
  const Job job{{3, 0.2, 0.2}, Pattern::pulse, {{1, 1.2, 0, 2}, {1.5, 1.8, -0.3, 2}}};
  expect_points(Planner(job).plan(), {{-0.15, 0.1},
                                      {0.75, 0.1},
                                      {0.75, -0.25},
                                      {1.25, -0.25},
                                      {1.25, -0.55},
                                      {2.05, -0.55},
                                      {2.05, 0.1},
                                      {3.15, 0.1}});
}

TEST_CASE("the robot backs out where going on would lasso an obstacle between two lines") {
  const std::vector<Leg> legs = Planner({{2, 2, 1}, Pattern::pulse, {{0.9, 1.1, 0.9, 1.1}}}).plan();
  expect_points(legs, {{-0.15, 0.5}, {2.15, 0.5}, {-0.15, 0.5}, {-0.15, 1.5}, {2.15, 1.5}});
  CHECK(each(legs, &Leg::direction) == std::vector{0, 1, -1, 1, 1});
  CHECK(each(legs, &Leg::line) == std::vector{0, 1, 0, 0, 2});

  const std::vector<Leg> lasso = Planner({{2, 2, 1}, Pattern::pulse}).plan();
  CHECK_FALSE(tether_stays_free(lasso, {{0.9, 1.1, 0.9, 1.1}}));
}

TEST_CASE("a loop that winds round no island can still be caught on two") {
  const std::vector<Island> pegs = islands_of({{-1.1, -0.9, -0.1, 0.1}, {0.9, 1.1, -0.1, 0.1}});
  // Round the left, round the right, and then round each the other way.
  const std::vector<Vec2> loop{{0, 0}, {-2, 1},  {-2, -1}, {0, 0}, {2, -1}, {2, 1},
                               {0, 0}, {-2, -1}, {-2, 1},  {0, 0}, {2, 1},  {2, -1}};
  CHECK(winding(loop, {-1, 0}) == 0);
  CHECK(winding(loop, {1, 0}) == 0);
  CHECK_FALSE(slips_off(loop, pegs));
  CHECK(slips_off({{0, 0}, {-2, 1}, {-2, -1}, {-2, 1}, {0, 0}, {2, 1}}, pegs));
}

TEST_CASE("among random obstacles every plan keeps its clearance and its tether free") {
  double most_twist = 0;
  for (int seed = 0; seed < repeats(1000); ++seed) {
    const Job job = random_job(seed, 24);
    INFO(seed, " ", set_obstacles(job.obstacles));
    const std::vector<Leg> legs = Planner(job).plan();
    REQUIRE(least_clearance(legs, job.obstacles) > 0.25 - 1e-6);
    // On the grid two obstacles can share a ray, and the order of crossing is then undefined.
    REQUIRE((seed % 2 == 1 || tether_stays_free(legs, job.obstacles)));
    REQUIRE(std::abs(legs.back().heading - kg::pi / 2) < kg::pi / 2 + 1e-6);
    most_twist = std::max(most_twist, forecast(legs, {}).twist);
  }
  CHECK(most_twist <= 1.25 + 1e-6);
  MESSAGE("the most twist: ", most_twist);
}

TEST_CASE("obstacles may also block the way from one line to the next") {
  int planned = 0;
  for (int seed = 0; seed < repeats(600); seed += 2) {
    Job job = random_job(seed, 12);
    job.area.spacing += 0.7;
    kg::Random random(seed + 1);
    const bool far_side = seed % 8 < 4;
    const double x = (far_side ? 6.3 : -0.3) + random.uniform(-0.4, 0.4);
    const double y = job.area.spacing * (1 + random.below(2));
    job.obstacles.push_back({x - random.uniform(0, 1), x + random.uniform(0, 1), y - 0.1, y + 0.1});
    INFO(seed, " ", set_obstacles(job.obstacles));
    const std::vector<Leg> legs = Planner(job).plan();
    REQUIRE(least_clearance(legs, job.obstacles) > 0.25 - 1e-6);
    // One on the near side may be passed on either hand, once, so the tether does cross its ray.
    REQUIRE((!far_side || tether_stays_free(legs, job.obstacles)));
    REQUIRE(forecast(legs, {}).twist <= 1.25 + 1e-6);
    planned += legs.size() > 4 ? 1 : 0;
  }
  CHECK(planned > repeats(600) / 4);
}

TEST_CASE("round lone obstacles a plan scans all of each line that is clear") {
  int tried = 0;
  for (int seed = 0; seed < repeats(400); seed += 2) {
    const Job job = random_job(seed, 5);
    std::vector<Box> zones = job.obstacles;
    std::transform(zones.begin(), zones.end(), zones.begin(),
                   [](const Box& box) { return box.grown(0.25); });
    if (islands_of(zones).size() < zones.size()) {
      continue;
    }
    ++tried;
    const std::vector<Leg> legs = Planner(job).plan();
    int wrong = 0;
    for (int i = 0; i < 100 * job.area.lines(); ++i) {
      const int line = 1 + i / 100;
      const Vec2 point{0.06 * (i % 100), job.area.line_y(line)};
      const bool blocked =
          std::any_of(zones.begin(), zones.end(), [&](const Box& box) { return box.holds(point); });
      wrong += scans(legs, line, point[0]) == blocked ? 1 : 0;
    }
    REQUIRE_MESSAGE(wrong == 0, seed);
  }
  CHECK(tried > repeats(400) / 8);
}

TEST_CASE("an impossible plan is refused, with the reason") {
  const std::vector<std::pair<Sets, const char*>> cases{
      {{"obstacles=[[5, 6, 5, 6], [1.1, 1.2, 0, 1]]"},
       "line 1 needs the robot at [1.05, 0.025] m, which is within the clearance of 0.25 m round "
       "obstacles[1]"},
      {{"obstacles=[[-2, 2, 1, 1], [-2, 2, -1, -1], [-2, -2, -1, 1], [2, 2, -1, 1]]"},
       "walled in by obstacles[0]"},
      {{"obstacles=[[0.2, 0.4, 0, 0.1]]"}, "leave no part of any line to scan"},
      {{"obstacles=[[0.4, 0.2, 0, 0.1]]"}, "obstacles[0] is inside out"},
      {{set_obstacles(std::vector<Box>(1001, {5, 6, 5, 6}))}, "at most 1000"},
      {{"width=500"}, "takes 10000 lines"},
      {{"spacing=0"}, "spacing"},
      {{"coverage.overrun=0.1"}, "at least 0.15 m, so that the robot is past the area"},
      {{"coverage.run_up=0.2"}, "at least 0.3 m, so that the robot has room to steer"},
      {{"coverage.clearance=0.2"}, "does not touch an obstacle"},
      {{"pattern=pulse", "coverage.max_twist=0.4"}, "twist the tether by 0.5 turns"}};
  for (const auto& refusal : cases) {
    const kgtest::Outcome outcome = run("plan.json", refusal.first);
    CHECK_MESSAGE(outcome.status == 2, outcome.messages);
    CHECK_MESSAGE(outcome.says(refusal.second), outcome.messages);
  }
}

}  // namespace
}  // namespace vortex::test
