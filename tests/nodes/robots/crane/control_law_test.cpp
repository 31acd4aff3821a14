#include "nodes/robots/crane/control_law.hpp"

#include "nodes/robots/crane/curve.hpp"
#include "nodes/robots/crane/lag_chain.hpp"
#include "tests/nodes/robots/crane/fixtures.hpp"

namespace crane::test {
namespace {

std::vector<double> numbers_of(const std::optional<Feedforward>& ahead) {
  if (!ahead) {
    return {};
  }
  const auto [x, dx, swing, dswing, l, dl] = ahead->desired;
  return {x, dx, swing, dswing, l, dl, ahead->force[0], ahead->force[1]};
}

constexpr Motion moving{{0.3, -0.6}, {0.1, 0.05}, {0.5, -0.2}, {1, 0.4}, {-2, 3}};

TEST_CASE("flatness matches the reference values") {
  check_close(numbers_of(invert_dynamics(model, {.position = {0.3, -0.6}})),
              {0.3, 0, 0, 0, 0.6, 0, 0, -2.20725});
  check_close(numbers_of(invert_dynamics(model, moving)),
              {0.331217482, 0.158534132, -0.0519822643, -0.101617566, 0.600811560, -0.0468910947,
               0.406317274, -2.16517466});
}

TEST_CASE("the uncompensated mode puts the cart above the payload") {
  check_close(numbers_of(ignore_swing(model, moving)), {0.3, 0.1, 0, 0, 0.6, -0.05, 0, -2.20725});
}

TEST_CASE("there is no feedforward for a slack cable or a payload at the rail") {
  CHECK_FALSE(invert_dynamics(model, {.position = {0, -0.5}, .acceleration = {0, -9.81}}));
  CHECK_FALSE(invert_dynamics(model, {.position = {0.1, 0}}));
  CHECK_FALSE(ignore_swing(model, {.position = {0.1, 0}}));
}

TEST_CASE("feedforward alone takes the plant along a curve and leaves no swing") {
  const Trajectory path(curve_to_rest({.position = {0, -0.7}}, {0.5, -0.4}, horizon));
  Model undamped = model;
  undamped.swing_damping = 0;
  CraneState state{.cable_length = 0.7};
  const double dt = 1e-4;
  for (int step = 0; step < 20000; ++step) {
    const auto ahead = invert_dynamics(model, path.at((step + 0.5) * dt));
    state = advance(undamped, state, ahead.value_or(Feedforward{}).force, dt);
  }
  CHECK(std::abs(state.cart_position - 0.5) < 1e-6);
  CHECK(std::abs(state.cable_length - 0.4) < 1e-6);
  CHECK(std::abs(state.swing) < 1e-6);
  CHECK(std::abs(state.swing_rate) < 1e-6);
}

TEST_CASE("feedback matches the reference values") {
  const Vec2 force = feedback_force({200, 40, -30, 200, 12}, {{1, 2, 3, 4, 5, 6}, {0.3, -2.2}},
                                    {1.001, 1.99, 3.02, 4.998, 6.01});
  check_close({force[0], force[1]}, {1.1, -1.92});
}

TEST_CASE("the lag chain's step response is the Erlang distribution, at any step size") {
  for (const int steps : {1, 7, 300}) {
    LagChain lags;
    for (int step = 0; step < steps; ++step) {
      lags.advance(1, 10, 0.25 / steps);
    }
    const auto output = lags.output(1, 10);
    const double s = 2.5;
    const double e = kg::exp(-s);
    check_close({output.begin(), output.end()},
                {1 - e * (1 + s + s * s / 2 + s * s * s / 6), 10 * e * s * s * s / 6,
                 100 * e * (s * s / 2 - s * s * s / 6), 1000 * e * (s - s * s + s * s * s / 6),
                 10000 * e * (1 - 3 * s + 1.5 * s * s - s * s * s / 6)});
  }
}

}  // namespace
}  // namespace crane::test
