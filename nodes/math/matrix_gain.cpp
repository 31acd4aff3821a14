#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/matrix.hpp"
#include "nodes/shared/conventions/units.hpp"

namespace {

/// out = gain * in, a matrix times a column. The output has only the unit and frame it is given.
struct MatrixGain {
  kg::Input<kg::Values> in{"in", "one element for each column"};
  kg::Output<kg::Values> out{"out", "one element for each row"};
  kg::Param<kg::Matrix> gain{"gain", "the matrix, as a list of rows", kg::tunable};
  stock::OutputLabel label;

  void configure(kg::Setup setup) const {
    if (gain->cells.empty()) {
      setup.fail(gain, "the matrix is empty");
    }
    setup.expect_length(in, gain->columns);
    setup.set_length(out, gain->rows);
    stock::expect_written_in(setup, gain, stock::unit_ratio(label.apply(setup, out), in.unit()));
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = stock::row_times(*gain, i, in);
    }
  }
};

KINEGRAPH_NODE(MatrixGain, "math.matrix_gain", "Multiplies an array by a constant matrix");

}  // namespace
