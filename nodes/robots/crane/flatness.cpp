#include <kinegraph/node.hpp>

#include "nodes/robots/crane/control_law.hpp"

namespace crane {

/// Inverts the crane's dynamics in closed form: see invert_dynamics, and ignore_swing for the
/// baseline. A motion that no crane can make is a fault.
struct Flatness {
  kg::Input<Motion> plan{"plan", "how the payload should move"};
  kg::Output<CraneState> desired{"desired", "the state that moves it so"};
  kg::Output<Vec2> feedforward{"feedforward", "the force that moves it so", kg::unit("N")};

  kg::Param<double> cart_mass{"cart_mass", "M", kg::unit("kg"), kg::positive};
  kg::Param<double> payload_mass{"payload_mass", "m", kg::unit("kg"), kg::positive};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::positive,
                            kg::defaults_to(default_gravity)};
  kg::Param<bool> compensate{"compensate", "false pretends that the payload cannot swing",
                             kg::defaults_to(true)};

  void step(kg::Tick tick) const {
    const Model model{*cart_mass, *payload_mass, *gravity};
    const auto ahead = *compensate ? invert_dynamics(model, *plan) : ignore_swing(model, *plan);
    if (!ahead) {
      tick.fault(plan->position[1] < 0
                     ? "the plan accelerates downward at g or more, so the cable would go slack"
                     : "the plan does not keep the payload below the rail");
    }
    desired.publish(ahead->desired);
    feedforward.publish(ahead->force);
  }
};

KINEGRAPH_NODE(Flatness, "crane.flatness",
               "Turns a motion of the payload into the state and force that leave no swing");

}  // namespace crane
