#include "nodes/control/zero_order_hold.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <kinegraph/random.hpp>

namespace {

/// One period of dx/dt = a x + b, by many Runge-Kutta steps in long double.
std::vector<long double> integrate(const stock::Dynamics& system, std::vector<long double> x,
                                   double period) {
  using Vector = std::vector<long double>;
  const std::size_t n = x.size();
  const auto slope = [&](const Vector& along, long double distance) {
    Vector result(system.b.cells.begin(), system.b.cells.end());
    for (std::size_t i = 0; i < n * n; ++i) {
      result[i / n] += system.a.cells[i] * (x[i % n] + distance * along[i % n]);
    }
    return result;
  };
  constexpr int steps = 4000;
  const long double h = static_cast<long double>(period) / steps;
  for (int step = 0; step < steps; ++step) {
    const Vector k1 = slope(x, 0);
    const Vector k2 = slope(k1, h / 2);
    const Vector k3 = slope(k2, h / 2);
    const Vector k4 = slope(k3, h);
    for (std::size_t i = 0; i < n; ++i) {
      x[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
  }
  return x;
}

TEST_CASE("zero-order hold agrees with fine integration for random systems") {
  kg::Random random(1);
  for (std::size_t trial = 0; trial < 24; ++trial) {
    const std::size_t n = 1 + trial % 6;
    stock::Dynamics system{stock::zeros(n, n), stock::zeros(n, 1)};
    std::vector<double> x(n);
    for (auto* cells : {&system.a.cells, &system.b.cells, &x}) {
      for (double& cell : *cells) {
        cell = random.normal();
      }
    }
    const double period = random.uniform(0.01, 1.5);
    const auto sampled = stock::zero_order_hold(system, period).value();
    const auto expected = integrate(system, {x.begin(), x.end()}, period);
    for (std::size_t i = 0; i < n; ++i) {
      CHECK(stock::row_times(sampled.a, i, x) + sampled.b(i, 0) ==
            doctest::Approx(static_cast<double>(expected[i])).epsilon(1e-12));
    }
  }
}

TEST_CASE("zero-order hold keeps the slow mode of a stiff system") {
  const auto sampled =
      stock::zero_order_hold({{2, 2, {-1e12, 0, 0, -1}}, {2, 1, {1e12, 1}}}, 0.01).value();
  CHECK(std::abs(sampled.a(0, 0)) < 1e-15);
  CHECK(std::abs(sampled.b(0, 0) - 1) < 1e-15);
  CHECK(std::abs(sampled.a(1, 1) - std::exp(-0.01)) < 1e-15);
  CHECK(std::abs(sampled.b(1, 0) + std::expm1(-0.01)) < 1e-16);
}

}  // namespace
