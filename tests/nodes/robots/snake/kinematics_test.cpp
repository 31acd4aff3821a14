#include "nodes/robots/snake/arm/kinematics.hpp"

#include "nodes/robots/snake/arm/cables.hpp"
#include "tests/nodes/robots/snake/fixtures.hpp"

namespace snake {
namespace {

std::vector<double> zigzag() {
  std::vector<double> angles;
  for (int i = 1; i <= 16; ++i) {
    angles.push_back(i % 2 == 1 ? 0.02 * i : -0.02 * i);
  }
  return angles;
}

std::vector<double> random_angles(kg::Random& random, const Arm& arm) {
  std::vector<double> angles(2 * arm.links);
  for (double& angle : angles) {
    angle = random.uniform(-arm.joint_limit, arm.joint_limit);
  }
  return angles;
}

/// From hole to hole, through every disc.
double threaded_length(const Arm& arm, const std::vector<double>& angles, std::size_t cable) {
  const std::size_t last = cable / 3;
  const double place =
      120 * degree *
      (static_cast<double>(last) / static_cast<double>(arm.links) + static_cast<double>(cable % 3));
  const auto hole = [&](const brute::Point& joint, const brute::Frame& frame, double offset) {
    return joint.plus(offset, frame.x)
        .plus(arm.hole_radius * std::cos(place), frame.y)
        .plus(arm.hole_radius * std::sin(place), frame.z);
  };
  const brute::Chain joints = brute::forward(arm.link_length, 0, angles);
  brute::Frame frame;
  brute::Chain holes;
  for (std::size_t joint = 0; joint <= last; ++joint) {
    holes.push_back(hole(joints[joint], frame, -arm.disc_offset));
    frame.bend(joint, angles[2 * joint], angles[2 * joint + 1]);
    holes.push_back(hole(joints[joint], frame, arm.disc_offset));
  }
  return brute::Track(holes, {}).length();
}

TEST_CASE("the tip of a zigzag pose is at its reference value") {
  Points points{};
  points_from_angles({}, 0, zigzag(), points);
  CHECK(distance(points[8], {1.01410667, -0.0514608756, -0.0414932802}) < 1e-8);
}

TEST_CASE("the product of exponentials equals a chain of rotations, and the angles come back") {
  kg::Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const Arm arm{.links = 1 + random.below(32), .link_length = random.uniform(0.06, 0.3)};
    const std::vector<double> angles = random_angles(random, arm);
    Points points{};
    points_from_angles(arm, -0.3, angles, points);
    const brute::Chain chain = brute::forward(arm.link_length, -0.3, angles);
    Angles back{};
    angles_from_points(arm, points, back);
    double worst = 0;
    for (std::size_t i = 0; i < angles.size(); ++i) {
      worst = std::max(
          {worst, apart(chain[i / 2 + 1], points[i / 2 + 1]), std::abs(back[i] - angles[i])});
    }
    CHECK(worst < 1e-11);
  }
}

TEST_CASE("odd joints yaw first, and even joints pitch first") {
  const Vec3 way = (0.1285 / std::sqrt(21)) * Vec3{4, 1, -2};
  Angles angles{};
  angles_from_points({.links = 1}, {Vec3{}, way}, angles);
  CHECK_NEAR(angles[0], 0.244978663, 1e-8);
  CHECK_NEAR(angles[1], -0.451633441, 1e-8);
  angles_from_points({.links = 2}, {-0.1285 * x_axis, Vec3{}, way}, angles);
  CHECK_NEAR(angles[2], -0.463647609, 1e-8);
  CHECK_NEAR(angles[3], 0.219987977, 1e-8);
}

TEST_CASE("cable lengths have their reference values") {
  const Hole hole{0.021 * std::cos(0.5), 0.021 * std::sin(0.5)};
  CHECK_NEAR(span_across(0.015, hole, kg::sincos(0.3), kg::sincos(-0.2)).length, 0.02206018, 1e-8);

  const Cables cables{Arm{}};
  Lengths lengths{};
  cables.lengths_from_angles(zigzag(), lengths);
  CHECK_NEAR(lengths[0], 0.0295725933, 1e-8);
  CHECK_NEAR(lengths[4], 0.157268710, 1e-8);
  CHECK_NEAR(lengths[11], 0.416649679, 1e-8);
  CHECK_NEAR(lengths[23], 0.932547196, 1e-8);
  Angles back{};
  CHECK(cables.angles_from_lengths(lengths, back) < 1e-12);
  for (std::size_t i = 0; i < 16; ++i) {
    CHECK_NEAR(back[i], zigzag()[i], 1e-8);
  }

  cables.lengths_from_angles(Angles{}, lengths);
  for (std::size_t cable = 21; cable < 24; ++cable) {
    CHECK_NEAR(lengths[cable], 0.9295, 1e-12);
    CHECK_NEAR(cables.straight(cable), 0.9295, 1e-12);
  }
}

TEST_CASE("each cable is as long as a thread through its holes, and the lengths give the pose") {
  kg::Random random(2);
  for (int trial = 0; trial < trials(100); ++trial) {
    const Arm arm{.links = 1 + random.below(32),
                  .disc_offset = random.uniform(0.015, 0.04),
                  .hole_radius = random.uniform(0.005, 0.021)};
    const std::vector<double> angles = random_angles(random, arm);
    const Cables cables(arm);
    Lengths lengths{};
    cables.lengths_from_angles(angles, lengths);
    double worst = 0;
    for (std::size_t cable = 0; cable < cables.count(); ++cable) {
      worst = std::max(worst, std::abs(lengths[cable] - threaded_length(arm, angles, cable)));
    }
    CHECK(worst < 1e-13);

    Angles back{};
    CHECK(cables.angles_from_lengths(lengths, back) < 1e-12);
    for (std::size_t i = 0; i < angles.size(); ++i) {
      worst = std::max(worst, std::abs(back[i] - angles[i]));
    }
    CHECK(worst < 1e-8);
  }
}

TEST_CASE("any one cable that is 1 mm too long or short, or NaN, shows in the residual") {
  kg::Random random(3);
  const Arm arm{.joint_limit = 30 * degree};
  const Cables cables(arm);
  for (std::size_t cable = 0; cable < 24; ++cable) {
    for (const double slip : {0.001, -0.001, std::nan("")}) {
      Lengths lengths{};
      cables.lengths_from_angles(random_angles(random, arm), lengths);
      lengths[cable] += slip;
      Angles angles{};
      const double residual = cables.angles_from_lengths(lengths, angles);
      CHECK((std::isnan(slip) ? std::isnan(residual) : residual > 0.0002));
    }
  }
}

TEST_CASE("following the leader gives the reference pose") {
  const Arm arm;
  Route route;
  for (const double heading : {20 * degree, 50 * degree, 30 * degree}) {
    route.push(route.end() + arm.link_length * Vec3{std::cos(heading), std::sin(heading), 0});
  }
  Points points{};
  points_on_route(arm, route, 0.3, points);
  Angles angles{};
  angles_from_points(arm, points, angles);
  Angles expected{};
  expected[11] = 0.0996853269;
  expected[12] = 0.410588208;
  expected[15] = 0.247689425;
  CHECK_NEAR(points[0][0], -0.735226336, 1e-8);
  for (std::size_t i = 0; i < 16; ++i) {
    CHECK_NEAR(angles[i], expected[i], 1e-8);
  }
}

TEST_CASE(
    "on routes of the sharpest corners, joints are where bisection puts them, within limits") {
  kg::Random random(4);
  double closest = 0;
  for (int trial = 0; trial < trials(40); ++trial) {
    const Arm arm{.joint_limit = random.uniform(5, 60) * degree, .planar = trial % 2 == 0};
    Route route;
    for (Vec3 heading = x_axis; route.count <= arm.links;) {
      heading = turned(random, heading, arm.sharpest_corner(), arm.planar);
      route.push(route.end() + arm.link_length * heading);
    }
    REQUIRE(is_followable(arm, route, arm.sharpest_corner()));
    CHECK_FALSE(is_followable(arm, route, 0.999 * arm.sharpest_corner()));
    const double along = random.uniform(0, route.length(arm));
    Points points{};
    points_on_route(arm, route, along, points);
    const brute::Chain chain = brute::track_of(route).chain(arm.links, arm.link_length, along);
    for (std::size_t i = 0; i <= arm.links; ++i) {
      CHECK(apart(chain[i], points[i]) < 1e-7);
    }
    closest = std::max(closest, brute::sweep(arm, {}, route).widest_angle / arm.joint_limit);
  }
  CHECK_NEAR(closest, 0.99, 1e-4);
}

}  // namespace
}  // namespace snake
