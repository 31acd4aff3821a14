// What the vortex climber's nodes send each other. geometry.hpp says what the coordinates mean.
#pragma once

#include <cstdint>
#include <kinegraph/signal.hpp>

#include "nodes/robots/vortex/geometry.hpp"

namespace vortex {

/// A straight move from the end of the leg before. A plan's first leg is the approach, from
/// wherever the robot is.
struct Leg {
  Vec2 to{};
  double speed = 0;
  double heading = 0;
  double pause = 0;
  std::int32_t direction = 0;
  std::int32_t line = 0;
};

KINEGRAPH_SIGNAL(Leg, "vortex.Leg", kg::field("to", &Leg::to, "where it ends", kg::unit("m")),
                 kg::field("speed", &Leg::speed, "along it", kg::unit("m/s")),
                 kg::field("heading", &Leg::heading,
                           "of the robot, not wrapped: it says which way to turn", kg::unit("rad")),
                 kg::field("pause", &Leg::pause, "at its end", kg::unit("s")),
                 kg::field("direction", &Leg::direction,
                           "1 forwards, -1 backwards, 0 whichever turns less"),
                 kg::field("line", &Leg::line,
                           "the line that it scans, from 1; 0 if it scans none"));

/// All from the moment at which the robot leaves the first point.
struct Forecast {
  double length = 0;
  double time = 0;
  double twist = 0;
};

KINEGRAPH_SIGNAL(Forecast, "vortex.Forecast",
                 kg::field("length", &Forecast::length, "from the first point", kg::unit("m")),
                 kg::field("time", &Forecast::time, "expected, from leaving the first point",
                           kg::unit("s")),
                 kg::field("twist", &Forecast::twist, "the most in the tether, in turns",
                           kg::unit("1")));

/// Shares of the area, which add up to 1.
struct Shares {
  double covered = 0;
  double obstacle = 0;
  double detour = 0;
  double spacing = 0;
  double strayed = 0;
  double unscanned = 0;
};

KINEGRAPH_SIGNAL(Shares, "vortex.Shares",
                 kg::field("covered", &Shares::covered, "seen by the sensor", kg::unit("1")),
                 kg::field("obstacle", &Shares::obstacle, "under an obstacle", kg::unit("1")),
                 kg::field("detour", &Shares::detour, "left out to keep clear of one",
                           kg::unit("1")),
                 kg::field("spacing", &Shares::spacing, "between swaths narrower than the spacing",
                           kg::unit("1")),
                 kg::field("strayed", &Shares::strayed, "missed because the robot was off its line",
                           kg::unit("1")),
                 kg::field("unscanned", &Shares::unscanned,
                           "not reached, or passed with the sensor off", kg::unit("1")));

struct Truth {
  Vec2 position{};
  double heading = 0;
  Vec2 attitude{};
  double tilt = 0;
  double suction = 0;
  double margin = 0;
  double gap = 0;
  double attached_for = 0;
  bool released = false;
  bool detached = false;
};

KINEGRAPH_SIGNAL(
    Truth, "vortex.Truth", kg::field("position", &Truth::position, "[x, y]", kg::unit("m")),
    kg::field("heading", &Truth::heading, "anticlockwise from +x", kg::unit("rad")),
    kg::field("attitude", &Truth::attitude, "[roll, pitch]", kg::unit("rad")),
    kg::field("tilt", &Truth::tilt, "0 on a floor, pi on a ceiling", kg::unit("rad")),
    kg::field("suction", &Truth::suction, "towards the surface", kg::unit("N")),
    kg::field("margin", &Truth::margin, "the suction that it could lose and stay", kg::unit("N")),
    kg::field("gap", &Truth::gap, "how far it has fallen off the surface", kg::unit("m")),
    kg::field("attached_for", &Truth::attached_for, "how long it held by itself", kg::unit("s")),
    kg::field("released", &Truth::released, "whether the hand that placed it has let go"),
    kg::field("detached", &Truth::detached, "whether it has lost its grip, which is final"));

/// A leg's number as an index into a plan of `count` legs; 0, the approach, if it is none.
inline std::size_t leg_index(double number, std::size_t count) {
  return number >= 1 && number < static_cast<double>(count) ? static_cast<std::size_t>(number) : 0;
}

}  // namespace vortex
