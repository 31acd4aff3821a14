// How long a sensor's sample can take to reach an actuator, in logical time.
#pragma once

#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph {

struct LatencyPath {
  std::vector<NodeId> nodes;  // from the sensor to the actuator
  Time latency = 0;           // by the quickest way, at the worst phase of each rate on it
};

/// A sensor is a source, a sensor model, or a node with no wire into it. An actuator is one by
/// kind, or a plant that stands for one by having a guard with "safe". At most `most` paths.
std::vector<LatencyPath> sensor_to_actuator(const Model& model, std::size_t most);

}  // namespace kinegraph
