#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/airframe_params.hpp"

namespace ndt_drone {

/// Each thrust and tilt follows its command with a first-order lag, within its limits. They start
/// at their first command.
struct Rotors {
  kg::Input<PerRotor> speeds{"speeds", "commanded, pair by pair", kg::unit("rad/s")};
  kg::Input<PerPair> tilts{"tilts", "commanded", kg::unit("rad")};
  kg::Output<Wrench> wrench{"wrench", "what they put on the body"};
  kg::Output<PerPair> true_tilts{"true_tilts", "of the pairs", kg::unit("rad")};

  AirframeParams shape;
  kg::Param<double> drag_ratio{"drag_ratio", "a rotor's torque per thrust", kg::unit("m"),
                               kg::non_negative, kg::defaults_to(AirframeParams::usual.drag_ratio)};
  kg::Param<double> thrust_lag{"thrust_lag", "the time constant of a rotor's thrust", kg::unit("s"),
                               kg::positive, kg::defaults_to(0.04)};
  kg::Param<double> tilt_lag{"tilt_lag", "the time constant of a tilt servo", kg::unit("s"),
                             kg::positive, kg::defaults_to(0.05)};

  struct State {
    PerRotor thrusts{};
    PerPair tilts{};
    bool running = false;
  };

  Airframe frame;

  void configure(kg::Setup /*setup*/) {
    frame = shape.airframe();
    frame.drag_ratio = *drag_ratio;
  }

  void step(State& state, kg::Tick tick) const {
    const double thrust_share = state.running ? -kg::expm1(-tick.dt / *thrust_lag) : 1;
    for (std::size_t k = 0; k < state.thrusts.size(); ++k) {
      const double speed = std::max(speeds[k], 0.0);
      const double goal = std::min(frame.thrust_coefficient * speed * speed, frame.max_thrust);
      state.thrusts[k] += thrust_share * (goal - state.thrusts[k]);
    }
    const double tilt_share = state.running ? -kg::expm1(-tick.dt / *tilt_lag) : 1;
    const double reach = state.running ? *shape.tilt_rate * tick.dt : frame.max_tilt;
    for (std::size_t i = 0; i < pair_count; ++i) {
      const double goal = std::clamp(tilts[i], -frame.max_tilt, frame.max_tilt);
      state.tilts[i] += std::clamp(tilt_share * (goal - state.tilts[i]), -reach, reach);
    }
    state.running = true;
    wrench.publish(rotor_wrench(frame, state.thrusts, state.tilts), tick.now);
    true_tilts.publish(state.tilts, tick.now);
  }
};

KINEGRAPH_NODE(Rotors, "ndt_drone.rotors", "Simulates four tilting coaxial pairs of rotors");

}  // namespace ndt_drone
