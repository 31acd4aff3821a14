#include <cmath>
#include <kinegraph/node.hpp>

namespace {

/// out = sqrt(in[0]^2 + in[1]^2 + ...), in the input's unit and in no frame.
struct Norm {
  kg::Input<kg::Values> in{"in", "a vector"};
  kg::Output<double> out{"out", "its length", kg::unit_of(in)};

  void step() const {
    double squares = 0;
    for (const double element : *in) {
      squares += element * element;
    }
    out.publish(std::sqrt(squares));
  }
};

KINEGRAPH_NODE(Norm, "math.norm", "The Euclidean length of an array");

}  // namespace
