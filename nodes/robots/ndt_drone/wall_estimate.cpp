#include <kinegraph/node.hpp>
#include <numbers>

#include "nodes/robots/ndt_drone/signals.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/dynamics/section.hpp"

namespace ndt_drone {

/// From two parallel beams: distance = (left + right) / 2 and bearing = atan((right - left) /
/// baseline), each through a second-order Butterworth filter. Without two good ranges it publishes
/// only `valid`, and after such a gap the filters start settled on the new values.
struct WallEstimate {
  kg::Input<double> left{"left", "the left range", kg::unit("m"), kg::optional};
  kg::Input<double> right{"right", "the right range", kg::unit("m"), kg::optional};
  kg::Output<double> distance{"distance", "to the wall, along the body's x axis", kg::unit("m")};
  kg::Output<double> bearing{"bearing", "of the wall's normal; positive means turn left",
                             kg::unit("rad")};
  kg::Output<bool> valid{"valid", "whether both ranges are recent and within the span"};

  kg::Param<double> baseline{"baseline", "between the beams", kg::unit("m"), kg::positive,
                             kg::defaults_to(0.3)};
  kg::Param<double> cutoff{"cutoff", "of the filters", kg::unit("Hz"), kg::positive,
                           kg::defaults_to(2)};
  kg::Param<kg::Vec2> span{"span", "the [shortest, longest] range to believe", kg::unit("m"),
                           kg::positive, kg::defaults_to_json("[0.1, 4]")};
  kg::Param<kg::Duration> max_age{"max_age", "an older range counts as lost", kg::non_negative,
                                  kg::defaults_to(0.05)};
  stock::ResetHold controls{stock::OnArm::carry_on};

  struct State {
    stock::ResetHold::State controls;
    stock::Section distance_filter;
    stock::Section bearing_filter;
    double distance = 0;
    double bearing = 0;
    bool valid = false;
  };

  double warped = 0;

  void configure(kg::Setup setup) {
    warped = stock::prewarp(setup, cutoff);
    if (span[0] >= span[1]) {
      setup.fail(span, "the shortest range must be below the longest");
    }
  }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  bool good(const kg::Input<double>& range, kg::Time now) const {
    return range.present() && now - range.published() <= max_age->ns && *range >= span[0] &&
           *range <= span[1];
  }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (!turn.held) {
      const bool afresh = turn.restart || !state.valid;
      state.valid = good(left, tick.now) && good(right, tick.now);
      if (state.valid) {
        const auto smooth = [&](stock::Section& filter, double value) {
          if (afresh) {
            filter.settle(value);
          }
          return filter.second_order(value, warped, std::numbers::sqrt2).low;
        };
        state.distance = smooth(state.distance_filter, (*left + *right) / 2);
        state.bearing = smooth(state.bearing_filter, kg::atan((*right - *left) / *baseline));
      }
    }
    valid.publish(state.valid);
    if (state.valid) {
      distance.publish(state.distance);
      bearing.publish(state.bearing);
    }
  }
};

KINEGRAPH_NODE(WallEstimate, "ndt_drone.wall_estimate",
               "The distance and bearing of a wall, from two ranges");

}  // namespace ndt_drone
