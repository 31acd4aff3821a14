#include "nodes/robots/snake/planning/planning.hpp"

#include "nodes/robots/snake/planning/flood.hpp"
#include "nodes/robots/snake/planning/lattice.hpp"
#include "nodes/robots/snake/planning/narrow_world.hpp"
#include "nodes/robots/snake/planning/prediction.hpp"
#include "nodes/robots/snake/planning/updater.hpp"
#include "tests/nodes/robots/snake/fixtures.hpp"

namespace snake {
namespace {

/// Judges every answer by brute force.
struct Tally {
  int asked = 0;
  int solved = 0;
  double least_clearance = 1;
  double widest_angle = 0;

  void add(const Space& space, const Vec3& target, const Route& route) {
    ++asked;
    if (route.count == 0) {
      return;
    }
    const brute::Swept swept = brute::sweep(space.arm(), space.world(), route);
    CHECK(swept.clearance >= space.margin() - 1e-7);
    CHECK(swept.widest_angle <= space.arm().joint_limit);
    CHECK(apart(swept.last.back(), target) < 1e-6);
    CHECK(swept.last.front().x <= 1e-6);
    ++solved;
    least_clearance = std::min(least_clearance, swept.clearance);
    widest_angle = std::max(widest_angle, swept.widest_angle);
  }

  std::string text() const {
    return fmt::format("{} of {} solved, clearance {:.2f} mm, joints {:.1f} deg", solved, asked,
                       1e3 * least_clearance, widest_angle / degree);
  }
};

bool inflation_joins(World world, const Vec3& target, double inflation) {
  return is_joined(world, target, {inflation, 2 * Arm{}.reach(), true});
}

TEST_CASE("prediction and the look ahead have their reference values") {
  CHECK(distance(predict(engine_reference(), {0.11, 0.07, 0}, 0.1285),
                 {0.238347764, 0.0762531102, 0}) < 1e-8);
  const Vec3 turned_point = 0.1285 * Vec3{std::cos(10 * degree), std::sin(10 * degree), 0};
  CHECK(distance(link_towards(turned_point, {0.25, 0, 0}, 0.1285),
                 {0.252998820, -0.000542031950, 0}) < 1e-8);
}

TEST_CASE(
    "prediction takes the first crossing, heads for a far reference, and ends at a near one") {
  const std::vector<Vec3> hairpin{{0, 0, 0}, {2, 0, 0}, {2, 0.5, 0}, {-2, 0.5, 0}};
  CHECK(distance(predict(hairpin, {0, 0, 0}, 1), {1, 0, 0}) < 1e-15);
  CHECK(distance(predict(hairpin, {1, -3, 0}, 1), {1, -2, 0}) < 1e-15);
  CHECK(predict(hairpin, {-1.5, 0, 0}, 1) == hairpin.back());
}

TEST_CASE("inflation separates start from target in the engine, unless it ignores the corners") {
  const Obstacles world = engine();
  CHECK(is_free(world, {}, 0.08925));
  CHECK(is_free(world, engine_target, 0.08925));
  CHECK_FALSE(inflation_joins(world, engine_target, 0.08925));
  CHECK_FALSE(inflation_joins(world, engine_target, 0.0704));
  CHECK(inflation_joins(world, engine_target, 0.025));
}

TEST_CASE("the flood never closes a gap that is open, however narrowly") {
  kg::Random random(6);
  for (int trial = 0; trial < trials(20); ++trial) {
    const double middle = random.uniform(-0.1, 0.1);
    const double slant = random.uniform(-0.3, 0.3);
    const auto fence = [&](double gap) {
      const Vec3 way = unit_or({slant, 1, 0}, y_axis);
      const Vec3 centre{0.4, middle, 0};
      return Obstacles{
          {Obstacle::Kind::solid, centre + (0.01 + gap / 2) * way, centre + 3 * way, 0.01},
          {Obstacle::Kind::solid, centre - (0.01 + gap / 2) * way, centre - 3 * way, 0.01}};
    };
    CHECK(is_joined(fence(0.050001), {0.8, 0, 0}, {0.025, 1, true}));
    CHECK_FALSE(is_joined(fence(0.047), {0.8, 0, 0}, {0.025, 1, true}));
  }
}

TEST_CASE("links laid along the engine's reference collide, and the update clears them") {
  const Arm arm;
  const Obstacles world = engine();
  const Route predicted = predict_route(arm, engine_reference());
  CHECK_NEAR(brute::sweep(arm, world, predicted).clearance, -0.0148, 0.0001);
  CHECK_NEAR(route_clearance(arm, world, predicted), -0.0148, 0.0001);

  const Space space(arm, world, {});
  const Route route = update(space, engine_reference()).value_or(Route{0});
  Tally tally;
  tally.add(space, engine_target, route);
  MESSAGE("the engine, from the given reference: ", tally.text());
  REQUIRE(route.count == 9);
  CHECK_NEAR(route.length(arm), 1.00272, 1e-5);
  const std::array headings{31.787, 5.887, -16.115, -4.962, 17.913, 50.656, 65.371, 65.872};
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const Vec3 leg = route.points[i + 1] - route.points[i];
    CHECK_NEAR(std::atan2(leg[1], leg[0]) / degree, headings[i], 0.001);
  }
}

TEST_CASE("every seed solves the engine with all eight links, and a seed repeats its plan") {
  const Obstacles world = engine();
  const Space space({}, world, {});
  Tally tally;
  std::uint32_t most_attempts = 0;
  for (int seed = 0; seed < trials(20); ++seed) {
    const Effort effort{.seed = static_cast<std::uint64_t>(seed), .lattice_width = 0};
    const Answer answer = plan(space, engine_target, effort);
    tally.add(space, engine_target, answer.route);
    most_attempts = std::max(most_attempts, answer.attempts);
    CHECK(answer.route.count == 9);
    CHECK(plan(space, engine_target, effort).route.points == answer.route.points);
  }
  MESSAGE("the engine: ", tally.text(), ", at most ", most_attempts, " references");
  CHECK(plan(space, engine_target, {.seed = 1}).route.points !=
        plan(space, engine_target, {.seed = 2}).route.points);
}

TEST_CASE("random narrow worlds are solved, though inflation closes every one") {
  kg::Random random(5);
  Tally tally;
  int by_references = 0;
  int collide_without_update = 0;
  for (int trial = 0; trial < trials(100); ++trial) {
    const NarrowWorld world(random, 5);
    const Space space({}, world.obstacles, {});
    const std::uint64_t seed = random.bits();
    Answer answer = plan(space, world.target, {.seed = seed, .lattice_width = 0});
    if (answer.finding == Finding::found) {
      ++by_references;
      const Route blind = predict_route(space.arm(), answer.reference);
      collide_without_update += route_clearance(space.arm(), world.obstacles, blind) < 0 ? 1 : 0;
    } else {
      answer = plan(space, world.target, {.seed = seed});
    }
    tally.add(space, world.target, answer.route);
    CHECK_FALSE(inflation_joins(world.obstacles, world.target, 0.0704));
  }
  MESSAGE("narrow worlds: ", tally.text(), "; ", by_references, " from a reference, of which ",
          collide_without_update, " collide without the update");
  CHECK(by_references >= 85 * tally.asked / 100);
  CHECK(collide_without_update > 0);
}

TEST_CASE(
    "in worlds of all eight patterns, the lattice and refinement solve what references miss") {
  kg::Random random(8);
  Tally hard;
  int by_references = 0;
  int by_lattice = 0;
  for (int trial = 0; trial < trials(50); ++trial) {
    const NarrowWorld world(random, 8);
    const Space space({}, world.obstacles, {});
    const std::uint64_t seed = random.bits();
    if (plan(space, world.target, {.seed = seed, .lattice_width = 0}).route.count > 0) {
      ++by_references;
      continue;
    }
    by_lattice += search_lattice(space, world.target, 2000) ? 1 : 0;
    hard.add(space, world.target, plan(space, world.target, {.seed = seed, .attempts = 0}).route);
  }
  MESSAGE("all eight patterns: ", by_references, " from a reference; of the rest ", hard.text(),
          ", ", by_lattice, " of them unrefined");
  CHECK(hard.solved >= by_lattice + trials(50) / 50);
  CHECK(by_references + hard.solved >= 7 * trials(50) / 10);
}

TEST_CASE("with no way, the answer has a reason and no key points") {
  const auto finding = [](const Obstacles& world, const Vec3& target) {
    const Answer answer = plan({{}, world, {}}, target, {.attempts = 2, .lattice_width = 200});
    CHECK(answer.route.count == 0);
    return answer.finding;
  };
  const double nan = std::nan("");
  CHECK(finding(closed_engine(), engine_target) == Finding::way_blocked);
  CHECK(finding(tight_engine(), engine_target) == Finding::search_failed);
  CHECK(finding(closed_engine(), {0.9, 0.5, 0}) == Finding::out_of_reach);
  CHECK(finding({}, {nan, 0, 0}) == Finding::out_of_reach);
  CHECK(finding({}, {1e300, 0, 0}) == Finding::out_of_reach);
  CHECK(finding({}, {0.5, 0, 0.1}) == Finding::out_of_reach);
  CHECK(finding(engine(), {0.424, 0.131, 0}) == Finding::target_blocked);
  CHECK(finding(engine(), {0.3, -0.4, 0}) == Finding::target_blocked);
  CHECK(finding(cavity_with({{-0.9, 0.087}}), {0.3, 0, 0}) == Finding::start_blocked);
  CHECK(finding({Obstacle::sphere({0.2, nan, 0}, 0.06)}, {0.5, 0, 0}) == Finding::unsound_world);
  CHECK(finding({Obstacle::sphere({0.2, 0, 0}, -1)}, {0.5, 0, 0}) == Finding::unsound_world);
  CHECK(finding({}, {0, 0.05, 0}) == Finding::search_failed);
}

TEST_CASE("targets at the start, at a whole number of links and at full reach are reached") {
  const Space space({}, {}, {});
  Tally tally;
  for (const double x : {0.0, 1e-12, 1e-6, 0.1285, 0.257, 1.027, 1.028}) {
    tally.add(space, x * x_axis, plan(space, x * x_axis, {}).route);
  }
  CHECK(tally.solved == tally.asked);
}

TEST_CASE("in space, the rings are passed with the given reference and without it") {
  const Arm arm{.planar = false};
  const Obstacles world = rings();
  const Space space(arm, world, {});
  const Vec3 target = rings_reference().back();
  CHECK_NEAR(brute::sweep(arm, world, predict_route(arm, rings_reference())).clearance, -0.0016,
             0.0001);
  Tally given;
  given.add(space, target, update(space, rings_reference()).value_or(Route{0}));
  CHECK(given.solved == 1);
  Tally own;
  for (int seed = 0; seed < trials(10); ++seed) {
    own.add(space, target, plan(space, target, {.seed = static_cast<std::uint64_t>(seed)}).route);
  }
  MESSAGE("the rings, from the given reference: ", given.text(), "; without it: ", own.text());
  CHECK(own.solved == own.asked);
}

TEST_CASE("in space, the arm finds the one window in a fence of rods, and proves there is none") {
  const auto fence = [](bool window) {
    Obstacles rods;
    for (int i = -10; i <= 10; ++i) {
      const double z = 0.07 * i;
      const bool open = window && i == 2;
      rods.push_back({Obstacle::Kind::solid, {0.45, -1, z}, {0.45, open ? -0.16 : 1, z}, 0.03});
      rods.push_back({Obstacle::Kind::solid, {0.45, open ? 0.0 : 1.0, z}, {0.45, 1, z}, 0.03});
    }
    return rods;
  };
  const Arm arm{.planar = false};
  const Vec3 target{0.85, 0.05, 0};
  const Obstacles open = fence(true);
  const Space space(arm, open, {});
  Tally tally;
  tally.add(space, target, plan(space, target, {}).route);
  CHECK(tally.solved == 1);
  CHECK(plan({arm, fence(false), {}}, target, {}).finding == Finding::way_blocked);
}

TEST_CASE("the lattice alone solves the engine and the rings") {
  Tally tally;
  const Obstacles planar = engine();
  const Space flat({}, planar, {});
  tally.add(flat, engine_target, search_lattice(flat, engine_target, 500).value_or(Route{0}));
  const Obstacles spatial = rings();
  const Space deep({.planar = false}, spatial, {});
  const Vec3 target = rings_reference().back();
  tally.add(deep, target, search_lattice(deep, target, 500).value_or(Route{0}));
  CHECK(tally.solved == 2);
}

TEST_CASE("a long arm is not led across its own track") {
  const Arm arm{.links = 16};
  const Space space(arm, {}, {});
  int refused = 0;
  Route loop;
  for (int leg = 0; leg < 14; ++leg) {
    // Two links in, three quarters of a circle to the left, and then straight on.
    const double heading = std::clamp(leg - 1, 0, 7) * 38.5 * degree;
    const Vec3 next = loop.end() + arm.link_length * Vec3{std::cos(heading), std::sin(heading), 0};
    Route finished = loop;
    if (space.finish(finished, next)) {
      const brute::Track track = brute::track_of(finished);
      CHECK(brute::self_gap(track.chain(16, arm.link_length, track.length()), 0.1) > 0.053);
    } else {
      ++refused;
    }
    loop.push(next);
  }
  CHECK(brute::self_gap(brute::track_of(loop).chain(16, arm.link_length, 1.7), 0.1) < 0.01);
  CHECK((refused > 0 && refused < 8));
}

TEST_CASE("a second target close to the first keeps most of the route") {
  const Arm arm;
  const Obstacles world = engine();
  const Space space(arm, world, {});
  const Route first = plan(space, engine_target, {}).route;
  const Vec3 target{0.81, 0.33, 0};
  const Answer second = plan(space, target, {}, {.previous = first});
  Tally tally;
  tally.add(space, target, second.route);
  CHECK(second.attempts == 0);
  CHECK(shared_length(arm, first, second.route) >= 5 * arm.link_length);

  // A route that a new obstacle has closed is not kept.
  Obstacles changed = world;
  changed.push_back(Obstacle::sphere(first.points[1], 0.05));
  CHECK(plan({arm, changed, {}}, engine_target, {1, 1, 100}, {.previous = first}).route.count == 0);
}

TEST_CASE("a plan takes spare clearance where there is room, but not off the arm's track") {
  const Arm arm;
  const Obstacles world = engine();
  const Space space(arm, world, {});
  const Hints given{.reference = engine_reference()};
  const Route wide = plan(space, engine_target, {.spare = 0.003}, given).route;
  CHECK(brute::sweep(arm, world, wide).clearance >= 0.006);

  const Route tight = plan(space, engine_target, {}, given).route;
  CHECK(plan(space, engine_target, {.spare = 0.003}, {.previous = tight}).route.points ==
        tight.points);

  // This gap leaves 4.5 mm on each side: enough for a third of the spare.
  const Obstacles gate{Obstacle::sphere({0.3, 0.0905, 0}, 0.06),
                       Obstacle::sphere({0.3, -0.0885, 0}, 0.06)};
  const Vec3 target{0.5, 0, 0};
  const Route eased =
      plan({arm, gate, {}}, target, {.spare = 0.003}, {.reference = {{}, target}}).route;
  CHECK_NEAR(brute::sweep(arm, gate, eased).clearance, 0.00425, 0.00025);
}

TEST_CASE("no plan collides, whatever the arm, the rules and the world") {
  kg::Random random(7);
  Tally tally;
  for (int trial = 0; trial < trials(100); ++trial) {
    const double link = random.uniform(0.04, 0.2);
    const Arm arm{.links = 1 + random.below(14),
                  .link_length = link,
                  .half_width = link * random.uniform(0.02, 0.4),
                  .joint_limit = random.uniform(15, 60) * degree,
                  .planar = trial % 2 == 0};
    const Rules rules{link * random.uniform(0.001, 0.1), random.uniform(20, 90) * degree};
    const Vec3 target = (arm.reach() * random.uniform(0.2, 0.9)) *
                        turned(random, x_axis, random.uniform(0, 1), arm.planar);
    Obstacles world;
    for (std::uint32_t count = random.below(12); count > 0; --count) {
      const Vec3 centre =
          random.uniform(0.2, 1) * target + random_point(random, 2 * link, arm.planar);
      world.push_back(Obstacle::sphere(centre, link * random.uniform(0, 0.4)));
      if (count % 4 == 0) {
        world.back().to = centre + random_point(random, link, arm.planar);
      }
    }
    const Space space(arm, world, rules);
    const double spare = trial % 4 < 2 ? 0 : rules.margin;
    const Answer answer = plan(space, target, {random.bits(), random.below(3), 100, spare});
    INFO("trial ", trial);
    tally.add(space, target, answer.route);
    if (answer.route.count > 0) {
      const brute::Track track = brute::track_of(answer.route);
      const double apart = 2 * arm.half_width + rules.margin;
      CHECK(brute::self_gap(track.chain(arm.links, link, track.length()), apart) >= apart);
    }
  }
  MESSAGE("random arms and worlds: ", tally.text());
  CHECK(tally.solved >= tally.asked / 4);
}

}  // namespace
}  // namespace snake
