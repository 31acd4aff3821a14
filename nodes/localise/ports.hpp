// The ports and parameters that several of these nodes share.
#pragma once

#include <kinegraph/node.hpp>
#include <optional>
#include <string>

#include "nodes/shared/geometry/pose.hpp"

namespace localise {

using namespace geometry;

using CloudInput = kg::Input<kg::Array<float>>;
using CloudOutput = kg::Output<kg::Array<float>>;

inline void expect_cloud(const kg::Setup& setup, const CloudInput& cloud) {
  // While a loop's lengths are still settling, an input has the length 1.
  if (cloud.size() == 1) {
    setup.expect_length(cloud, 3);
  } else if (cloud.size() % 3 != 0) {
    setup.fail(cloud, "a cloud has x, y and z for each point, but this signal has " +
                          std::to_string(cloud.size()) + " numbers");
  }
}

/// A pose as a parameter.
struct Placement {
  kg::Param<Vec3> position{"position", "[x, y, z]", kg::unit("m"), kg::between(-1e6, 1e6),
                           kg::defaults_to_json("[0, 0, 0]")};
  kg::Param<Vec3> angles{"roll_pitch_yaw", "Rz(yaw) Ry(pitch) Rx(roll)", kg::unit("rad"),
                         kg::between(-7, 7), kg::defaults_to_json("[0, 0, 0]")};

  Pose pose() const { return {*position, from_roll_pitch_yaw(*angles)}; }
};

/// Left out, it is the origin.
struct PoseParam : kg::Param<std::optional<Placement>> {
  PoseParam(const char* name, const char* help) : kg::Param<std::optional<Placement>>(name, help) {}

  Pose pose() const { return **this ? (**this)->pose() : Pose{}; }
};

struct Mount : PoseParam {
  Mount() : PoseParam("mount", "the lidar's pose on the body; by default at its origin") {}
};

/// A number that is not negative, such as the size of a noise.
struct Size : kg::Param<double> {
  Size(const char* name, const char* help, const char* unit, double usual)
      : kg::Param<double>(name, help, kg::unit(unit), kg::between(0, 1000), kg::defaults_to(usual),
                          kg::tunable) {}
};

inline Vec3 normal_vector(kg::Random& random) {
  return {random.normal(), random.normal(), random.normal()};  // Braces fix the order.
}

}  // namespace localise
