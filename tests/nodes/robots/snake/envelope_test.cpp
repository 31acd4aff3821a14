#include "nodes/robots/snake/planning/envelope.hpp"

#include "tests/nodes/robots/snake/fixtures.hpp"

namespace snake {
namespace {

constexpr double usual_link = 0.1285;
constexpr double usual_half_width = 0.025;

/// One link round one corner.
double swept_clearance(const Vec3& from, const Vec3& at, const Vec3& to, const Obstacle& obstacle,
                       int steps) {
  const brute::Track track({brute::point(at), brute::point(to)},
                           brute::point((1 / usual_link) * (at - from)));
  double least = 1;
  for (int step = 0; step <= steps; ++step) {
    least = brute::gap(track.chain(1, usual_link, track.length() * step / steps), {&obstacle, 1},
                       least);
  }
  return least - usual_half_width;
}

TEST_CASE("the envelope and its inner boundary have their reference values") {
  const kg::SinCos heading = kg::sincos(10 * degree);
  const kg::Vec2 point = envelope_point(kg::sincos(40 * degree), heading);
  CHECK_NEAR(usual_link * point[0], -0.0703486957, 1e-8);
  CHECK_NEAR(usual_link * point[1], 0.00522043536, 1e-8);
  CHECK_NEAR(usual_link * point[0] - usual_half_width * heading.sin, -0.0746899002, 1e-8);
  CHECK_NEAR(usual_link * point[1] + usual_half_width * heading.cos, 0.0298406292, 1e-8);
}

TEST_CASE("at a right angle the envelope is the astroid, and its depth is the paper's inflation") {
  const Corner::Outline astroid = Corner(-usual_link * x_axis, {}, usual_link * y_axis).outline();
  for (const Vec3& point : astroid) {
    CHECK_NEAR(std::cbrt(square(point[0])) + std::cbrt(square(point[1])),
               std::cbrt(square(usual_link)), 1e-9);
  }
  CHECK_NEAR(norm(astroid[8]) + usual_half_width, 0.08925, 1e-8);
  const Vec3 to{usual_link * std::cos(40 * degree), usual_link * std::sin(40 * degree), 0};
  CHECK_NEAR(norm(Corner(-usual_link * x_axis, {}, to).outline()[8]) + usual_half_width,
             0.0483850876, 1e-8);
}

TEST_CASE("a corner's clearance has its reference value, to the left and to the right") {
  for (const double side : {1.0, -1.0}) {
    const Vec3 to{usual_link * std::cos(40 * degree), side * usual_link * std::sin(40 * degree), 0};
    const Obstacle disc = Obstacle::sphere({-0.04, side * 0.11, 0}, 0.06);
    CHECK_NEAR(
        Corner(-usual_link * x_axis, {}, to).nearest({&disc, 1}, usual_half_width, 1).clearance,
        0.00863888754, 1e-8);
    CHECK_NEAR(swept_clearance(-usual_link * x_axis, {}, to, disc, 10000), 0.00866190436, 1e-8);
  }
}

TEST_CASE("a thin rod through the swept area collides, though it is far from both legs") {
  const Obstacle rod{Obstacle::Kind::solid, {-0.02, 0.02, -1}, {-0.02, 0.02, 1}, 0.001};
  const Corner corner(-usual_link * x_axis, {}, usual_link * y_axis);
  CHECK_NEAR(corner.nearest({&rod, 1}, 0.001, 1).clearance, -0.002, 1e-12);
}

TEST_CASE("a corner's clearance is never above brute force, and close to it") {
  kg::Random random(5);
  double most_above = -1;
  double most_below = 0;
  for (int trial = 0; trial < trials(1200); ++trial) {
    const bool planar = trial % 2 == 0;
    const std::array turns{random.uniform(0, 40), random.uniform(0, 90), 90.0, 1e-4, 1e-6, 0.0};
    const double turn = turns[random.below(2) == 0 ? 0 : random.below(6)];
    const std::array legs{1.0, 1.0, random.uniform(), 1e-6};
    const Vec3 at = random_point(random, 1, planar);
    const Vec3 heading = turned(random, x_axis, random.uniform(0, 3), planar);
    const Vec3 from = at - usual_link * heading;
    const Vec3 to =
        at + (usual_link * legs[random.below(4)]) * turned(random, heading, turn * degree, planar);
    Obstacle obstacle =
        Obstacle::sphere(at + random_point(random, 0.12, planar), random.uniform(0, 0.06));
    if (trial % 3 == 0) {
      obstacle.to =
          obstacle.from + (trial % 5 == 0 ? 0.1 * heading : random_point(random, 0.2, planar));
    }
    const Corner corner(from, at, to);
    const double clearance = corner.nearest({&obstacle, 1}, usual_half_width, 1).clearance;
    const double swept = swept_clearance(from, at, to, obstacle, 400);
    most_above = std::max(most_above, clearance - swept);
    most_below = std::max(most_below, turn <= 40 ? swept - clearance : 0);
    // The shortcuts of the corner test change no verdict that is not a close call.
    const bool passes =
        corner.nearest({&obstacle, 1}, usual_half_width, 0.003, 0.003).obstacle == nullptr;
    CHECK((passes ? swept >= 0.003 : clearance < 0.003));
  }
  MESSAGE(fmt::format("corners: at most {:.3f} mm below brute force", 1e3 * most_below));
  CHECK(most_above < 1e-9);
  CHECK(most_below < 0.0002);
}

}  // namespace
}  // namespace snake
