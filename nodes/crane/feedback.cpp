#include <kinegraph/node.hpp>

#include "nodes/crane/control_law.hpp"

namespace crane {

/// f1 = f1ff - k1 (x - xd) - k2 (x' - xd') - k3 (θ - θd)
/// f2 = f2ff - k5 (l - ld) - k6 (l' - ld')
struct Feedback {
  kg::Input<CraneState> desired{"desired", "the state to follow"};
  kg::Input<Vec2> feedforward{"feedforward", "the force if there is no error", kg::unit("N")};
  kg::Input<Estimate> estimate{"estimate", "the measured state"};
  kg::Output<Vec2> force{"force", "[push on the cart, minus the cable's tension]", kg::unit("N")};

  kg::Param<double> cart_kp{"cart_kp", "k1", kg::unit("N/m"), kg::positive, kg::tunable};
  kg::Param<double> cart_kd{"cart_kd", "k2", kg::unit("N*s/m"), kg::positive, kg::tunable};
  kg::Param<double> swing_kp{"swing_kp", "k3; negative damps the swing", kg::unit("N/rad"),
                             kg::tunable};
  kg::Param<double> cable_kp{"cable_kp", "k5", kg::unit("N/m"), kg::positive, kg::tunable};
  kg::Param<double> cable_kd{"cable_kd", "k6", kg::unit("N*s/m"), kg::positive, kg::tunable};

  void step() const {
    const Gains gains{*cart_kp, *cart_kd, *swing_kp, *cable_kp, *cable_kd};
    force.publish(feedback_force(gains, {*desired, *feedforward}, *estimate));
  }
};

KINEGRAPH_NODE(Feedback, "crane.feedback", "Holds the crane on its desired state");

}  // namespace crane
