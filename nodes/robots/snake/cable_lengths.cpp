#include <kinegraph/node.hpp>

#include "nodes/robots/snake/arm/cables.hpp"
#include "nodes/robots/snake/params.hpp"

namespace snake {

/// The cable lengths that give these angles (arm/cables.hpp).
struct CableLengthsNode {
  kg::Input<kg::Values> joints{"joints", "two angles a joint; unwired, the arm is straight",
                               kg::unit("rad"), kg::optional};
  kg::Output<kg::Values> lengths{"lengths", "three cables a joint, from the base", kg::unit("m")};
  kg::Output<kg::Values> travel{"travel", "how much longer each is than in the straight arm",
                                kg::unit("m")};
  ArmParam arm_param;
  Cables cables;

  void configure(kg::Setup setup) {
    const Arm arm = arm_param.read(setup);
    cables = Cables(arm);
    if (joints.wired()) {
      setup.expect_length(joints, 2 * arm.links);
    }
    setup.set_length(lengths, cables.count());
    setup.set_length(travel, cables.count());
  }

  void step() const {
    if (joints.wired() && !joints.present()) {
      return;
    }
    static constexpr Angles straight{};
    const std::span<double> whole = lengths.write();
    cables.lengths_from_angles(joints.wired() ? *joints : std::span<const double>(straight), whole);
    const std::span<double> paid_out = travel.write();
    for (std::size_t i = 0; i < whole.size(); ++i) {
      paid_out[i] = whole[i] - cables.straight(i);
    }
  }
};

KINEGRAPH_NODE(CableLengthsNode, "snake.cable_lengths",
               "The cable lengths that bend a snake arm to these angles");

}  // namespace snake
