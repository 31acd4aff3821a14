// What the tests of localisation share.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <string>
#include <vector>

#include "nodes/shared/geometry/pose.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace localise {

using namespace geometry;
using kgtest::Outcome;

inline std::string graph_text(const std::string& nodes, const std::string& outputs,
                              int rate = 200) {
  return fmt::format(R"({{"kinegraph": 1, "rate": {}, "nodes": {{{}}}, "outputs": {{{}}}}})", rate,
                     nodes, outputs);
}

inline Vec3 vector_at(const Outcome& run, const std::string& name, std::size_t row) {
  return {run[name + ".0"].at(row), run[name + ".1"].at(row), run[name + ".2"].at(row)};
}

inline Pose pose_at(const Outcome& run, const std::string& name, std::size_t row) {
  const auto part = [&](const char* letter) {
    return run[name + ".orientation." + letter].at(row);
  };
  return {vector_at(run, name + ".position", row), {part("w"), part("x"), part("y"), part("z")}};
}

inline double distance(const Pose& a, const Pose& b) { return norm(a.position - b.position); }

inline double angle(const Pose& a, const Pose& b) {
  return norm(rotation_vector(between(a, b).orientation));
}

inline double rms(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) {
    sum += square(value);
  }
  return std::sqrt(sum / static_cast<double>(values.size()));
}

inline std::string ascii_pcd(const std::vector<Vec3>& points) {
  std::string text = fmt::format("FIELDS x y z\nPOINTS {}\nDATA ascii\n", points.size());
  for (const Vec3& point : points) {
    text += fmt::format("{} {} {}\n", point[0], point[1], point[2]);
  }
  return text;
}

}  // namespace localise
