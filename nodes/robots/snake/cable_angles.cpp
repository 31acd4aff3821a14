#include <kinegraph/node.hpp>

#include "nodes/robots/snake/arm/cables.hpp"
#include "nodes/robots/snake/params.hpp"

namespace snake {

/// The angles that fit these cable lengths best (arm/cables.hpp). It serves as the simulated plant,
/// and as the controller's estimate from measured lengths.
struct CableAnglesNode {
  kg::Input<kg::Values> lengths{"lengths", "three cables a joint, from the base", kg::unit("m")};
  kg::Output<kg::Values> joints{"joints", "two angles a joint", kg::unit("rad")};
  kg::Output<double> residual{"residual", "the largest misfit of a cable", kg::unit("m")};
  ArmParam arm_param;
  Cables cables;

  void configure(kg::Setup setup) {
    const Arm arm = arm_param.read(setup);
    cables = Cables(arm);
    setup.expect_length(lengths, cables.count());
    setup.set_length(joints, 2 * arm.links);
  }

  void step() const { residual.publish(cables.angles_from_lengths(*lengths, joints.write())); }
};

KINEGRAPH_NODE(CableAnglesNode, "snake.cable_angles",
               "A snake arm's joint angles, from its cable lengths alone");

}  // namespace snake
