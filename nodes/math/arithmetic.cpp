#include <functional>
#include <kinegraph/node.hpp>
#include <type_traits>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/units.hpp"

namespace {

/// out = a + b, a - b or a * b, element by element. The inputs share a frame. In a sum or a
/// difference they share a unit too; a product has the product of theirs.
template <class Operation>
struct Arithmetic {
  kg::Input<kg::Values> a{"a", "the left operand"};
  kg::Input<kg::Values> b{"b", "the right operand"};
  kg::Output<kg::Values> out{"out", "the result"};

  void configure(kg::Setup setup) const {
    setup.set_length(out, stock::common_length(setup, a, b));
    setup.set_frame(out, stock::common_frame(setup, a, b));
    if constexpr (std::is_same_v<Operation, std::multiplies<>>) {
      setup.set_unit(out, kg::unit_product(a.unit(), b.unit()));
    } else {
      setup.set_unit(out, stock::common_unit(setup, a, b));
    }
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = Operation{}(a.broadcast(i), b.broadcast(i));
    }
  }
};

KINEGRAPH_NODE(Arithmetic<std::plus<>>, "math.add", "Adds two signals: a + b");
KINEGRAPH_NODE(Arithmetic<std::minus<>>, "math.subtract", "Subtracts two signals: a - b");
KINEGRAPH_NODE(Arithmetic<std::multiplies<>>, "math.multiply",
               "Multiplies two signals, element by element: a * b");

}  // namespace
