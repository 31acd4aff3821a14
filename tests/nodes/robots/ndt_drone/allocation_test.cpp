// Rotor geometry and allocation, against reference values worked out apart from this code.
#include "nodes/robots/ndt_drone/allocation.hpp"

#include <kinegraph/random.hpp>

#include "tests/nodes/robots/ndt_drone/runs.hpp"

namespace ndt_drone::test {
namespace {

constexpr double no_rate_limit = 10;
constexpr Airframe usual_frame;
constexpr Wrench sample_demand{{5, -3, 120}, {0.4, -1.4, 0.6}};

std::array<double, 6> flat(const Wrench& w) {
  return {w.force[0], w.force[1], w.force[2], w.torque[0], w.torque[1], w.torque[2]};
}

template <std::size_t N>
void check_all(const std::array<double, N>& values, const std::array<double, N>& expected) {
  for (std::size_t i = 0; i < N; ++i) {
    INFO(i, ": ", values[i], " for ", expected[i]);
    CHECK(agrees(values[i], expected[i]));
  }
}

Wrench random_demand(kg::Random& random, double force, double torque) {
  const auto within = [&](double limit) { return random.uniform(-limit, limit); };
  return {{within(force), within(force), 117.72 + within(force)},
          {within(torque), within(torque), within(0.6 * torque)}};
}

TEST_CASE("one rotor's wrench, upright and on its side, is its two columns of the matrix") {
  check_all(flat(rotor_wrench(usual_frame, {1}, {0})), {0, 0, 1, 0.318198052, -0.318198052, 0.02});
  check_all(flat(rotor_wrench(usual_frame, {1}, {kg::pi / 2})),
            {0.707106781, -0.707106781, 0, 0.0494974747, 0.0212132034, -0.45});
}

TEST_CASE("allocation gives the reference tilts and speeds") {
  const Allocation result = allocate(usual_frame, sample_demand, {}, no_rate_limit);
  check_all(result.tilts, {0.0790623351, 0.0129325911, -0.110459418, -0.0334422538});
  const PerPair speeds{397.438463, 380.147820, 378.695259, 394.444818};
  for (std::size_t k = 0; k < result.thrusts.size(); ++k) {
    CHECK(agrees(std::sqrt(result.thrusts[k] / 1e-4), speeds[k / 2]));
  }
}

TEST_CASE("while the tilts catch up, the pairs keep their lift") {
  const Allocation result = allocate(usual_frame, sample_demand, {}, 3 * 0.005);
  check_all(result.tilts, {0.015, 0.0129325911, -0.015, -0.015});
  check_all(PerPair{result.thrusts[0], result.thrusts[2], result.thrusts[4], result.thrusts[6]},
            {15.7481621, 14.4512365, 14.2552132, 15.5517215});
  CHECK(agrees(rotor_wrench(usual_frame, result.thrusts, result.tilts).force[2], 120));
}

TEST_CASE("too much side force is scaled down, to the reference values") {
  const Allocation result = allocate(usual_frame, {{150, 0, 117.72}, {}}, {}, no_rate_limit);
  CHECK(agrees(result.scale, 0.499435425));
  CHECK(agrees(result.tilts[0], 0.685722163));
  CHECK(agrees(result.tilts[1], 0.785389001));
  check_all(flat(rotor_wrench(usual_frame, result.thrusts, result.tilts)),
            {74.9153137, 0, 117.72, 0, 0, 0});
}

TEST_CASE("within the limits, any airframe's rotors give exactly the demand") {
  kg::Random random(1);
  double worst = 0;
  for (int i = 0; i < 3000; ++i) {
    const Airframe frame{.arm_length = random.uniform(0.45, 1),
                         .rotor_height = random.uniform(-0.1, 0.1),
                         .drag_ratio = random.uniform(0, 0.1),
                         .max_tilt = 1.3};
    const Wrench demand = random_demand(random, 20, 5);
    const Allocation result = allocate(frame, demand, {}, no_rate_limit);
    const Wrench given = rotor_wrench(frame, result.thrusts, result.tilts);
    worst = std::max({worst, norm(given.force - demand.force), norm(given.torque - demand.torque)});
  }
  CHECK(worst < 1e-12);
}

TEST_CASE("whatever the demand, commands keep their limits, and lift and attitude come first") {
  kg::Random random(2);
  int scaled = 0;
  PerPair last{};
  for (int i = 0; i < 3000; ++i) {
    const Wrench demand = random_demand(random, i % 2 == 0 ? 80 : 500, i % 3 == 0 ? 60 : 8);
    const Allocation limited = allocate(usual_frame, demand, last, 0.2);
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      REQUIRE(std::abs(limited.tilts[pair]) <= kg::pi / 4);
      REQUIRE(std::abs(limited.tilts[pair] - last[pair]) <= 0.2 + 1e-15);
      REQUIRE(limited.thrusts[2 * pair] >= 1);
      REQUIRE(limited.thrusts[2 * pair] <= 29.43);
    }
    last = limited.tilts;

    const Allocation result = allocate(usual_frame, demand, {}, no_rate_limit);
    if (const double s = result.scale; s > 0 && s < 1) {
      ++scaled;
      const Wrench given = rotor_wrench(usual_frame, result.thrusts, result.tilts);
      REQUIRE(norm(given.force - each_times({s, s, 1}, demand.force)) < 1e-9);
      REQUIRE(norm(given.torque - each_times({1, 1, s}, demand.torque)) < 1e-9);
      // No more would fit: some pair is at a limit.
      const auto [low, high] = std::minmax_element(result.thrusts.begin(), result.thrusts.end());
      const double tilt = peak({result.tilts.begin(), result.tilts.end()});
      REQUIRE((*high > 29.42 || *low < 1.5 || tilt > kg::pi / 4 - 0.005));
    }
  }
  CHECK(scaled > 500);
}

}  // namespace
}  // namespace ndt_drone::test
