// Joint angles to points, and back.
//
// Each joint has two angles. The 1st, 3rd, ... joints yaw about +z and then pitch about -y, so
// positive pitch lifts the link. The others pitch first.
#pragma once

#include <span>

#include "nodes/robots/snake/arm/arm.hpp"

namespace snake {

/// The centre of each joint and then the tip, by the product of exponentials.
void points_from_angles(const Arm& arm, double base, std::span<const double> angles,
                        Points& points);

/// The angles that point each link from its joint to the next point.
void angles_from_points(const Arm& arm, const Points& points, std::span<double> angles);

}  // namespace snake
