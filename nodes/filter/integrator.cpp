#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/limits.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace {

/// y = clamp(y + u * dt, min, max), and `initial` at the first step. The unit is the input's times
/// seconds; the frame passes on.
struct Integrator {
  kg::Input<kg::Values> in{"in", "the signal"};
  kg::Output<kg::Values> out{"out", "its integral", kg::length_of(in), kg::unit_of(in, "s"),
                             kg::frame_of(in)};
  kg::Param<kg::Numbers> initial{"initial", "where it starts", kg::unit_of(in, "s"),
                                 kg::defaults_to(0)};
  stock::Limits limits{kg::unit_of(in, "s")};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<double> sums{"sums", "the integral so far", kg::length_of(in)};

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) const {
    stock::match_input(setup, in, initial, limits.min, limits.max);
    limits.expect_ordered(setup);
  }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    // No time has passed at a start, but the input is still multiplied in, so that a NaN shows.
    const double dt = turn.restart ? 0 : turn.dt;
    for (std::size_t i = 0; i < sums.size() && !turn.held; ++i) {
      sums[i] = limits[i].clamp((turn.restart ? initial[i] : sums[i]) + in[i] * dt);
    }
    out.publish(*sums);
  }
};

KINEGRAPH_NODE(Integrator, "filter.integrator", "The integral of a signal over time");

}  // namespace
