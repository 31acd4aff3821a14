#include <kinegraph/node.hpp>

namespace safety {

/// `arm` acts only when it turns from false to true, so a switch that is left on neither arms at
/// the start nor re-arms after a trip. `disarm` and `trip` act for as long as they are true.
struct Switch {
  kg::Input<bool> arm{"arm", "arms when it turns from false to true", kg::optional};
  kg::Input<bool> disarm{"disarm", "while true, guards give their idle values", kg::optional};
  kg::Input<bool> trip{"trip", "while true, trips: guards give their safe values", kg::optional};
  kg::Param<std::string> cause{"cause", "what to report of a trip",
                               kg::defaults_to("its trip input is true")};

  struct State {
    bool was_off = false;
  };

  void step(State& state, kg::Tick tick) const {
    const bool stops = trip.present() && *trip;
    if (stops) {
      tick.trip(cause->c_str());
    }
    // A trip does nothing to a disarmed graph, so this is what keeps another switch from arming it.
    if (stops || (disarm.present() && *disarm)) {
      tick.disarm();
    }
    if (arm.present() && *arm && state.was_off) {
      tick.arm();
    }
    state.was_off = arm.present() && !*arm;
  }
};

KINEGRAPH_NODE(Switch, "safety.switch", "Arms, disarms or trips the graph from signals.");

}  // namespace safety
