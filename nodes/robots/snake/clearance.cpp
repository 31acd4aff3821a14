#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// The exact distance from the links, as capsules, to the nearest obstacle or wall. It uses no
/// envelope. An input that is not finite gives NaN, so that a monitor or guard downstream trips.
struct ClearanceNode {
  kg::Input<kg::Values> points{"points", "each joint, and then the tip", kg::unit("m")};
  WorldInput world;
  kg::Output<double> clearance{"clearance", "negative in a collision; at most the arm's length",
                               kg::unit("m")};
  kg::Output<kg::Values> gap{"gap", "the two points that are so far apart", kg::unit("m")};
  ArmParam arm_param;
  Arm arm;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    setup.expect_length(points, points_length(arm));
    setup.set_length(gap, 2 * arm.dimensions());
  }

  void step() const {
    const auto is_finite = [](double number) { return std::isfinite(number); };
    if (!is_sound(*world) || !std::all_of((*points).begin(), (*points).end(), is_finite)) {
      clearance.publish(std::numeric_limits<double>::quiet_NaN());
      return;
    }
    const Closest closest = closest_approach(arm, *world, points_of(arm, *points));
    clearance.publish(closest.clearance);
    publish_points(arm, std::array{closest.bridge.from, closest.bridge.to}, gap);
  }
};

KINEGRAPH_NODE(ClearanceNode, "snake.clearance", "How far a snake arm is from touching anything");

}  // namespace snake
