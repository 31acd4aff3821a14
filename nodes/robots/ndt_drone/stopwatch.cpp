#include <array>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

/// Times the stages of an inspection. Each time is published once, as its stage ends.
struct Stopwatch {
  kg::Input<Phase> phase{"state", "of the task"};
  kg::Output<double> align{"align", "from ALIGN to DEPLOY", kg::unit("s")};
  kg::Output<double> deploy{"deploy", "from DEPLOY to READY", kg::unit("s")};
  kg::Output<double> approach{"approach", "the time in APPROACH", kg::unit("s")};
  kg::Output<double> to_contact{"to_contact", "from GEL to RAMP_UP", kg::unit("s")};
  kg::Output<double> push{"push", "from RAMP_UP to RETREAT", kg::unit("s")};
  kg::Output<double> gap{"gap", "from the end of a push to the next", kg::unit("s")};
  kg::Output<double> back_off{"back_off", "from RAMP_DOWN to READY", kg::unit("s")};
  kg::Output<double> leave{"leave", "from the last RETREAT to MANUAL", kg::unit("s")};
  kg::Output<double> total{"total", "from ALIGN to the arm's being stowed", kg::unit("s")};
  kg::Output<double> safe_stops{"safe_stops", "how many there have been; at every step"};

  struct State {
    /// When each state was last entered, in s; never, if negative.
    std::array<double, static_cast<std::size_t>(Phase::safe_stop) + 1> entered{};
    Phase phase = Phase::manual;
    double safe_stops = 0;
  };

  void start(State& state) const { state.entered.fill(-1); }

  void step(State& state, kg::Tick tick) const {
    if (*phase > Phase::safe_stop) {
      tick.fault("its input is not a state of the drone's task");
    }
    if (*phase != state.phase) {
      change(state, tick.time);
    }
    safe_stops.publish(state.safe_stops);
  }

  void change(State& state, double now) const {
    const auto report = [&](bool ended, const kg::Output<double>& out, Phase first) {
      const double began = state.entered[static_cast<std::size_t>(first)];
      if (ended && began >= 0) {
        out.publish(now - began);
      }
    };
    const auto went = [&](Phase from, Phase to) { return state.phase == from && *phase == to; };
    report(went(Phase::align, Phase::deploy), align, Phase::align);
    report(went(Phase::deploy, Phase::ready), deploy, Phase::deploy);
    report(state.phase == Phase::approach, approach, Phase::approach);
    report(*phase == Phase::ramp_up, to_contact, Phase::gel);
    report(*phase == Phase::ramp_up, gap, Phase::retreat);
    report(went(Phase::ramp_down, Phase::retreat), push, Phase::ramp_up);
    report(went(Phase::retreat, Phase::ready), back_off, Phase::ramp_down);
    report(went(Phase::stow, Phase::manual), leave, Phase::retreat);
    report(went(Phase::stow, Phase::manual), total, Phase::align);
    state.safe_stops += *phase == Phase::safe_stop ? 1 : 0;
    state.entered[static_cast<std::size_t>(*phase)] = now;
    state.phase = *phase;
  }
};

KINEGRAPH_NODE(Stopwatch, "ndt_drone.stopwatch", "Times the stages of the drone's inspection");

}  // namespace ndt_drone
