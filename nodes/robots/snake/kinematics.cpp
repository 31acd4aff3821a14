#include "nodes/robots/snake/arm/kinematics.hpp"

#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// Forward kinematics by the product of exponentials (arm/kinematics.hpp).
struct KinematicsNode {
  kg::Input<kg::Values> joints{"joints", "two angles a joint, from the base", kg::unit("rad")};
  kg::Input<double> base{"base", "x of the first joint", kg::unit("m")};
  kg::Output<kg::Values> points{"points", "each joint, and then the tip", kg::unit("m")};
  kg::Output<kg::Values> root{"root", "the first of those", kg::unit("m")};
  kg::Output<kg::Values> tip{"tip", "the last of those", kg::unit("m")};
  ArmParam arm_param;
  Arm arm;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    setup.expect_length(joints, 2 * arm.links);
    setup.set_length(points, points_length(arm));
    setup.set_length(root, arm.dimensions());
    setup.set_length(tip, arm.dimensions());
  }

  void step() const {
    Points places{};
    points_from_angles(arm, *base, *joints, places);
    publish_points(arm, places, points);
    publish_points(arm, places, root);
    publish_points(arm, std::span(places).subspan(arm.links), tip);
  }
};

KINEGRAPH_NODE(KinematicsNode, "snake.kinematics", "Where a snake arm's joints and tip are");

}  // namespace snake
