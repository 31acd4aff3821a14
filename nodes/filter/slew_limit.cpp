#include <cmath>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/shared/conventions/limits.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace {

/// Follows its input no faster than a set rate: y = clamp(u, y - max_rate * dt, y + max_rate * dt).
/// Unit and frame pass on.
struct SlewLimit {
  kg::Input<kg::Values> in{"in", "the signal to follow"};
  kg::Output<kg::Values> out{"out", "the limited signal", kg::like(in)};
  kg::Param<kg::Numbers> max_rate{"max_rate", "the largest change per second",
                                  kg::unit_of(in, "1/s"), kg::positive, kg::tunable};
  kg::Param<std::optional<kg::Numbers>> initial{
      "initial", "where it starts; without it, at its first input", kg::unit_of(in)};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<double> values{"values", "the last output", kg::length_of(in)};

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) const { stock::match_input(setup, in, max_rate, initial); }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    for (std::size_t i = 0; i < values.size() && !turn.held; ++i) {
      double& y = values[i];
      if (turn.restart) {
        y = *initial ? (**initial)[i] : in[i];
      }
      // After a NaN there is no place to move from, and taking up the input would be a jump.
      if (!std::isnan(y)) {
        const double reach = max_rate[i] * turn.dt;
        y = stock::Range{y - reach, y + reach}.clamp(in[i]);
      }
    }
    out.publish(*values);
  }
};

KINEGRAPH_NODE(SlewLimit, "filter.slew_limit", "Limits how fast a signal changes");

}  // namespace
