#include <kinegraph/math.hpp>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace {

/// The exact solution of tau * dy/dt = u - y over one step, with the present input u:
/// y += (1 - exp(-dt / tau)) * (u - y). Unit and frame pass on.
struct LowPass {
  struct Lag {
    double value = 0;
    // The share of the gap that one step closes, kept with what it was worked out from.
    double share = 0;
    double dt = 0;
    double tau = 0;

    double follow(double input, double new_dt, double new_tau) {
      if (new_tau == 0) {
        return value = input;
      }
      if (new_dt != dt || new_tau != tau) {
        dt = new_dt;
        tau = new_tau;
        share = -kg::expm1(-dt / tau);
      }
      return value += share * (input - value);
    }
  };

  kg::Input<kg::Values> in{"in", "the signal to smooth"};
  kg::Output<kg::Values> out{"out", "the smoothed signal", kg::like(in)};
  kg::Param<kg::Numbers> tau{"tau", "the time constant; 0 passes the input through", kg::unit("s"),
                             kg::non_negative, kg::tunable};
  kg::Param<std::optional<kg::Numbers>> initial{
      "initial", "where it starts; without it, at its first input", kg::unit_of(in)};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<Lag> lags{"lags", "one for each element", kg::length_of(in)};

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) const { stock::match_input(setup, in, tau, initial); }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = out.write();
    if (turn.held) {
      return;
    }
    for (std::size_t i = 0; i < y.size(); ++i) {
      if (turn.restart) {
        lags[i].value = *initial ? (**initial)[i] : in[i];
      }
      y[i] = lags[i].follow(in[i], turn.dt, tau[i]);
    }
  }
};

KINEGRAPH_NODE(LowPass, "filter.low_pass", "A first-order lag");

}  // namespace
