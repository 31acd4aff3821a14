#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/dynamics/differentiator.hpp"

namespace {

/// y = (tau * y + (u - previous u)) / (tau + dt), and 0 at the first step. The unit is the input's
/// per second; the frame passes on.
struct Derivative {
  kg::Input<kg::Values> in{"in", "the signal"};
  kg::Output<kg::Values> out{"out", "its change per second", kg::length_of(in),
                             kg::unit_of(in, "1/s"), kg::frame_of(in)};
  kg::Param<kg::Numbers> tau{"tau",
                             "the time constant of the smoothing; 0 for none",
                             kg::unit("s"),
                             kg::non_negative,
                             kg::defaults_to(0),
                             kg::tunable};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<stock::Differentiator> rates{"rates", "one for each element", kg::length_of(in)};

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) const { stock::match_input(setup, in, tau); }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      if (turn.held) {
        rates[i].skip(in[i]);
      } else {
        y[i] = turn.restart ? rates[i].restart(in[i]) : rates[i].advance(in[i], turn.dt, tau[i]);
      }
    }
  }
};

KINEGRAPH_NODE(Derivative, "filter.derivative", "The rate of change of a signal");

}  // namespace
