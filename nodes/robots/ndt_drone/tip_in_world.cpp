#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// Where the tool's tip is believed to be.
struct TipInWorld {
  kg::Input<spatial::Pose> pose{"pose", "of the body, in the world"};
  kg::Input<Vec3> tip{"tip", "in the body's frame", kg::unit("m")};
  kg::Output<Vec3> place{"place", "in the world", kg::unit("m")};

  void step() const { place.publish(pose->position + rotate(pose->orientation, *tip)); }
};

KINEGRAPH_NODE(TipInWorld, "ndt_drone.tip_in_world", "Places a point of the body in the world");

}  // namespace ndt_drone
