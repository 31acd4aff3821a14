// Runs the tag detector on an image that is rendered or read.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "nodes/shared/geometry/rotation.hpp"
#include "tests/support/graph.hpp"

namespace tags_test {

using namespace geometry;

/// In its JSON, ` stands for ". `source` is a node's insides, and `detector` its parameters'.
inline kgtest::Outcome look(const std::string& source, const std::string& detector,
                            const std::string& outputs = "", const std::string& nodes = "",
                            int frames = 1) {
  std::string json = fmt::format(
      "{{`kinegraph`: 1, `rate`: 10, `nodes`: {{{} `source`: {{{}}},\n"
      "`detector`: {{`type`: `vision.apriltag`, `trigger`: `image`, `latency`: `50 ms`,"
      "  `params`: {{{}}}, `inputs`: {{`image`: `source.image`}}}}}},"
      "`outputs`: {{{} `count`: `detector.count`, `tag`: `detector.detections`}}}}",
      nodes, source, detector, outputs);
  std::replace(json.begin(), json.end(), '`', '"');
  return kgtest::run_graph(json, {.seconds = frames / 10.0});
}

/// One of the detections of the first frame.
struct Seen {
  const kgtest::Outcome& outcome;
  int index;

  double operator[](const std::string& field) const {
    return outcome[fmt::format("tag.{}.{}", index, field)].at(0);
  }
  double corner(int number) const { return (*this)[fmt::format("corners.{}", number)]; }
  Vec3 position() const {
    return {(*this)["position.0"], (*this)["position.1"], (*this)["position.2"]};
  }
  Quaternion orientation() const {
    const Seen& tag = *this;
    return {tag["orientation.w"], tag["orientation.x"], tag["orientation.y"], tag["orientation.z"]};
  }
};

}  // namespace tags_test
