// The parameters that describe a scene, declared and checked once for every node that takes them.
#pragma once

#include <array>
#include <charconv>
#include <kinegraph/node.hpp>
#include <string>
#include <vector>

#include "nodes/robots/crane/scene.hpp"

namespace crane {

/// For a message, to six digits.
inline std::string metres(double value) {
  std::array<char, 32> text{};
  char* const first = text.data();
  char* const last =
      std::to_chars(first, first + text.size(), value, std::chars_format::general, 6).ptr;
  return std::string(first, last) + " m";
}

struct WorkspaceParam {
  kg::Param<std::array<double, 4>> sides{
      "workspace", "[left, right, bottom, top] of where the payload may go", kg::unit("m")};

  Rectangle read(const kg::Setup& setup) const {
    const auto [left, right, bottom, top] = *sides;
    if (left > right || bottom > top) {
      setup.fail(sides,
                 "the workspace is [left, right, bottom, top], with left <= right and "
                 "bottom <= top");
    }
    if (top >= 0) {
      setup.fail(sides, "the payload would go up to y2 = " + metres(top) +
                            ", but it must stay below the rail at y2 = 0");
    }
    return {left, right, bottom, top};
  }
};

struct ObstaclesParam {
  kg::Param<std::vector<kg::Vec3>> boxes{
      "obstacles", "a list of [left, right, top]; each reaches the floor", kg::unit("m")};

  std::vector<Obstacle> read(const kg::Setup& setup) const {
    std::vector<Obstacle> obstacles;
    for (const auto& [left, right, top] : *boxes) {
      if (left > right) {
        setup.fail(boxes, "obstacles[" + std::to_string(obstacles.size()) + "] has its left (" +
                              metres(left) + ") beyond its right (" + metres(right) +
                              "): write [left, right, top]");
      }
      obstacles.push_back({left, right, top});
    }
    return obstacles;
  }
};

struct SceneParams {
  WorkspaceParam workspace;
  ObstaclesParam obstacles;
  kg::Param<double> margin{"margin", "the clearance that every plan keeps", kg::unit("m"),
                           kg::positive};

  Scene read(const kg::Setup& setup) const {
    return {workspace.read(setup), obstacles.read(setup), *margin};
  }
};

}  // namespace crane
