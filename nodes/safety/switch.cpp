#include <kinegraph/node.hpp>

namespace safety {

/// `arm` acts only when it turns from a real false to true, so a switch that is left on neither
/// arms at the start, nor after a trip, nor when a lost link comes back. `disarm` and `trip` act
/// for as long as they are anything but 0. They are numbers so that NaN stops the robot too.
struct Switch {
  kg::Input<bool> arm{"arm", "arms when it turns from false to true", kg::optional};
  kg::Input<double> disarm{"disarm", "while true, guards give their idle values", kg::optional};
  kg::Input<double> trip{"trip", "while true, trips: guards give their safe values", kg::optional};
  kg::Param<std::string> cause{"cause", "what to report of a trip",
                               kg::defaults_to("its trip input is true")};

  struct State {
    bool was_off = false;
  };

  void step(State& state, kg::Tick tick) const {
    if (trip.present() && *trip != 0) {
      tick.trip(cause->c_str());
    }
    if (disarm.present() && *disarm != 0) {
      tick.disarm();
    }
    const bool real = !arm.stands_in();
    if (real && *arm && state.was_off) {
      tick.arm();
    }
    state.was_off = real && !*arm;
  }
};

KINEGRAPH_NODE(Switch, "safety.switch", "Arms, disarms or trips the graph from signals.");

}  // namespace safety
