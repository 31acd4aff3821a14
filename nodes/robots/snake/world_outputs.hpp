// The outputs of a node that makes a world.
#pragma once

#include <kinegraph/shape.hpp>

#include "nodes/robots/snake/signals.hpp"

namespace snake {

struct WorldOutputs {
  kg::Output<kg::Array<Obstacle>> world{"world", "the obstacles, and then the walls; given once"};
  kg::Output<kg::Array<kg::Shape>> shapes{"shapes", "the obstacles without the walls, for a scene"};

  struct State {
    bool given = false;
  };

  /// A signal cannot be empty, so an empty world has one obstacle of no kind.
  void configure(const kg::Setup& setup, std::size_t solids, std::size_t walls) const {
    setup.set_length(world, std::max<std::size_t>(solids + walls, 1));
    setup.set_length(shapes, std::max<std::size_t>(solids, 1));
  }

  void publish(World obstacles, std::size_t solids) const {
    std::copy(obstacles.begin(), obstacles.end(), world.write().begin());
    const std::span<kg::Shape> drawn = shapes.write();
    for (std::size_t i = 0; i < solids; ++i) {
      const Obstacle& solid = obstacles[i];
      drawn[i] = solid.from == solid.to ? kg::Shape::sphere(solid.from, solid.radius)
                                        : kg::Shape::capsule(solid.from, solid.to, solid.radius);
    }
  }
};

}  // namespace snake
