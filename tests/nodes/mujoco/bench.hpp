// A model in a folder, and a graph round it.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <string>

#include "tests/support/graph.hpp"
#include "tests/support/process.hpp"

namespace physics_test {

using kgtest::contains;
using kgtest::Outcome;
using kgtest::Words;

inline constexpr double gravity = 9.81;

/// 2 kg on a level rail, with these elements beside the worldbody.
inline std::string slider(const std::string& rest) {
  return fmt::format(R"(<mujoco><worldbody><body name="block">
      <joint name="rail" type="slide" axis="1 0 0"/><geom size="0.1" mass="2"/><site name="imu"/>
      </body></worldbody>{}</mujoco>)",
                     rest);
}

inline constexpr const char* pushed = R"(<option integrator="RK4"/>
    <actuator><motor name="push" joint="rail"/></actuator>
    <sensor><jointpos name="x" joint="rail"/><jointvel name="v" joint="rail"/>
    <accelerometer name="a" site="imu"/><clock name="t"/></sensor>)";

/// The node "robot" may read "u.out", which is `command`.
struct Trial {
  std::string model;
  Words outputs{};
  std::string params{};
  std::string inputs{};
  std::string command = "3";
  double rate = 100;
  double duration = 1;

  /// Returns the graph's path.
  std::string write(const kgtest::TempDir& folder) const {
    Words wires;
    for (const std::string& port : outputs) {
      wires.push_back(fmt::format(R"("{0}": "robot.{0}")", port));
    }
    folder.write("model.xml", model);
    return folder.write("graph.json",
                        fmt::format(R"({{"kinegraph": 1, "rate": {}, "duration": {}, "nodes": {{
          "u": {{"type": "source.constant", "params": {{"value": {}}}}},
          "robot": {{"type": "sim.mujoco", "params": {{"model": "model.xml"{}{}}}, "inputs": {{{}}}}}}},
          "outputs": {{{}}}}})",
                                    rate, duration, command, params.empty() ? "" : ",", params,
                                    inputs, fmt::join(wires, ",")));
  }

  Outcome run(const kgtest::RunOptions& options = {}) const {
    const kgtest::TempDir folder;
    return kgtest::run_file(write(folder), options);
  }
};

/// The largest difference of a column from a function of time.
template <class Function>
double error_of(const Outcome& outcome, const std::string& column, Function expected) {
  const kgtest::Trace& trace = outcome.trace(column);
  REQUIRE(!trace.values.empty());
  double largest = 0;
  for (std::size_t i = 0; i < trace.values.size(); ++i) {
    const double error =
        std::abs(trace.values[i] - expected(static_cast<double>(trace.published[i]) / 1e9));
    largest = error > largest || std::isnan(error) ? error : largest;
  }
  return largest;
}

}  // namespace physics_test
