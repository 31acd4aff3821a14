#include <kinegraph/node.hpp>

#include "nodes/robots/snake/arm/cables.hpp"
#include "nodes/robots/snake/arm/kinematics.hpp"
#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// Follow the leader (arm/route.hpp). The tip moves along the route at `tip_speed`, or slower
/// wherever the base, a cable or a joint's centre would pass its own limit.
///
/// The pose never jumps. For a new plan the arm backs out to the last key point that both routes
/// share, and goes on from there. So arming carries on from where the arm stopped, and in place of
/// a reset there is `withdraw`.
struct FollowerNode {
  kg::Input<Route> plan{"plan", "the route to the target; with no path, the arm stands still",
                        kg::optional};
  kg::Input<bool> withdraw{"withdraw", "while true, it backs out the way it came", kg::optional};
  kg::Input<bool> hold{"hold", "while true, it stands still; this beats withdraw", kg::optional};
  kg::Input<bool> stopped{"stop", "the same, for a monitor", kg::optional};
  kg::Output<kg::Values> joints{"joints", "two angles a joint", kg::unit("rad")};
  kg::Output<double> base{"base", "x of the first joint", kg::unit("m")};
  kg::Output<kg::Values> points{"points", "each joint, and then the tip", kg::unit("m")};
  kg::Output<double> progress{"progress", "of the tip along the route", kg::unit("m")};
  kg::Output<bool> arrived{"arrived", "whether the tip is at the end of the latest plan"};
  kg::Output<double> rest_time{"rest_time", "since it last moved, or had its first answer",
                               kg::unit("s")};

  ArmParam arm_param;
  kg::Param<double> tip_speed{"tip_speed",  "along the route",     kg::unit("m/s"),
                              kg::positive, kg::defaults_to(0.02), kg::tunable};
  kg::Param<double> base_speed{"base_speed", "the base's limit",   kg::unit("m/s"),
                               kg::positive, kg::defaults_to(0.8), kg::tunable};
  kg::Param<double> cable_speed{"cable_speed", "each cable's limit",  kg::unit("m/s"),
                                kg::positive,  kg::defaults_to(0.02), kg::tunable};
  kg::Param<double> point_speed{
      "point_speed",         "the limit of any joint's centre, which bounds its lag",
      kg::unit("m/s"),       kg::positive,
      kg::defaults_to(0.05), kg::tunable};
  Arm arm;
  Cables cables;
  double period = 0;

  struct State {
    Route route{};
    double progress = 0;
    kg::Time rests_since = 0;
  };

  struct Pose {
    Points points{};
    Angles angles{};
    Lengths lengths{};
  };

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    cables = Cables(arm);
    period = setup.period();
    if (period == 0) {
      setup.fail("it needs a rate, and cannot be triggered");
    }
    setup.set_length(joints, 2 * arm.links);
    setup.set_length(points, points_length(arm));
  }

  void step(State& state, kg::Tick tick) const {
    const bool usable = plan.present() && is_followable(arm, *plan, arm.sharpest_corner());
    if (plan.fresh() && plan->count > 0 && !usable) {
      tick.warn("it refuses a plan that does not fit its arm's links or joint limit");
    }
    double goal = state.progress;
    bool on_plan = false;
    if (usable) {
      const double shared = shared_length(arm, state.route, *plan);
      on_plan = state.progress <= shared;
      state.route = on_plan ? *plan : state.route;
      goal = on_plan ? plan->length(arm) : shared;
    }
    const double before = state.progress;
    Pose pose = pose_at(state.route, before);
    if (tick.armed() && !*hold && !*stopped) {
      move(state, *withdraw ? 0 : goal, pose);
    }
    if (state.progress != before || !plan.present()) {
      state.rests_since = tick.now;
    }
    joints.publish(std::span(pose.angles).first(joints.size()));
    base.publish(pose.points[0][0]);
    publish_points(arm, pose.points, points);
    progress.publish(state.progress);
    arrived.publish(on_plan && state.progress == goal);
    rest_time.publish(kg::seconds(tick.now - state.rests_since));
  }

  Pose pose_at(const Route& route, double along) const {
    Pose pose;
    points_on_route(arm, route, along, pose.points);
    angles_from_points(arm, pose.points, pose.angles);
    cables.lengths_from_angles(pose.angles, pose.lengths);
    return pose;
  }

  /// The largest share of a speed limit that one step between two poses would use.
  double strain(const Pose& from, const Pose& to) const {
    double most = distance(from.points[0], to.points[0]) / *base_speed;
    for (std::size_t i = 0; i <= arm.links; ++i) {
      most = std::max(most, distance(from.points[i], to.points[i]) / *point_speed);
    }
    for (std::size_t i = 0; i < cables.count(); ++i) {
      most = std::max(most, std::abs(from.lengths[i] - to.lengths[i]) / *cable_speed);
    }
    return most / period;
  }

  /// By one period's worth even after skipped instants, so that the drives see no leap.
  void move(State& state, double goal, Pose& pose) const {
    const double to_go = goal - state.progress;
    double stride = std::min(*tip_speed * period, std::abs(to_go));
    for (int round = 0; round < 30 && stride > 0; ++round) {
      const double along =
          stride == std::abs(to_go) ? goal : state.progress + std::copysign(stride, to_go);
      const Pose next = pose_at(state.route, along);
      const double used = strain(pose, next);
      if (used <= 1) {
        state.progress = along;
        pose = next;
        return;
      }
      stride *= (round < 3 ? 0.99 : 0.5) / used;
    }
  }
};

KINEGRAPH_NODE(FollowerNode, "snake.follower",
               "Moves a snake arm along its plan, in and out, within its speed limits");

}  // namespace snake
