#include <kinegraph/node.hpp>

#include "nodes/robots/crane/dynamics.hpp"
#include "nodes/shared/geometry/rotation.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace crane {

/// Puts the crane into space, for a simulated camera: x is y1, y is y2, and z is across the rail,
/// towards whoever sees y1 grow to the right. The payload leans with its cable.
struct Bodies {
  kg::Input<CraneState> truth{"state", "the true state"};
  kg::Output<spatial::Pose> cart{"cart", "where the cable leaves it"};
  kg::Output<spatial::Pose> payload{"payload", "where the cable ends"};

  void step() const {
    const Vec2 end = payload_position(truth->cart_position, truth->cable_length, truth->swing);
    cart.publish({{truth->cart_position, 0, 0}, {}});
    payload.publish({{end[0], end[1], 0}, geometry::from_rotation_vector({0, 0, truth->swing})});
  }
};

KINEGRAPH_NODE(Bodies, "crane.bodies", "Gives the poses in space of the cart and the payload");

}  // namespace crane
