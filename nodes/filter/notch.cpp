#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/dynamics/section.hpp"

namespace {

/// (s^2 + residual k s + 1) / (s^2 + k s + 1), with s in units of the prewarped frequency and k
/// chosen so that the sampled filter has exactly the given width. It starts settled. Unit and frame
/// pass on.
struct Notch {
  kg::Input<kg::Values> in{"in", "the signal to filter"};
  kg::Output<kg::Values> out{"out", "the filtered signal", kg::like(in)};
  kg::Param<double> frequency{"frequency", "the one to remove", kg::unit("Hz"), kg::positive};
  kg::Param<double> width{"width", "between the -3 dB points of the full notch", kg::unit("Hz"),
                          kg::positive};
  kg::Param<double> residual{
      "residual",         "the gain left at the frequency; 0 for a full notch",
      kg::unit("1"),      kg::between(0, 1),
      kg::defaults_to(0), kg::tunable};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<stock::Section> sections{"sections", "one for each element", kg::length_of(in)};

  using State = stock::ResetHold::State;

  double g = 0;
  double k = 0;

  void configure(kg::Setup setup) {
    g = stock::prewarp(setup, frequency);
    k = stock::prewarp(setup, width) * (g + 1 / g);
  }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = out.write();
    if (turn.held) {
      return;
    }
    for (std::size_t i = 0; i < y.size(); ++i) {
      if (turn.restart) {
        sections[i].settle(in[i]);
      }
      y[i] = in[i] - (1 - *residual) * k * sections[i].second_order(in[i], g, k).band;
    }
  }
};

KINEGRAPH_NODE(Notch, "filter.notch", "Removes one frequency, such as a resonance or mains hum");

}  // namespace
