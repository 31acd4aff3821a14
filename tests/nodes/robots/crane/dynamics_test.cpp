#include "nodes/robots/crane/dynamics.hpp"

#include "tests/nodes/robots/crane/fixtures.hpp"

namespace crane::test {
namespace {

Vec2 payload_velocity(const CraneState& s) {
  const auto [sin, cos] = kg::sincos(s.swing);
  return {s.cart_velocity + s.cable_rate * sin + s.cable_length * s.swing_rate * cos,
          -s.cable_rate * cos + s.cable_length * s.swing_rate * sin};
}

double momentum(const CraneState& s) {
  return model.cart_mass * s.cart_velocity + model.payload_mass * payload_velocity(s)[0];
}

CraneState after(double seconds, CraneState state, const Vec2& force) {
  Model undamped = model;
  undamped.swing_damping = 0;
  for (long step = std::lround(seconds * 1000); step > 0; --step) {
    state = advance(undamped, state, force, 0.001);
  }
  return state;
}

TEST_CASE("the plant's accelerations match the reference values") {
  const CraneState rate = derivative(model, {0.2, 0.1, 0.15, -0.4, 0.6, 0.05}, {0.5, -2});
  check_close({rate.cart_position, rate.swing, rate.cable_length}, {0.1, -0.4, 0.05});
  check_close({rate.cart_velocity, rate.swing_rate, rate.cable_rate},
              {0.980216276, -3.98399597, 0.760473696});
}

TEST_CASE("the work of the two forces is the change in energy") {
  const auto energy = [](const CraneState& s) {
    const auto [across, up] = payload_velocity(s);
    return model.cart_mass * s.cart_velocity * s.cart_velocity / 2 +
           model.payload_mass * ((across * across + up * up) / 2 -
                                 model.gravity * s.cable_length * kg::cos(s.swing));
  };
  const CraneState first{0, 0.1, 0.4, -0.5, 0.6, 0.02};
  const CraneState last = after(2, first, {0.3, -2.2});
  CHECK(energy(last) - energy(first) ==
        doctest::Approx(0.3 * last.cart_position - 2.2 * (last.cable_length - 0.6)).epsilon(1e-9));
}

TEST_CASE("on a slack cable the payload falls freely, however hard the winch pushes") {
  for (const double push : {0.0, 5.0}) {
    const CraneState last = after(0.5, {0, 0, 0.3, 0, 0.5, 0}, {0, push});
    const Vec2 position = payload_position(last.cart_position, last.cable_length, last.swing);
    check_close({position[0], position[1], last.cart_position},
                {0.5 * kg::sin(0.3), -0.5 * kg::cos(0.3) - 9.81 * 0.125, 0});
  }
}

TEST_CASE("a payload hoisted all the way stops at the cart, and momentum is kept") {
  for (const double swing : {0.0, 0.001, 0.02, 0.2}) {
    for (const double pull : {-2.6, -10.0}) {
      INFO(swing, " rad, ", pull, " N");
      CraneState state{0, 0.2, swing, 0, 0.7, 0};
      const double before = momentum(state);
      double shortest = infinity;
      for (int step = 0; step < 5000; ++step) {
        state = after(0.001, state, {0, pull});
        shortest = std::min(shortest, state.cable_length);
      }
      CHECK(shortest >= model.stowed_length);
      CHECK((shortest == model.stowed_length || swing > 0.1));
      CHECK(std::abs(momentum(state) - before) < 0.01);
    }
  }
}

TEST_CASE("a stowed payload leaves the stop as soon as the pull is below its weight") {
  const CraneState stowed{.cable_length = model.stowed_length};
  CHECK(after(1, stowed, {0, -10}).cable_length == model.stowed_length);
  check_close({after(0.2, stowed, {0, -model.payload_mass * 8.81}).cable_length}, {0.04});
}

}  // namespace
}  // namespace crane::test
