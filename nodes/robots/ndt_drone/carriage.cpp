#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// Slides the battery against the arm: x = x_0 - (m_arm / m_battery) x_g, within its travel.
struct Carriage {
  kg::Input<Vec3> arm_centre{"arm_centre", "the arm's centre of mass, in the body's frame",
                             kg::unit("m")};
  kg::Output<double> position{"position", "of the battery, along the body's x axis", kg::unit("m")};

  kg::Param<double> arm_mass{"arm_mass",           "m_arm",    kg::unit("kg"), kg::non_negative,
                             kg::defaults_to(1.5), kg::tunable};
  kg::Param<double> battery_mass{"battery_mass", "m_battery",           kg::unit("kg"),
                                 kg::positive,   kg::defaults_to(1.75), kg::tunable};
  kg::Param<double> origin{"origin", "x_0, where it balances an arm with x_g = 0", kg::unit("m"),
                           kg::defaults_to(0.2), kg::tunable};
  kg::Param<double> travel{"travel", "to either side of the body's origin", kg::unit("m"),
                           kg::non_negative, kg::defaults_to(0.18)};

  void step() const {
    const double balanced = *origin - *arm_mass / *battery_mass * arm_centre[0];
    position.publish(std::clamp(balanced, -*travel, *travel));
  }
};

KINEGRAPH_NODE(Carriage, "ndt_drone.carriage", "Places the battery so that it balances the arm");

}  // namespace ndt_drone
