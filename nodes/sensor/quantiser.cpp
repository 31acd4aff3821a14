#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"

namespace {

/// out = step * round(in / step), with halves away from zero. Unit and frame pass on.
struct Quantiser {
  kg::Input<kg::Values> in{"in", "the true value"};
  kg::Output<kg::Values> out{"out", "the nearest multiple of the step", kg::like(in)};
  kg::Param<kg::Numbers> resolution{"step", "the size of one count; 0 passes the input through",
                                    kg::unit_of(in), kg::non_negative, kg::tunable};

  void configure(kg::Setup setup) const { stock::match_input(setup, in, resolution); }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      // Adding 0 turns -0 into 0, as a counter has only one.
      y[i] = resolution[i] == 0 ? in[i] : resolution[i] * std::round(in[i] / resolution[i]) + 0.0;
    }
  }
};

KINEGRAPH_NODE(Quantiser, "sensor.quantiser", "Rounds to whole counts, as an encoder or ADC does");

}  // namespace
