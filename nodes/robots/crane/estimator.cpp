#include <kinegraph/node.hpp>

#include "nodes/robots/crane/dynamics.hpp"

namespace crane {

/// Gathers the measurements, and locates the payload: y = [x + l sin θ, -l cos θ]. Its rest point
/// [x, -l] comes from the encoders alone, free of the camera's noise and of any swing.
struct Estimator {
  kg::Input<double> cart_position{"cart_position", "x", kg::unit("m")};
  kg::Input<double> cart_velocity{"cart_velocity", "x'", kg::unit("m/s")};
  kg::Input<double> cable_length{"cable_length", "l", kg::unit("m")};
  kg::Input<double> cable_rate{"cable_rate", "l'", kg::unit("m/s")};
  kg::Input<double> swing{"swing", "from straight down, towards +y1", kg::unit("rad")};
  kg::Output<Estimate> estimate{"estimate", "the measured state"};
  kg::Output<Vec2> payload{"payload", "the measured [y1, y2]", kg::unit("m")};
  kg::Output<Vec2> rest_point{"rest_point", "where the payload would hang still", kg::unit("m")};

  void step() const {
    estimate.publish({*cart_position, *cart_velocity, *swing, *cable_length, *cable_rate});
    payload.publish(payload_position(*cart_position, *cable_length, *swing));
    rest_point.publish({*cart_position, -*cable_length});
  }
};

KINEGRAPH_NODE(Estimator, "crane.estimator", "Gives the crane's state from its sensors");

}  // namespace crane
