#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/limits.hpp"

namespace {

/// out = in - clamp(in, -half_width, half_width), which has no jump. Unit and frame pass on.
struct DeadZone {
  kg::Input<kg::Values> in{"in", "the signal"};
  kg::Output<kg::Values> out{"out", "how far the signal lies outside the zone", kg::like(in)};
  kg::Param<kg::Numbers> half_width{"half_width", "how far the zone reaches on each side of 0",
                                    kg::unit_of(in), kg::non_negative, kg::tunable};

  void configure(kg::Setup setup) const { stock::match_input(setup, in, half_width); }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = in[i] - stock::Range{-half_width[i], half_width[i]}.clamp(in[i]);
    }
  }
};

KINEGRAPH_NODE(DeadZone, "math.dead_zone", "Ignores small values, as round a stick's centre");

}  // namespace
