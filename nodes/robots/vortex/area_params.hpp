// The parameters that describe what is scanned, declared and checked once for every node.
#pragma once

#include <array>
#include <kinegraph/node.hpp>
#include <string>
#include <vector>

#include "nodes/robots/vortex/plan.hpp"

namespace vortex {

struct AreaParams {
  kg::Param<double> length{"length", "of the area along x, the way the lines run", kg::unit("m"),
                           kg::between(0.01, 1000)};
  kg::Param<double> width{"width", "of the area along y", kg::unit("m"), kg::between(0.001, 1000)};
  kg::Param<double> spacing{"spacing", "between lines", kg::unit("m"), kg::between(0.001, 10)};

  Area read(const kg::Setup& setup) const {
    constexpr int most_lines = 2000;
    const Area area{*length, *width, *spacing};
    if (area.lines() > most_lines) {
      setup.fail(spacing, "a width of " + text(*width) + " m at this spacing takes " +
                              std::to_string(area.lines()) +
                              " lines, and a scan has at most 2000: split the area");
    }
    return area;
  }
};

struct ObstaclesParam {
  kg::Param<std::vector<std::array<double, 4>>> boxes{
      "obstacles", "a list of rectangles [left, right, bottom, top]", kg::unit("m"),
      kg::between(-2000, 2000), kg::defaults_to_json("[]")};

  std::vector<Box> read(const kg::Setup& setup) const {
    constexpr std::size_t most = 1000;
    if (boxes->size() > most) {
      setup.fail(boxes, "there are " + std::to_string(boxes->size()) +
                            " obstacles, and a scan has at most 1000: split the area");
    }
    std::vector<Box> obstacles;
    for (const auto& [left, right, bottom, top] : *boxes) {
      if (left > right || bottom > top) {
        setup.fail(boxes, "obstacles[" + std::to_string(obstacles.size()) +
                              "] is inside out: write [left, right, bottom, top], with left <= "
                              "right and bottom <= top");
      }
      obstacles.push_back({left, right, bottom, top});
    }
    return obstacles;
  }
};

}  // namespace vortex
