#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/units.hpp"

namespace {

/// out = condition ? if_true : if_false, element by element. The two share a unit and a frame.
struct Select {
  kg::Input<kg::Array<bool>> condition{"condition", "one for the whole signal, or one an element"};
  kg::Input<kg::Values> if_true{"if_true", "passed on where the condition is true"};
  kg::Input<kg::Values> if_false{"if_false", "passed on where it is false"};
  kg::Output<kg::Values> out{"out", "the chosen signal"};

  void configure(kg::Setup setup) const {
    setup.set_length(out, stock::common_length(setup, if_true, if_false, condition));
    setup.set_unit(out, stock::common_unit(setup, if_true, if_false));
    setup.set_frame(out, stock::common_frame(setup, if_true, if_false));
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = (condition.broadcast(i) ? if_true : if_false).broadcast(i);
    }
  }
};

KINEGRAPH_NODE(Select, "math.select", "Chooses between two signals");

}  // namespace
