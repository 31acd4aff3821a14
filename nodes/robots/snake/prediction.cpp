#include "nodes/robots/snake/planning/prediction.hpp"

#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/paths.hpp"

namespace snake {

/// Configuration prediction alone (planning/prediction.hpp). Its route heeds no obstacle, and so is
/// no plan: snake.follower does not take it. It allocates, so give it a latency.
struct PredictionNode {
  ReferenceInput reference;
  kg::Output<kg::Values> route{"route", "key points one link apart; the last one repeats",
                               kg::unit("m")};
  kg::Output<bool> reaches{"reaches", "whether there are enough links to get to the target"};
  ArmParam arm_param;
  Arm arm;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    reference.configure(setup, arm);
    setup.set_length(route, points_length(arm));
  }

  void step(kg::Tick tick) const {
    const std::vector<Vec3> path = reference.read(arm, tick);
    const Route predicted = predict_route(arm, path);
    publish_points(arm, predicted.keys(), route);
    reaches.publish(distance(predicted.end(), path.back()) <= tolerance);
  }
};

KINEGRAPH_NODE(PredictionNode, "snake.prediction",
               "Lays a snake arm's links along a reference, whatever is in the way");

}  // namespace snake
