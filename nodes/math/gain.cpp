#include <kinegraph/node.hpp>
#include <string>

#include "nodes/shared/conventions/lengths.hpp"

namespace {

/// out = gain * in. The unit is the input's, times the gain's if that has one; the frame passes on.
struct Gain {
  kg::Input<kg::Values> in{"in", "the signal to scale"};
  kg::Output<kg::Values> out{"out", "the scaled signal", kg::frame_of(in)};
  kg::Param<kg::Numbers> gain{"gain", "the factor, such as 2 or \"200 N/m\"", kg::tunable};

  void configure(kg::Setup setup) const {
    if (!setup.mixes_units(gain)) {
      const std::string factor = setup.unit_of(gain);
      setup.set_unit(out, kg::unit_product(in.unit(), factor.empty() ? "1" : factor));
    }
    setup.set_length(out, stock::common_length(setup, in, gain));
  }

  void step() const {
    // The second test follows from the first, but makes gain[0] a plain load with no jump.
    if (out.size() == 1 && gain->size() == 1) [[likely]] {
      const double product = gain[0] * in[0];
      out.write()[0] = product;
    } else {
      scale_array();
    }
  }

  // Out of line, so that a scalar's step stays a handful of instructions.
  [[gnu::noinline]] void scale_array() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = gain[i] * in.broadcast(i);
    }
  }
};

KINEGRAPH_NODE(Gain, "math.gain", "Multiplies a signal by a constant");

}  // namespace
