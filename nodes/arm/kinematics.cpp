#include <kinegraph/node.hpp>

#include "nodes/arm/model.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace arm {
namespace {

/// With w >= 0: the tilt that brings z to the frame's z, after the turn about z that is left.
kg::Quaternion orientation_of(const Frame& frame) {
  // From below the horizon the tilt would lose digits, so it starts from a half turn about x.
  const kg::Quaternion flip = frame.z[2] < 0 ? kg::Quaternion{0, 1, 0, 0} : kg::Quaternion{};
  const kg::Quaternion level = levelling(geometry::rotate(flip, frame.z)) * flip;
  const Vec3 x = rotate(level, frame.x);
  const kg::SinCos half = kg::sincos(kg::atan2(x[1], x[0]) / 2);
  const kg::Quaternion q = inverse(level) * kg::Quaternion{half.cos, 0, 0, half.sin};
  return q.w < 0 ? kg::Quaternion{-q.w, -q.x, -q.y, -q.z} : q;
}

/// Where a serial arm is, in the base frame.
struct Kinematics {
  kg::Input<kg::Values> joints{"joints", "their values"};
  kg::Output<Vec3> tip{"tip", "its position", kg::unit("m")};
  kg::Output<Vec3> axis{"axis", "the tool's z axis", kg::unit("1")};
  kg::Output<kg::Values> points{
      "points", "the mount, each link's origin and the tip, end to end, for a scene's polyline",
      kg::unit("m")};
  kg::Output<Vec3> centre_of_mass{"centre_of_mass", "of the links; none if they have no mass",
                                  kg::unit("m")};
  kg::Output<spatial::Pose> pose{"pose", "of the tool"};
  kg::Output<kg::Values> jacobian{
      "jacobian", "6 rows of one number a joint: the tip's velocity, then its angular velocity"};
  Model model;

  void configure(kg::Setup setup) {
    model.configure(setup);
    model.fit(setup, joints);
    setup.set_length(points, 3 * (model.size + 2));
    setup.set_length(jacobian, 6 * model.size);
  }

  void step() const {
    const Posture at = model.posture(*joints);
    tip.publish(at.tip.origin);
    axis.publish(at.tip.z);
    pose.publish({at.tip.origin, orientation_of(at.tip)});
    if (model.mass() > 0) {
      centre_of_mass.publish(model.centre_of_mass(at));
    }

    auto next = points.write().begin();
    const auto add = [&next](const Frame& frame) {
      next = std::copy(frame.origin.begin(), frame.origin.end(), next);
    };
    add(model.mount);
    std::for_each_n(at.links.begin(), at.size, add);
    add(at.tip);

    const std::span<double> cells = jacobian.write();
    for (std::size_t i = 0; i < at.size; ++i) {
      for (std::size_t row = 0; row < 6; ++row) {
        cells[row * at.size + i] = at.columns[i][row];
      }
    }
  }
};

KINEGRAPH_NODE(Kinematics, "arm.kinematics", "The tool's pose and the Jacobian of a serial arm");

}  // namespace
}  // namespace arm
