#include <algorithm>
#include <cmath>
#include <cstdint>
#include <kinegraph/node.hpp>
#include <vector>

#include "nodes/robots/vortex/aim.hpp"
#include "nodes/robots/vortex/area_params.hpp"

namespace vortex {

/// Works through the legs. Each begins with a turn on the spot until the heading error is within
/// `aligned`; the robot then drives towards a point `look_ahead` further along the leg, and stops
/// to turn again if the error passes `gate`. Arming does not start the scan anew: it goes on where
/// it stopped.
struct Guidance {
  kg::Input<kg::Array<Leg>> legs{"legs", "the plan"};
  kg::Input<Vec2> position{"position", "[x, y]; without it the robot stops", kg::unit("m"),
                           kg::optional};
  kg::Input<double> heading{"heading", "anticlockwise from +x; likewise", kg::unit("rad"),
                            kg::optional};
  kg::Input<bool> holding{"holding", "whether the suction holds; the robot moves only then"};
  kg::Input<bool> reset{"reset", "while true the robot stops; the scan then starts anew",
                        kg::optional};
  kg::Input<bool> hold{"hold", "while true the robot stops; the scan then goes on", kg::optional};

  kg::Output<double> error{"heading_error", "how far to turn left; 0 at rest", kg::unit("rad")};
  kg::Output<double> speed{"speed", "to drive at, forwards; 0 in a turn", kg::unit("m/s")};
  kg::Output<bool> turning{"turning", "false only while it drives along a leg"};
  kg::Output<bool> restart{"restart", "for the steering loop: at rest, and as a leg begins"};
  kg::Output<bool> scanning{"scanning", "for the inspection sensor: whether to measure"};
  kg::Output<bool> pausing{"pausing", "for the inspection sensor: whether a planned pause is on"};
  kg::Output<std::uint32_t> leg_out{"leg", "the present leg, from 0"};
  kg::Output<bool> done{"done", "whether the last leg and its pause are over"};

  kg::Param<double> look_ahead{"look_ahead", "to the point that it aims at", kg::unit("m"),
                               kg::positive, kg::defaults_to(0.05),          kg::tunable};
  kg::Param<double> gate{"gate",
                         "the heading error at which it stops to turn",
                         kg::unit("rad"),
                         kg::between(0.001, 1),
                         kg::defaults_to(0.1),
                         kg::tunable};
  kg::Param<double> aligned{"aligned",
                            "the heading error at which a turn ends",
                            kg::unit("rad"),
                            kg::between(0.001, 1),
                            kg::defaults_to(0.03),
                            kg::tunable};
  kg::Param<double> braking{"braking",          "the speed allowed for each metre that remains",
                            kg::unit("1/s"),    kg::positive,
                            kg::defaults_to(2), kg::tunable};
  kg::Param<double> crawl{"crawl",
                          "the speed at which braking ends",
                          kg::unit("m/s"),
                          kg::positive,
                          kg::defaults_to(0.01),
                          kg::tunable};
  kg::Param<double> arrival{"arrival",
                            "what may remain of a leg that ends",
                            kg::unit("m"),
                            kg::positive,
                            kg::defaults_to(0.001),
                            kg::tunable};
  kg::Param<double> corridor{"corridor",
                             "further than this from its leg, it trips",
                             kg::unit("m"),
                             kg::positive,
                             kg::defaults_to(0.05),
                             kg::tunable};
  kg::Param<double> stall_time{
      "stall_time",       "it trips if it moves less than 3 mm and 0.02 rad in this",
      kg::unit("s"),      kg::positive,
      kg::defaults_to(1), kg::tunable};
  ObstaclesParam obstacles;
  kg::Param<double> clearance{"clearance", "that the approach must keep from them", kg::unit("m"),
                              kg::non_negative, kg::defaults_to(0.25)};

  std::vector<Box> zones;

  enum class Phase : std::uint32_t { waiting, moving, pausing, done };

  struct State {
    Vec2 from{};
    double heading = 0;      // rad, not wrapped
    double whole_turns = 0;  // rad, from the plan's headings to that one
    double pause_left = 0;   // s
    Vec2 still_at{};         // the pose at the last sign of motion
    double still_heading = 0;
    double still_for = 0;  // s
    std::uint32_t leg = 0;
    std::int32_t direction = 1;
    Phase phase = Phase::waiting;
    bool placed = false;  // whether whole_turns is set
    bool resting = true;
    bool driving = false;
    bool under_way = false;  // whether it has begun to drive this leg
  };

  struct Order {
    double error = 0;
    double speed = 0;
    bool restart = true;
  };

  void configure(kg::Setup setup) {
    if (*aligned > *gate) {
      setup.fail(aligned, "a turn must end inside the gate of " + text(*gate) + " rad");
    }
    for (const Box& box : obstacles.read(setup)) {
      zones.push_back(box.grown(*clearance - 1e-9));
    }
  }

  void on_arm(State& state) const { rest(state); }

  void step(State& state, kg::Tick tick) const {
    if (*reset) {
      // The tether keeps its twist, so the count of turns outlasts a reset.
      state = {.heading = state.heading, .whole_turns = state.whole_turns, .placed = state.placed};
    }
    const bool sees = position.present() && heading.present() && std::isfinite(norm(*position)) &&
                      std::isfinite(*heading);
    if (sees) {
      state.heading = unwrap(*heading, state.heading);
    }
    Order order;
    if (sees && *holding && tick.armed() && !*hold && !*reset && advance(state, tick)) {
      order = steer(state, tick.dt);
    } else {
      rest(state);
    }
    error.publish(order.error);
    speed.publish(order.speed);
    restart.publish(order.restart);
    turning.publish(!state.driving);
    scanning.publish(sees && state.under_way && legs[state.leg].line != 0);
    pausing.publish(state.phase == Phase::pausing);
    leg_out.publish(state.leg);
    done.publish(state.phase == Phase::done);
  }

  static void rest(State& state) {
    state.resting = true;
    state.driving = false;
    state.still_for = 0;
  }

  /// Passes what is over. True if there is a leg to drive, and no reason to trip.
  bool advance(State& state, const kg::Tick& tick) const {
    if (state.phase == Phase::waiting && !begin_approach(state, tick)) {
      return false;
    }
    if (state.phase == Phase::pausing) {
      state.pause_left -= tick.dt;
    }
    while (state.phase != Phase::done) {
      if (state.phase == Phase::pausing) {
        if (state.pause_left > 1e-9) {
          return false;
        }
        next_leg(state);
        continue;
      }
      const Progress progress(state.from, legs[state.leg].to, *position);
      if (progress.stray() > *corridor) {
        tick.trip("the robot is too far from its path: it has slipped, or its pose is wrong");
        return false;
      }
      if (state.still_for > *stall_time) {
        tick.trip("the wheels are driven but the pose stands still: one of them is stuck");
        return false;
      }
      if (progress.remaining > *arrival) {
        return true;
      }
      rest(state);
      state.phase = Phase::pausing;
      state.pause_left = legs[state.leg].pause;
      state.under_way = false;
    }
    return false;
  }

  bool begin_approach(State& state, const kg::Tick& tick) const {
    for (const Box& zone : zones) {
      if (touches(zone, *position, legs[0].to)) {
        tick.trip("an obstacle is in the straight way to the first point: place the robot nearer");
        return false;
      }
    }
    const double forwards = heading_error(bearing(way(*position, legs[0].to)), *heading, 1);
    const int nearer = std::abs(forwards) > kg::pi / 2 ? -1 : 1;
    state.from = *position;
    state.direction = legs[0].direction != 0 ? legs[0].direction : nearer;
    state.phase = Phase::moving;
    if (!state.placed) {
      // Of the ways to face as the plan begins, the nearest to how it was placed twists least.
      state.whole_turns = unwrap(legs[0].heading, state.heading) - legs[0].heading;
      state.placed = true;
    }
    return true;
  }

  void next_leg(State& state) const {
    if (state.leg + 1 == legs.size()) {
      state.phase = Phase::done;
      return;
    }
    state.from = legs[state.leg++].to;
    state.direction = legs[state.leg].direction < 0 ? -1 : 1;
    state.phase = Phase::moving;
  }

  Order steer(State& state, double dt) const {
    const Leg& leg = legs[state.leg];
    const Progress progress(state.from, leg.to, *position);
    double off = heading_error(progress.aim(*look_ahead), *heading, state.direction);
    const double planned_turn = leg.heading + state.whole_turns - state.heading;
    if (state.leg > 0 && std::abs(planned_turn - off) > kg::pi) {
      off = unwrap(off, planned_turn);  // Near half a turn, noise must not choose the side.
    }
    state.driving = std::abs(off) <= (state.driving ? *gate : std::min(*aligned, *gate));
    state.under_way = state.under_way || state.driving;

    state.still_for += dt;
    if (state.resting || distance(state.still_at, *position) > 0.003 ||
        std::abs(state.still_heading - state.heading) > 0.02) {
      state.still_at = *position;
      state.still_heading = state.heading;
      state.still_for = 0;
    }
    const double pace = std::min(leg.speed, std::max(*crawl, *braking * progress.remaining));
    const Order order{off, state.driving ? state.direction * pace : 0, state.resting};
    state.resting = false;
    return order;
  }
};

KINEGRAPH_NODE(Guidance, "vortex.guidance", "Follows a plan's legs, forwards and backwards");

}  // namespace vortex
