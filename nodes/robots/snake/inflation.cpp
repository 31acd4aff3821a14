#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/planning/flood.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// The usual method, for comparison: grows every obstacle and wall by one amount, and asks whether
/// a point could still reach the target (planning/flood.hpp). The point may turn as it likes, and
/// go twice as far as the arm is long. It allocates, so give it a latency.
struct InflationNode {
  kg::Input<kg::Values> target{"target", "where the tip should go", kg::unit("m")};
  WorldInput world;
  kg::Output<bool> ends_free{"ends_free", "whether start and target both lie in free space"};
  kg::Output<bool> joined{"joined", "whether a way may lead between them; false is a proof"};
  ArmParam arm_param;
  kg::Param<std::optional<double>> inflation{
      "inflation", "if left out, what a right-angled corner needs: half a link plus half_width",
      kg::unit("m"), kg::non_negative};
  Arm arm;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    setup.expect_length(target, arm.dimensions());
  }

  void step(kg::Tick tick) const {
    if (!is_sound(*world)) {
      tick.warn("a number in its world is not finite, or out of range");
      return;
    }
    const double grown = inflation->value_or(arm.link_length / 2 + arm.half_width);
    const Vec3 end = point_at(arm, *target, 0);
    ends_free.publish(is_free(*world, {}, grown) && is_free(*world, end, grown));
    joined.publish(is_joined(*world, end, {grown, 2 * arm.reach(), arm.planar}));
  }
};

KINEGRAPH_NODE(InflationNode, "snake.inflation",
               "Whether uniform inflation of the obstacles leaves a snake arm any path");

}  // namespace snake
