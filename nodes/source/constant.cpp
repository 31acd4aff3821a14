#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/quantities.hpp"

namespace {

/// out = value, in SI.
struct Constant {
  kg::Param<kg::Numbers> value{"value", "a number, a quantity or a list of them"};
  stock::ValueLabel label;
  kg::Output<kg::Values> out{"out", "the value"};

  kg::Numbers si_value;

  void configure(kg::Setup setup) {
    stock::Quantities quantities(setup, label);
    si_value = quantities.level(value);
    quantities.label(out);
    setup.set_length(out, value->size());
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = si_value[i];
    }
  }
};

KINEGRAPH_NODE(Constant, "source.constant", "A value that never changes");

}  // namespace
