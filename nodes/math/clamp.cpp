#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/limits.hpp"

namespace {

/// out = in, kept within [min, max]. Unit and frame pass on.
struct Clamp {
  kg::Input<kg::Values> in{"in", "the signal to limit"};
  kg::Output<kg::Values> out{"out", "the limited signal", kg::like(in)};
  stock::Limits limits{kg::unit_of(in)};

  void configure(kg::Setup setup) const {
    if (!*limits.min && !*limits.max) {
      setup.fail(R"(it has no limit; give "min", "max" or both)");
    }
    stock::match_input(setup, in, limits.min, limits.max);
    limits.expect_ordered(setup);
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = limits[i].clamp(in[i]);
    }
  }
};

KINEGRAPH_NODE(Clamp, "math.clamp", "Keeps a signal between limits");

}  // namespace
