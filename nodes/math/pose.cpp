#include <kinegraph/node.hpp>

#include "nodes/shared/spatial/signals.hpp"

namespace {

/// The pose whose rotation is Rz(yaw) Ry(pitch) Rx(roll).
struct MakePose {
  kg::Input<kg::Vec3> position{"position", "of the body, in the parent frame", kg::unit("m")};
  kg::Input<kg::Vec3> angles{"angles", "[roll, pitch, yaw]; without them it is not turned",
                             kg::unit("rad"), kg::optional};
  kg::Output<spatial::Pose> out{"out", "the position and the quaternion"};

  void step() const {
    const kg::SinCos x = kg::sincos(angles[0] / 2);
    const kg::SinCos y = kg::sincos(angles[1] / 2);
    const kg::SinCos z = kg::sincos(angles[2] / 2);
    out.publish({*position,
                 {z.cos * y.cos * x.cos + z.sin * y.sin * x.sin,
                  z.cos * y.cos * x.sin - z.sin * y.sin * x.cos,
                  z.cos * y.sin * x.cos + z.sin * y.cos * x.sin,
                  z.sin * y.cos * x.cos - z.cos * y.sin * x.sin}});
  }
};

KINEGRAPH_NODE(MakePose, "math.pose", "Makes a pose from a position and three angles");

}  // namespace
