#include <kinegraph/node.hpp>

#include "nodes/control/command.hpp"

namespace {

/// out = clamp(gain * (target - measured) + feedforward, min, max), with a matrix gain. The output
/// has only the unit and frame it is given.
struct StateFeedback {
  kg::Input<kg::Values> target{"target", "the state to reach; a scalar stands for every element"};
  kg::Input<kg::Values> measured{"measured", "the state, as measured or estimated"};
  kg::Param<kg::Matrix> gain{"gain", "K: a row for each output, a column for each state",
                             kg::tunable};
  stock::Command command;

  void configure(kg::Setup setup) const {
    if (gain->cells.empty()) {
      setup.fail(gain, "the matrix is empty");
    }
    setup.expect_length(measured, gain->columns);
    stock::expect_fits(setup, target, gain->columns);
    stock::expect_written_in(setup, gain, command.configure(setup, gain->rows, target, measured));
  }

  void step() const {
    const auto y = command.out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < gain->columns; ++j) {
        sum += (*gain)(i, j) * (target.broadcast(j) - measured[j]);
      }
      y[i] = command.limits[i].clamp(sum + command.feedforward.broadcast(i));
    }
  }
};

KINEGRAPH_NODE(StateFeedback, "control.state_feedback",
               "Linear state feedback, with a gain from LQR or pole placement");

}  // namespace
