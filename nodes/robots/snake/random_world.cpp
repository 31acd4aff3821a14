#include <kinegraph/node.hpp>

#include "nodes/robots/snake/planning/narrow_world.hpp"
#include "nodes/robots/snake/world_outputs.hpp"

namespace snake {

/// One narrow engine cavity for each seed (narrow_world.hpp).
struct RandomWorldNode {
  WorldOutputs outputs;
  kg::Output<kg::Vec2> target{"target", "beyond the third row; given once", kg::unit("m")};
  kg::Param<bool> hard{"hard", "whether to draw from all eight patterns of gaps, and not five",
                       kg::defaults_to(false)};
  kg::Noise noise;

  using State = WorldOutputs::State;

  void configure(kg::Setup setup) const { outputs.configure(setup, NarrowWorld::discs, 2); }

  void step(State& state) const {
    if (!state.given) {
      const NarrowWorld world(*noise, *hard ? 8 : 5);
      outputs.publish(world.obstacles, NarrowWorld::discs);
      target.publish({world.target[0], world.target[1]});
      state.given = true;
    }
  }
};

KINEGRAPH_NODE(RandomWorldNode, "snake.random_world",
               "A random engine cavity with narrow gaps, and a target");

}  // namespace snake
