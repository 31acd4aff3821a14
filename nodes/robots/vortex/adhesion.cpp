#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/reset_hold.hpp"

namespace vortex {

/// Leads the force loop, and says when the wheels may turn.
///
/// The target rises to the reference at `rise`, and follows it down at once. It starts at the
/// measured suction, not at 0: a robot that is armed again after a trip hangs by that suction. From
/// above it then sinks at `ease` with the loop's integral held, since an undershoot would be a
/// fall.
/// For the same reason `reset` only withdraws `holding`, and `hold` only stops the target.
struct Adhesion {
  kg::Input<double> reference{"reference", "the suction to keep", kg::unit("N")};
  kg::Input<double> suction{"suction", "as measured", kg::unit("N")};
  kg::Output<double> target{"target", "for the force loop", kg::unit("N")};
  kg::Output<double> feedforward{"feedforward", "the throttle sqrt(target / fan_force)",
                                 kg::unit("1")};
  kg::Output<bool> hold_integral{"hold_integral", "for the force loop: while unarmed or easing"};
  kg::Output<bool> holding{"holding", "whether the suction holds, so that the wheels may turn"};

  kg::Param<double> fan_force{"fan_force", "the suction at full throttle", kg::unit("N"),
                              kg::positive, kg::tunable};
  kg::Param<double> rise{"rise",
                         "how fast the target may rise",
                         kg::unit("N/s"),
                         kg::positive,
                         kg::defaults_to(30),
                         kg::tunable};
  kg::Param<double> ease{"ease",
                         "how fast it sinks after arming",
                         kg::unit("N/s"),
                         kg::positive,
                         kg::defaults_to(10),
                         kg::tunable};
  kg::Param<double> band{"band",
                         "how near the reference it holds; twice that below, it is lost",
                         kg::unit("N"),
                         kg::positive,
                         kg::defaults_to(1.5),
                         kg::tunable};
  kg::Param<double> dwell{"dwell",
                          "how long it must stay in the band first",
                          kg::unit("s"),
                          kg::non_negative,
                          kg::defaults_to(0.5),
                          kg::tunable};
  stock::ResetHold controls{stock::OnArm::reset};

  struct State {
    double target = 0;
    double in_band = 0;    // s
    double short_for = 0;  // s
    bool easing = false;
    bool holding = false;
    bool warned = false;
    stock::ResetHold::State controls;
  };

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    const bool afresh = !state.controls.started || !tick.armed();
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (afresh) {
      state.target = std::max(*suction, 0.0);
      state.easing = true;
    } else if (!turn.held) {
      lead(state, tick.dt);
    }
    if (afresh || turn.restart) {
      state.holding = false;
      state.in_band = 0;
    } else {
      judge(state, tick.dt);
    }
    if (*reference > *fan_force && !state.warned) {
      state.warned = true;
      tick.warn("this attitude needs more suction than the fan has");
    }
    warn_if_short(state, tick);
    target.publish(state.target);
    feedforward.publish(std::sqrt(state.target / *fan_force));
    hold_integral.publish(state.easing);
    holding.publish(state.holding);
  }

  void lead(State& state, double dt) const {
    const double eased = state.target - *ease * dt;
    state.easing = state.easing && eased > *reference;
    state.target = state.easing ? eased : std::min(*reference, state.target + *rise * dt);
  }

  /// The wheels then stand, and nothing else would say why.
  void warn_if_short(State& state, const kg::Tick& tick) const {
    constexpr double patience = 3;  // s
    const bool lacking = tick.armed() && !state.holding && *suction < state.target - *band;
    const double before = state.short_for;
    state.short_for = lacking ? before + tick.dt : 0;
    if (before <= patience && state.short_for > patience) {
      tick.warn("the suction stays too low to drive: the fan is weak or off, or the seal leaks");
    }
  }

  void judge(State& state, double dt) const {
    const double excess = *suction - *reference;
    const bool near = std::abs(excess) <= *band;
    state.in_band = near ? state.in_band + dt : 0;
    state.holding = state.holding ? excess >= -2 * *band : near && state.in_band >= *dwell;
  }
};

KINEGRAPH_NODE(Adhesion, "vortex.adhesion",
               "Leads the force loop, and says when the suction holds");

}  // namespace vortex
