#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// Passes the commands on to the drives while the measured arm is sound. If it is not, this
/// withholds them and trips the graph, until that is armed again. Before its first command there is
/// nothing to stop, so it only warns. NaN counts as a fault.
struct MonitorNode {
  kg::Input<double> residual{"residual", "of the measured cables", kg::unit("m")};
  kg::Input<kg::Values> joints{"joints", "as measured", kg::unit("rad")};
  kg::Input<kg::Values> points{"points", "as measured", kg::unit("m")};
  kg::Input<double> clearance{"clearance", "as measured", kg::unit("m")};
  kg::Input<kg::Values> planned{"planned", "where the points should be", kg::unit("m")};
  kg::Input<kg::Values> cable_wish{"cable_command", "the cables' travel", kg::unit("m")};
  kg::Input<double> base_wish{"base_command", "the base's x", kg::unit("m")};
  kg::Output<kg::Values> cable_command{"cable_command", "the same, until a stop",
                                       kg::like(cable_wish)};
  kg::Output<double> base_command{"base_command", "the same, until a stop", kg::unit("m")};
  kg::Output<double> lag{"lag", "the furthest that a point is from its place", kg::unit("m")};
  kg::Output<bool> stopped{"stop", "true from a fault until the next arming"};

  ArmParam arm_param;
  kg::Param<double> max_residual{"max_residual", "more than this is a slipped cable", kg::unit("m"),
                                 kg::positive, kg::defaults_to("0.1 mm")};
  kg::Param<double> max_lag{"max_lag", "keep this below the plan's margin", kg::unit("m"),
                            kg::positive, kg::defaults_to("2 mm")};
  Arm arm;

  struct State {
    bool stopped = false;
    bool commanded = false;
  };

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    setup.expect_length(joints, 2 * arm.links);
    setup.expect_length(points, points_length(arm));
    setup.expect_length(planned, points_length(arm));
  }

  void on_arm(State& state) const { state.stopped = false; }

  void step(State& state, kg::Tick tick) const {
    double furthest = 0;
    for (std::size_t i = 0; i <= arm.links && !std::isnan(furthest); ++i) {
      furthest =
          std::max(distance(point_at(arm, *points, i), point_at(arm, *planned, i)), furthest);
    }
    if (const char* cause = fault(furthest)) {
      if (state.commanded) {
        tick.trip(cause);
      } else if (!state.stopped) {
        tick.warn(cause);
      }
      state.stopped = true;
    }
    lag.publish(furthest);
    stopped.publish(state.stopped);
    if (!state.stopped) {
      cable_command.publish(*cable_wish);
      base_command.publish(*base_wish);
      state.commanded = true;
    }
  }

  const char* fault(double furthest) const {
    const auto within = [](double value, double limit) { return value <= limit; };
    if (!within(*residual, *max_residual)) {
      return "the cable lengths fit no pose: a cable has slipped or broken, or its sensor is wrong";
    }
    for (const double angle : *joints) {
      if (!within(std::abs(angle), arm.joint_limit)) {
        return "a joint is beyond its limit";
      }
    }
    if (!within(0, *clearance)) {
      return "the arm touches an obstacle";
    }
    if (!within(furthest, *max_lag)) {
      return "the arm is not where it should be: a drive has stalled, or the arm did not start "
             "straight with its tip at the origin";
    }
    return nullptr;
  }
};

KINEGRAPH_NODE(MonitorNode, "snake.monitor",
               "Stops a snake arm on a slipped cable, a stalled drive, a joint limit or contact");

}  // namespace snake
