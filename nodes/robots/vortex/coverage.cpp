#include <kinegraph/node.hpp>
#include <vector>

#include "nodes/robots/vortex/area_params.hpp"
#include "nodes/robots/vortex/plan.hpp"

namespace vortex {

/// Plans the whole scan at load, as plan.hpp describes, and publishes it once.
struct Coverage {
  kg::Output<kg::Array<Leg>> legs{"legs", "the approach, and then the scan"};
  kg::Output<kg::Values> points{"points", "the [x, y] of each leg's end, to draw", kg::unit("m")};
  kg::Output<Forecast> expected{"forecast", "what the scan will take"};

  kg::Param<Pattern> pattern{"pattern", "every line forwards with little steering, or to and fro",
                             kg::choices("sawtooth", "pulse")};
  AreaParams area;
  ObstaclesParam obstacles;
  kg::Param<double> robot_length{"robot_length", "L, its longer side", kg::unit("m"),
                                 kg::between(0.01, 10), kg::defaults_to(0.3)};
  kg::Param<double> clearance{"clearance",
                              "from the robot's centre to an obstacle; at least 0.71 L",
                              kg::unit("m"), kg::between(0, 10), kg::defaults_to(0.25)};
  kg::Param<double> overrun{"overrun", "how far a line goes on past the area; at least L / 2",
                            kg::unit("m"), kg::between(0, 10), kg::defaults_to(0.15)};
  kg::Param<double> run_up{"run_up", "the sawtooth's room to steer beyond that; at least L",
                           kg::unit("m"), kg::between(0, 10), kg::defaults_to(0.3)};
  kg::Param<double> pause{"pause", "at each of a sawtooth line's four points", kg::unit("s"),
                          kg::between(0, 3600), kg::defaults_to(1)};
  kg::Param<double> scan_speed{"scan_speed", "on lines, detours and all of a pulse path",
                               kg::unit("m/s"), kg::between(0.01, 1), kg::defaults_to(0.06)};
  kg::Param<double> travel_speed{"travel_speed", "on the rest of a sawtooth path", kg::unit("m/s"),
                                 kg::between(0.01, 1), kg::defaults_to(0.1)};
  kg::Param<double> max_twist{"max_twist", "the turns that the tether can take", kg::unit("1"),
                              kg::positive, kg::defaults_to(1.25)};
  kg::Param<double> turn_rate{"turn_rate", "on the spot, for the forecast", kg::unit("rad/s"),
                              kg::at_least(0.001), kg::defaults_to(Delays{}.turn_rate)};
  kg::Param<double> turn_time{"turn_time", "for a turn to settle, for the forecast", kg::unit("s"),
                              kg::between(0, 3600), kg::defaults_to(Delays{}.turn_time)};
  kg::Param<double> stop_time{"stop_time", "lost in slowing by a factor of e, for the forecast",
                              kg::unit("s"), kg::between(0, 3600),
                              kg::defaults_to(Delays{}.stop_time)};

  std::vector<Leg> plan;
  Forecast totals;

  struct State {
    bool published = false;
  };

  void configure(kg::Setup setup) {
    const auto expect_room = [&](const kg::Param<double>& offset, double least, const char* why) {
      if (*offset < least) {
        setup.fail(offset, "this must be at least " + text(least) + " m, so that the robot " + why);
      }
    };
    // It turns on the spot beside an obstacle, and its corners sweep up to L / sqrt(2).
    expect_room(clearance, 0.71 * *robot_length, "does not touch an obstacle as it turns");
    expect_room(overrun, *robot_length / 2, "is past the area when it stops");
    if (*pattern == Pattern::sawtooth) {
      expect_room(run_up, *robot_length, "has room to steer onto its line");
    }
    try {
      plan = Planner({area.read(setup), *pattern, obstacles.read(setup), *clearance, *overrun,
                      *run_up, *pause, *scan_speed, *travel_speed})
                 .plan();
    } catch (const NoPlan& why) {
      setup.fail(obstacles.boxes, why.what());
    }
    totals = forecast(plan, {*turn_rate, *turn_time, *stop_time});
    if (totals.twist > *max_twist + 1e-9) {
      setup.fail(max_twist, "this path would twist the tether by " + text(totals.twist, 3) +
                                " turns, and max_twist is " + text(*max_twist));
    }
    setup.set_length(legs, plan.size());
    setup.set_length(points, 2 * plan.size());
  }

  void step(State& state) const {
    if (state.published) {
      return;
    }
    state.published = true;
    legs.publish(plan);
    expected.publish(totals);
    const std::span<double> numbers = points.write();
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      numbers[i] = plan[i / 2].to[i % 2];
    }
  }
};

KINEGRAPH_NODE(Coverage, "vortex.coverage",
               "Plans a path that scans an area and keeps the tether free");

}  // namespace vortex
