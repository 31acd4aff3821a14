#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/robots/crane/lag_chain.hpp"
#include "nodes/robots/crane/steering.hpp"

namespace crane {

/// The paper's test move, timed from arming. Between Tt and 2 Tt, y1 grows linearly by `distance`,
/// while y2 rises linearly by `rise` and comes back. Each axis then passes through a LagChain.
struct Ramp {
  Restart restart;
  kg::Output<Motion> plan{"plan", "how the payload should move"};

  kg::Param<double> transition_time{"transition_time", "Tt: the wait, and the move's duration",
                                    kg::unit("s"), kg::positive};
  kg::Param<double> distance{"distance", "along the rail", kg::unit("m")};
  kg::Param<double> rise{"rise", "height gained at half way", kg::unit("m")};
  kg::Param<double> tau{"tau", "time constant of each of the four lags", kg::unit("s"),
                        kg::positive};

  struct State {
    Vec2 origin{};
    kg::Time began_at = 0;
    bool running = false;
    Vec2 input{};
    std::array<LagChain, 2> lags{};
  };

  void on_arm(State& state) const { state.running = false; }

  void step(State& state, kg::Tick tick) const {
    if (!state.running || !tick.armed()) {
      if (!restart.usable(tick)) {
        return;
      }
      state = {*restart.point, tick.now, true};
    }
    const double elapsed = kg::seconds(tick.now - state.began_at);
    const double share = std::clamp(elapsed / *transition_time - 1, 0.0, 1.0);
    const Vec2 input{*distance * share, *rise * (1 - std::abs(2 * share - 1))};

    Motion& motion = plan.write();
    for (std::size_t i = 0; i < 2; ++i) {
      state.lags[i].advance(state.input[i], 1 / *tau, tick.dt);
      const auto output = state.lags[i].output(input[i], 1 / *tau);
      motion.position[i] = state.origin[i] + output[0];
      motion.velocity[i] = output[1];
      motion.acceleration[i] = output[2];
      motion.jerk[i] = output[3];
      motion.snap[i] = output[4];
    }
    state.input = input;
  }
};

KINEGRAPH_NODE(Ramp, "crane.ramp", "A smoothed move along the rail and over a hump");

}  // namespace crane
