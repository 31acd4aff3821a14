#include "tools/plot/axis.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <random>
#include <set>

namespace {

using kinegraph::plot::Axis;

std::string labels(const Axis& axis) {
  std::string text;
  for (const auto& tick : axis.ticks()) {
    text += tick.label + " ";
  }
  return text + "| " + axis.note();
}

void check_readable(double low, double high) {
  CAPTURE(low);
  CAPTURE(high);
  const Axis axis(low, high, 0.06, 6);
  std::set<std::string> distinct;
  for (const auto& tick : axis.ticks()) {
    CHECK(std::abs(tick.position - 0.5) < 0.50001);
    CHECK(tick.label.size() <= 10);
    distinct.insert(tick.label);
  }
  CHECK(distinct.size() == axis.ticks().size());
  CHECK(distinct.size() >= 2);
  CHECK(distinct.size() <= 7);
  CHECK(axis.position(low) == doctest::Approx(low == high ? 0.5 : 0.06 / 1.12));
  CHECK(axis.position(high) == doctest::Approx(low == high ? 0.5 : 1.06 / 1.12));
}

}  // namespace

TEST_CASE("ticks are round numbers with no more digits than they need") {
  CHECK(labels(Axis(0, 10, 0, 5)) == "0 2 4 6 8 10 | ");
  CHECK(labels(Axis(0, 0.3, 0, 3)) == "0.0 0.1 0.2 0.3 | ");
  CHECK(labels(Axis(-0.07, 0.13, 0, 5)) == "−0.05 0.00 0.05 0.10 | ");
}

TEST_CASE("a tick stands where its value is drawn") {
  const Axis axis(-3, 17, 0.1, 5);
  REQUIRE(labels(axis) == "−5 0 5 10 15 | ");
  CHECK(axis.ticks()[3].position == doctest::Approx(15.0 / 24));
  CHECK(axis.position(10) == doctest::Approx(15.0 / 24));
}

TEST_CASE("a huge or tiny scale and a large offset are stated once") {
  CHECK(labels(Axis(0, 4e7, 0, 4)) == "0 10 20 30 40 | ×10⁶");
  CHECK(labels(Axis(-2e-12, 2e-12, 0, 2)) == "−2 0 2 | ×10⁻¹²");
  CHECK(labels(Axis(1.7e9, 1.7e9 + 3, 0, 3)) == "0 1 2 3 | + 1700000000");
  CHECK(labels(Axis(-9.81 - 2.1e-6, -9.81 + 2.1e-6, 0, 3)) == "−2 0 2 | ×10⁻⁶ − 9.81");
}

TEST_CASE("any range of doubles gets a readable axis") {
  constexpr double most = std::numeric_limits<double>::max();
  constexpr double least = std::numeric_limits<double>::denorm_min();
  for (const double value : {0.0, 1.0, -0.3, least, most, -most}) {
    check_readable(value, value);
    check_readable(std::nextafter(value, -most), std::nextafter(value, most));
  }
  check_readable(-most, most);
  std::mt19937 random(2);
  std::uniform_real_distribution share(-1.0, 1.0);
  for (int i = 0; i < 3000; ++i) {
    const double low = share(random) * std::pow(10, share(random) * (i % 2 == 0 ? 6 : 290));
    check_readable(low, low + std::abs(low) * std::pow(10, share(random) * 10 - 6));
  }
}
