#include <kinegraph/node.hpp>

#include "nodes/robots/crane/control_law.hpp"

namespace crane {

/// f1 = f1ff - k1 (x - xd) - k2 (x' - xd') - k3 (θ - θd)
/// f2 = f2ff - k5 (l - ld) - k6 (l' - ld')
/// The camera sees θ late. Held against the present θd, that lag alone reads as an error, which a
/// stick rocked at the pendulum's frequency pumps up: so θd may come through an equal delay.
struct Feedback {
  kg::Input<CraneState> desired{"desired", "the state to follow"};
  kg::Input<Vec2> feedforward{"feedforward", "the force if there is no error", kg::unit("N")};
  kg::Input<Estimate> estimate{"estimate", "the measured state"};
  kg::Input<double> desired_swing{"desired_swing", "replaces desired.swing, to match a late camera",
                                  kg::unit("rad"), kg::optional};
  kg::Output<Vec2> force{"force", "[push on the cart, minus the cable's tension]", kg::unit("N")};

  kg::Param<double> cart_kp{"cart_kp", "k1", kg::unit("N/m"), kg::positive, kg::tunable};
  kg::Param<double> cart_kd{"cart_kd", "k2", kg::unit("N*s/m"), kg::positive, kg::tunable};
  kg::Param<double> swing_kp{"swing_kp", "k3; negative damps the swing", kg::unit("N/rad"),
                             kg::tunable};
  kg::Param<double> cable_kp{"cable_kp", "k5", kg::unit("N/m"), kg::positive, kg::tunable};
  kg::Param<double> cable_kd{"cable_kd", "k6", kg::unit("N*s/m"), kg::positive, kg::tunable};

  void step() const {
    const Gains gains{*cart_kp, *cart_kd, *swing_kp, *cable_kp, *cable_kd};
    Feedforward ahead{*desired, *feedforward};
    if (desired_swing.present()) {
      ahead.desired.swing = *desired_swing;
    }
    force.publish(feedback_force(gains, ahead, *estimate));
  }
};

KINEGRAPH_NODE(Feedback, "crane.feedback", "Holds the crane on its desired state");

}  // namespace crane
