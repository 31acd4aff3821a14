#include <algorithm>
#include <kinegraph/node.hpp>
#include <optional>
#include <vector>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// Flies through the waypoints, engages the wall control, asks for so many measurements, and
/// disengages. It sees what a pilot's screen would show, and presses a switch again if it was
/// ignored.
struct ScriptedPilot {
  using Waypoint = std::array<double, 4>;
  enum class Recovery { close, restore, none };
  enum class Switch { none, enable, disable, next, close_arm, restore };

  static constexpr double reach = 0.4;       // m or rad: the error that gets full stick
  static constexpr double passing = 0.2;     // m or rad from a waypoint on the way
  static constexpr double stopping = 0.02;   // m or rad from the place to stop at
  static constexpr kg::Time reaction = 1e8;  // ns

  kg::Input<Phase> phase{"state", "of the task"};
  kg::Input<spatial::Pose> pose{"pose", "estimated, in the world"};
  kg::Output<Waypoint> stick{"stick", "[forward, left, up, turn left], each from -1 to 1"};
  kg::Output<bool> enable{"enable", "engage the wall control"};
  kg::Output<bool> disable{"disable", "back off and stow the arm"};
  kg::Output<bool> next{"next", "take a measurement"};
  kg::Output<bool> close_arm{"close_arm", "after a safety stop, stow the arm"};
  kg::Output<bool> restore{"restore", "after a safety stop, carry on"};
  kg::Output<bool> done{"done", "whether it has finished, with the drone back under its sticks"};

  kg::Param<std::vector<Waypoint>> waypoints{
      "waypoints", "to fly through first: a list of [x, y, z, yaw]", kg::defaults_to_json("[]")};
  kg::Param<bool> inspect{"inspect", "whether to go on to the wall", kg::defaults_to(true)};
  kg::Param<std::uint32_t> measurements{"measurements", "how many to ask for", kg::defaults_to(6)};
  kg::Param<kg::Vec2> spacing{"spacing", "[left, up] from one measurement to the next",
                              kg::unit("m"), kg::defaults_to_json("[0, 0]")};
  kg::Param<kg::Duration> wait{"wait", "before each measurement, and before a recovery",
                               kg::at_least(0.1), kg::defaults_to(2)};
  kg::Param<std::optional<kg::Duration>> abort_after{
      "abort_after", "disengage this long into the first HOLD", kg::non_negative};
  kg::Param<Recovery> recovery{"recovery", "its answer to a safety stop",
                               kg::choices("close", "restore", "none"), kg::defaults_to("close")};

  struct State {
    Phase phase = Phase::manual;
    kg::Time since = 0;  // the last change of state, press or move
    std::size_t waypoint = 0;
    std::uint32_t asked = 0;
    Waypoint spot{};
    bool moving = false;
    bool engaged = false;
  };

  void on_arm(State& state, kg::Tick tick) const { state = {.since = tick.now}; }

  /// Returns the error that is left.
  double steer(const Waypoint& goal, Waypoint& sticks) const {
    const double yaw = yaw_of(pose->orientation);
    const Vec3 way = rotate(from_yaw(-yaw), Vec3{goal[0], goal[1], goal[2]} - pose->position);
    const double turn = wrap(goal[3] - yaw);
    const Vec3 push = (1 / std::max(norm(way), reach)) * way;
    sticks = {push[0], push[1], push[2], std::clamp(turn / reach, -1.0, 1.0)};
    return std::max(norm(way), std::abs(turn));
  }

  void notice(State& state, kg::Time now) const {
    if (*phase == state.phase) {
      return;
    }
    if (*phase == Phase::gel) {
      ++state.asked;
    }
    state.moving = *phase == Phase::ready && state.asked > 0 && state.asked < *measurements &&
                   (spacing[0] != 0 || spacing[1] != 0);
    const Vec3 spot = pose->position + rotate(pose->orientation, {0, spacing[0], spacing[1]});
    state.spot = {spot[0], spot[1], spot[2], 0};
    state.phase = *phase;
    state.since = now;
    state.engaged = state.engaged || *phase == Phase::align;
  }

  /// Returns whether it is still on its way.
  bool fly(State& state, Waypoint& sticks) const {
    if (state.phase == Phase::manual && state.waypoint < waypoints->size()) {
      const double near = state.waypoint + 1 < waypoints->size() ? passing : stopping;
      state.waypoint += steer(waypoints[state.waypoint], sticks) < near ? 1 : 0;
      return true;
    }
    if (state.moving) {
      steer(state.spot, sticks);
      sticks = {0, sticks[1], sticks[2], 0};
      state.moving = kg::hypot(sticks[1], sticks[2]) * reach >= stopping;
    }
    return state.moving;
  }

  Switch choose(const State& state, kg::Time idle) const {
    if (idle < reaction) {
      return Switch::none;
    }
    const bool waited = idle >= wait->ns;
    switch (state.phase) {
      case Phase::manual:
        return *inspect && !state.engaged ? Switch::enable : Switch::none;
      case Phase::ready:
        if (state.asked >= *measurements) {
          return Switch::disable;
        }
        return waited ? Switch::next : Switch::none;
      case Phase::hold:
        return *abort_after && idle >= (*abort_after)->ns ? Switch::disable : Switch::none;
      case Phase::safe_stop:
        if (!waited || *recovery == Recovery::none) {
          return Switch::none;
        }
        return *recovery == Recovery::close ? Switch::close_arm : Switch::restore;
      default:
        return Switch::none;
    }
  }

  void step(State& state, kg::Tick tick) const {
    notice(state, tick.now);
    Waypoint sticks{};
    const bool flying = fly(state, sticks);
    const Switch pressed = flying ? Switch::none : choose(state, tick.now - state.since);
    if (flying || pressed != Switch::none) {
      state.since = tick.now;
    }
    stick.publish(sticks);
    enable.publish(pressed == Switch::enable);
    disable.publish(pressed == Switch::disable);
    next.publish(pressed == Switch::next);
    close_arm.publish(pressed == Switch::close_arm);
    restore.publish(pressed == Switch::restore);
    done.publish(state.phase == Phase::manual && !flying && (state.engaged || !*inspect));
  }
};

KINEGRAPH_NODE(ScriptedPilot, "ndt_drone.scripted_pilot",
               "A script that works the drone's sticks and switches");

}  // namespace ndt_drone
