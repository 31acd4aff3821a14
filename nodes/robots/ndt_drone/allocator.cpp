#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/airframe_params.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace ndt_drone {

/// Turns a wrench into rotor speeds and tilts, by allocation.hpp. The tilts start upright. A demand
/// that is not finite gives no command, so the guards behind it trip.
struct Allocator {
  kg::Input<Wrench> demand{"demand", "what the rotors should give"};
  kg::Output<PerRotor> speeds{"speeds", "of the rotors, pair by pair", kg::unit("rad/s")};
  kg::Output<PerPair> tilts{"tilts", "of the pairs, from front left round to front right",
                            kg::unit("rad")};
  kg::Output<double> scale{"scale", "the share of Fx, Fy and tz that fits within the limits",
                           kg::unit("1")};

  AirframeParams shape;
  kg::Param<double> min_thrust{"min_thrust", "of one rotor, so that it never stops", kg::unit("N"),
                               kg::positive, kg::defaults_to(AirframeParams::usual.min_thrust)};
  stock::ResetHold controls{stock::OnArm::reset};
  kg::Counter saturated{"saturated", "demands that were scaled down"};

  struct State {
    stock::ResetHold::State controls;
    Allocation last;
  };

  Airframe frame;

  void configure(kg::Setup setup) {
    frame = shape.airframe();
    frame.min_thrust = *min_thrust;
    if (frame.min_thrust >= frame.max_thrust) {
      setup.fail(min_thrust, "min_thrust must be below max_thrust");
    }
  }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    if (!finite(demand->force) || !finite(demand->torque)) {
      tick.warn("the demand is not finite, so the rotors get no command");
      return;
    }
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (!turn.held) {
      const PerPair from = turn.restart ? PerPair{} : state.last.tilts;
      state.last = allocate(frame, *demand, from, *shape.tilt_rate * turn.dt);
      saturated.add(state.last.scale < 1 ? 1 : 0);
    }
    PerRotor& out = speeds.write();
    for (std::size_t k = 0; k < out.size(); ++k) {
      out[k] = std::sqrt(state.last.thrusts[k] / frame.thrust_coefficient);
    }
    tilts.publish(state.last.tilts);
    scale.publish(state.last.scale);
  }
};

KINEGRAPH_NODE(Allocator, "ndt_drone.allocator",
               "Shares a wrench among four tilting coaxial pairs of rotors");

}  // namespace ndt_drone
