#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace {

/// out = in + (bias + w), where w starts at 0 and each later step adds drift * sqrt(dt) * n, with a
/// standard normal n. Unit and frame pass on.
struct Bias {
  kg::Input<kg::Values> in{"in", "the true value"};
  kg::Output<kg::Values> out{"out", "the biased value", kg::like(in)};
  kg::Param<kg::Numbers> bias{"bias", "the constant offset", kg::unit_of(in), kg::defaults_to(0),
                              kg::tunable};
  kg::Param<kg::Numbers> drift{
      "drift",
      "the standard deviation that the offset's random walk reaches in 1 s",
      kg::unit_of(in),
      kg::non_negative,
      kg::defaults_to(0),
      kg::tunable};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<double> walks{"walks", "the drift so far", kg::length_of(in)};
  kg::Noise noise;

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) const { stock::match_input(setup, in, bias, drift); }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = out.write();
    if (turn.held) {
      return;
    }
    for (std::size_t i = 0; i < y.size(); ++i) {
      if (turn.restart) {
        walks[i] = 0;
      } else if (drift[i] != 0) {
        walks[i] += drift[i] * std::sqrt(turn.dt) * noise->normal();
      }
      y[i] = in[i] + (bias[i] + walks[i]);
    }
  }
};

KINEGRAPH_NODE(Bias, "sensor.bias", "Adds an offset, which may drift");

}  // namespace
