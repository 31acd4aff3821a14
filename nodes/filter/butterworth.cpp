#include <kinegraph/math.hpp>
#include <kinegraph/node.hpp>
#include <vector>

#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/dynamics/section.hpp"

namespace {

/// The gain at f is 1 / sqrt(1 + r^(2 order)), with r = tan(pi f T) / tan(pi cutoff T) for a low
/// pass and its inverse for a high pass. It starts settled. Unit and frame pass on.
struct Butterworth {
  enum class Pass { low, high };

  kg::Input<kg::Values> in{"in", "the signal to filter"};
  kg::Output<kg::Values> out{"out", "the filtered signal", kg::like(in)};
  kg::Param<double> cutoff{"cutoff", "where the gain is down by 3 dB", kg::unit("Hz"),
                           kg::positive};
  kg::Param<std::size_t> order{"order", "each adds 20 dB a decade", kg::between(1, 16),
                               kg::defaults_to(2)};
  kg::Param<Pass> pass{"pass", "the side of the cutoff that it keeps", kg::choices("low", "high"),
                       kg::defaults_to("low")};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::StateArray<stock::Section> sections{"sections", "a cascade for each element"};

  using State = stock::ResetHold::State;

  double g = 0;
  std::vector<double> dampings;  // k of each second-order section

  void configure(kg::Setup setup) {
    g = stock::prewarp(setup, cutoff);
    for (std::size_t pair = 0; pair < *order / 2; ++pair) {
      dampings.push_back(2 * kg::sin(kg::pi * static_cast<double>(2 * pair + 1) /
                                     static_cast<double>(2 * *order)));
    }
    sections.resize(in.size() * cascade_length());
  }

  std::size_t cascade_length() const { return (*order + 1) / 2; }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = out.write();
    if (turn.held) {
      return;
    }
    for (std::size_t i = 0; i < y.size(); ++i) {
      double value = in[i];
      for (std::size_t j = 0; j < cascade_length(); ++j) {
        stock::Section& section = sections[i * cascade_length() + j];
        if (turn.restart) {
          section.settle(value);
        }
        const stock::Bands bands = j < dampings.size() ? section.second_order(value, g, dampings[j])
                                                       : section.first_order(value, g);
        value = *pass == Pass::low ? bands.low : bands.high;
      }
      y[i] = value;
    }
  }
};

KINEGRAPH_NODE(Butterworth, "filter.butterworth", "A maximally flat low-pass or high-pass filter");

}  // namespace
