#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <kinegraph/random.hpp>
#include <string>

#include "tests/nodes/robots/snake/sweep.hpp"
#include "tests/nodes/robots/snake/worlds.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

#define CHECK_NEAR(value, expected, within) CHECK(std::abs((value) - (expected)) <= (within))

namespace snake {

/// Brute force is about twenty times slower under the sanitizers.
constexpr int trials(int usual) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  return usual / 10 + 1;
#else
  return usual;
#endif
}

inline double apart(const brute::Point& a, const Vec3& b) {
  return a.minus(brute::point(b)).length();
}

inline Vec3 random_point(kg::Random& random, double size, bool planar) {
  return {random.uniform(-size, size), random.uniform(-size, size),
          planar ? 0 : random.uniform(-size, size)};
}

/// A heading turned by an angle, in a random direction.
inline Vec3 turned(kg::Random& random, const Vec3& heading, double angle, bool planar) {
  const Vec3 any = random_point(random, 1, planar);
  const Vec3 side = unit_or(any - dot(any, heading) * heading, left_of(heading));
  return unit_or(std::cos(angle) * heading + std::sin(angle) * side, heading);
}

inline kgtest::Outcome run(const std::string& graph, const kgtest::RunOptions& options = {}) {
  return kgtest::run_file(kgtest::source_path("graphs/snake/" + graph), options);
}

inline std::vector<std::vector<double>> rows_of(const kgtest::Outcome& outcome,
                                                const std::string& name, std::size_t width) {
  std::vector<std::vector<double>> rows(outcome[name + ".0"].size());
  for (std::size_t i = 0; i < width; ++i) {
    const std::vector<double>& column = outcome[fmt::format("{}.{}", name, i)];
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].push_back(column[row]);
    }
  }
  return rows;
}

/// What the plant did, from its joints and base alone.
inline brute::Swept judge(const kgtest::Outcome& outcome, const Arm& arm, World world) {
  const auto joints = rows_of(outcome, "joints", 2 * arm.links);
  const std::vector<double>& base = outcome["base"];
  brute::Swept swept;
  for (std::size_t row = 0; row < joints.size(); ++row) {
    swept.add(arm, world, base[row], joints[row]);
  }
  return swept;
}

/// Of a signal at 100 Hz.
inline double top_speed(const std::vector<double>& values) {
  double most = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    most = std::max(most, 100 * std::abs(values[i] - values[i - 1]));
  }
  return most;
}

inline double check_value(const kgtest::Outcome& outcome, const std::string& name) {
  for (const kgtest::CheckOutcome& check : outcome.checks) {
    if (check.name == name) {
      return check.value;
    }
  }
  throw std::out_of_range("there is no check " + name);
}

}  // namespace snake
