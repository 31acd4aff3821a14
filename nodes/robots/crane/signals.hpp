// What the crane's nodes send each other.
//
// A point is [y1, y2] in m: y1 along the rail, y2 upward and zero at the rail. A force is [f1, f2]
// in N: f1 pushes the cart towards +y1, and f2 is minus the cable's tension.
#pragma once

#include <kinegraph/signal.hpp>

#include "nodes/shared/dynamics/gravity.hpp"

namespace crane {

using kg::Vec2;

using dynamics::default_gravity;

struct CraneState {
  double cart_position = 0;
  double cart_velocity = 0;
  double swing = 0;
  double swing_rate = 0;
  double cable_length = 0;
  double cable_rate = 0;
};

KINEGRAPH_SIGNAL(
    CraneState, "crane.State",
    kg::field("cart_position", &CraneState::cart_position, "along the rail", kg::unit("m")),
    kg::field("cart_velocity", &CraneState::cart_velocity, "along the rail", kg::unit("m/s")),
    kg::field("swing", &CraneState::swing, "from straight down, towards +y1", kg::unit("rad")),
    kg::field("swing_rate", &CraneState::swing_rate, "towards +y1", kg::unit("rad/s")),
    kg::field("cable_length", &CraneState::cable_length, "cart to payload", kg::unit("m")),
    kg::field("cable_rate", &CraneState::cable_rate, "positive paying out", kg::unit("m/s")));

/// The part of the state that the sensors give: the camera is too slow for a swing rate.
struct Estimate {
  double cart_position = 0;
  double cart_velocity = 0;
  double swing = 0;
  double cable_length = 0;
  double cable_rate = 0;
};

KINEGRAPH_SIGNAL(
    Estimate, "crane.Estimate",
    kg::field("cart_position", &Estimate::cart_position, "along the rail", kg::unit("m")),
    kg::field("cart_velocity", &Estimate::cart_velocity, "along the rail", kg::unit("m/s")),
    kg::field("swing", &Estimate::swing, "from straight down, towards +y1", kg::unit("rad")),
    kg::field("cable_length", &Estimate::cable_length, "cart to payload", kg::unit("m")),
    kg::field("cable_rate", &Estimate::cable_rate, "positive paying out", kg::unit("m/s")));

/// The payload's position with its first four derivatives.
struct Motion {
  Vec2 position{};
  Vec2 velocity{};
  Vec2 acceleration{};
  Vec2 jerk{};
  Vec2 snap{};
};

KINEGRAPH_SIGNAL(Motion, "crane.Motion",
                 kg::field("position", &Motion::position, "[y1, y2]", kg::unit("m")),
                 kg::field("velocity", &Motion::velocity, "first derivative", kg::unit("m/s")),
                 kg::field("acceleration", &Motion::acceleration, "second", kg::unit("m/s^2")),
                 kg::field("jerk", &Motion::jerk, "third", kg::unit("m/s^3")),
                 kg::field("snap", &Motion::snap, "fourth", kg::unit("m/s^4")));

}  // namespace crane
