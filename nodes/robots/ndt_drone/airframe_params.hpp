// The parameters that the allocator and the simulated rotors share.
#pragma once

#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/allocation.hpp"

namespace ndt_drone {

struct AirframeParams {
  static constexpr Airframe usual{};

  kg::Param<double> arm_length{"arm_length", "from the body's z axis to each pair", kg::unit("m"),
                               kg::positive, kg::defaults_to(usual.arm_length)};
  kg::Param<double> rotor_height{"rotor_height", "of the pairs above the body's origin",
                                 kg::unit("m"), kg::defaults_to(usual.rotor_height)};
  kg::Param<double> thrust_coefficient{"thrust_coefficient", "a rotor's thrust per squared speed",
                                       kg::unit("N*s^2/rad^2"), kg::positive,
                                       kg::defaults_to(usual.thrust_coefficient)};
  kg::Param<double> max_thrust{"max_thrust", "of one rotor", kg::unit("N"), kg::positive,
                               kg::defaults_to(usual.max_thrust)};
  kg::Param<double> max_tilt{"max_tilt", "of a pair, to either side", kg::unit("rad"),
                             kg::between(0, 1.5), kg::defaults_to(usual.max_tilt)};
  kg::Param<double> tilt_rate{"tilt_rate", "the fastest that a pair tilts", kg::unit("rad/s"),
                              kg::positive, kg::defaults_to(3)};

  Airframe airframe() const {
    return {.arm_length = *arm_length,
            .rotor_height = *rotor_height,
            .thrust_coefficient = *thrust_coefficient,
            .max_thrust = *max_thrust,
            .max_tilt = *max_tilt};
  }
};

}  // namespace ndt_drone
