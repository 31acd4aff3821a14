#include <cmath>
#include <kinegraph/node.hpp>

namespace {

/// out = |in|, element by element. Unit and frame pass on.
struct Abs {
  kg::Input<kg::Values> in{"in", "the signal"};
  kg::Output<kg::Values> out{"out", "each element without its sign", kg::like(in)};

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = std::abs(in[i]);
    }
  }
};

KINEGRAPH_NODE(Abs, "math.abs", "The absolute value of each element");

}  // namespace
