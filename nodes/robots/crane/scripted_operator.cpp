#include <algorithm>
#include <kinegraph/node.hpp>
#include <optional>
#include <vector>

#include "nodes/robots/crane/signals.hpp"

namespace crane {

/// Steers to each waypoint in turn and stays at the last: stick = (waypoint - payload) / reach on
/// each axis, within ±1.
struct ScriptedOperator {
  kg::Input<Vec2> payload{"payload", "the measured [y1, y2]", kg::unit("m")};
  kg::Output<Vec2> stick{"stick", "[right, up], each from -1 to 1", kg::unit("1")};

  kg::Param<std::vector<Vec2>> waypoints{"waypoints", "a list of [y1, y2]", kg::unit("m"),
                                         kg::min_items(1)};
  kg::Param<Vec2> reach{"reach", "the error on each axis that gets full stick", kg::unit("m"),
                        kg::positive};
  kg::Param<double> within{"within", "the distance at which a waypoint is passed", kg::unit("m"),
                           kg::positive};
  kg::Param<kg::Duration> from{"from", "the stick is centred before this time", kg::non_negative,
                               kg::defaults_to(0)};
  kg::Param<std::optional<double>> rise_to{"rise_to", "first go straight up to this y2",
                                           kg::unit("m")};

  struct State {
    std::size_t next = 0;
    bool risen = false;
  };

  void on_arm(State& state) const { state = {}; }

  void step(State& state, kg::Tick tick) const {
    if (tick.now < from->ns) {
      stick.publish({0, 0});
      return;
    }
    state.risen = state.risen || payload[1] >= rise_to->value_or(payload[1]);
    if (!state.risen) {
      stick.publish({0, 1});
      return;
    }
    const auto error = [&](std::size_t axis) {
      return waypoints[state.next][axis] - payload[axis];
    };
    if (state.next + 1 < waypoints->size() && kg::hypot(error(0), error(1)) < *within) {
      ++state.next;
    }
    stick.publish(
        {std::clamp(error(0) / reach[0], -1.0, 1.0), std::clamp(error(1) / reach[1], -1.0, 1.0)});
  }
};

KINEGRAPH_NODE(ScriptedOperator, "crane.scripted_operator",
               "A script that works the stick to visit waypoints");

}  // namespace crane
