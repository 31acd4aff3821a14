#include "tools/plot/trace.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

using kinegraph::plot::Point;
using kinegraph::plot::Trace;

TEST_CASE("a short trace keeps every sample") {
  Trace trace;
  for (int i = 0; i < 500; ++i) {
    trace.add(i * 0.01, i % 7);
  }
  const auto points = trace.points();
  REQUIRE(points.size() == 500);
  for (int i = 0; i < 500; ++i) {
    CHECK(points[i].time == i * 0.01);
    CHECK(points[i].value == i % 7);
  }
}

TEST_CASE("a long trace is bounded, and keeps its ends and every one-sample spike") {
  constexpr int samples = 1'000'000;
  constexpr int spacing = 4'999;
  std::mt19937 random(1);
  std::uniform_real_distribution noise(-1.0, 1.0);
  Trace trace;
  for (int i = 0; i < samples; ++i) {
    const double spike = i % 2 == 0 ? 5 : -5;
    trace.add(i * 1e-3, i % spacing == 3 ? spike : noise(random));
  }
  const auto points = trace.points();
  CHECK(points.size() <= 4 * Trace::max_columns);
  CHECK(points.size() >= Trace::max_columns);
  CHECK(points.front().time == 0);
  CHECK(points.back().time == (samples - 1) * 1e-3);
  CHECK(std::is_sorted(points.begin(), points.end(),
                       [](const Point& a, const Point& b) { return a.time < b.time; }));
  int spikes = 0;
  for (const Point& point : points) {
    if (std::abs(point.value) == 5) {
      CHECK(point.time == (3 + spacing * spikes++) * 1e-3);
    }
  }
  CHECK(spikes == samples / spacing + 1);
}

TEST_CASE("samples that share one time are bounded too") {
  Trace trace;
  for (int i = 0; i < 100'000; ++i) {
    trace.add(2, i == 500 ? -1 : i % 10);
  }
  const auto points = trace.points();
  CHECK(points.size() <= 4);
  CHECK(std::any_of(points.begin(), points.end(), [](const Point& p) { return p.value == -1; }));
}

TEST_CASE("a gap of one sample outlasts thinning") {
  Trace trace;
  for (int i = 0; i < 200'000; ++i) {
    trace.add(i, i == 1234 ? NAN : 1);
  }
  const auto points = trace.points();
  for (const Point& point : points) {
    REQUIRE((point.stretch == points.front().stretch) == (point.time < 1234));
  }
}
