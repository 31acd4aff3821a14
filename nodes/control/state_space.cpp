#include <algorithm>
#include <kinegraph/node.hpp>
#include <optional>
#include <string>
#include <utility>

#include "nodes/control/zero_order_hold.hpp"
#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/conventions/units.hpp"

namespace {

/// dx/dt = A x + B u, sampled exactly for an input that is held between steps, or
/// x[k+1] = A x[k] + B u[k]; and y = C x + D u. The output has only the unit and frame it is given.
struct StateSpace {
  enum class Domain { continuous, discrete };

  // Sampling takes a time that grows with the cube of the size.
  static constexpr std::size_t largest = 200;

  kg::Input<kg::Values> in{"in", "u: one element for each column of B"};
  kg::Output<kg::Values> out{"out", "y: one element for each row of C"};
  kg::Output<kg::Values> state_out{"state", "x at this instant"};
  kg::Param<kg::Matrix> a{"A", "states by states, as a list of rows"};
  kg::Param<kg::Matrix> b{"B", "states by inputs; a flat list is the column of a single input"};
  kg::Param<std::optional<kg::Matrix>> c{"C", "outputs by states; without it, the identity"};
  kg::Param<std::optional<kg::Matrix>> d{"D", "outputs by inputs; without it, zeros"};
  kg::Param<Domain> domain{"domain", "whether A and B give dx/dt or the next x",
                           kg::choices("continuous", "discrete"), kg::defaults_to("continuous")};
  kg::Param<kg::Numbers> initial{"initial", "x at the first step", kg::defaults_to(0)};
  kg::Param<bool> delayed_input{
      "delayed_input",
      "for a plant behind a delayed wire: the input acted over the period that ends now",
      kg::defaults_to(false)};
  stock::OutputLabel label;
  stock::ResetHold controls{stock::OnArm::reset};
  kg::StateArray<double> x{"x", "the state at the last step"};
  kg::StateArray<double> last_input{"last_input", "u at the last step"};

  using State = stock::ResetHold::State;

  stock::Dynamics sampled;
  kg::Matrix from_state;  // C
  kg::Matrix from_input;  // D

  void configure(kg::Setup setup) {
    read_matrices(setup);
    stock::expect_fits(setup, initial, a->rows);
    setup.expect_length(in, sampled.b.columns);
    setup.set_length(out, from_state.rows);
    setup.set_length(state_out, a->rows);
    label.apply(setup, out);
    x.resize(a->rows);
    last_input.resize(sampled.b.columns);
    if (*domain == Domain::continuous) {
      discretise(setup);
    }
  }

  void read_matrices(kg::Setup setup) {
    const std::size_t states = a->rows;
    expect_size(setup, a, *a);
    expect_shape(setup, a, *a, states, states, "A is square");

    sampled = {*a, *b};
    if (b->rows == 1 && b->columns == states) {
      std::swap(sampled.b.rows, sampled.b.columns);
    }
    const std::size_t inputs = sampled.b.columns;
    expect_size(setup, b, sampled.b);
    expect_shape(setup, b, sampled.b, states, inputs, "B has a row for each row of A");

    from_state = c->value_or(stock::identity(states));
    expect_size(setup, c, from_state);
    expect_shape(setup, c, from_state, from_state.rows, states, "C has a column for each row of A");

    from_input = d->value_or(stock::zeros(from_state.rows, inputs));
    expect_shape(setup, d, from_input, from_state.rows, inputs,
                 "D has the rows of C and the columns of B");
  }

  template <class Param>
  static void expect_size(kg::Setup setup, const Param& param, const kg::Matrix& matrix) {
    if (matrix.cells.empty()) {
      setup.fail(param, "the matrix is empty");
    }
    if (std::max(matrix.rows, matrix.columns) > largest) {
      setup.fail(param, "a system may have at most " + std::to_string(largest) +
                            " states, and as many inputs and outputs");
    }
  }

  template <class Param>
  static void expect_shape(kg::Setup setup, const Param& param, const kg::Matrix& matrix,
                           std::size_t rows, std::size_t columns, const char* rule) {
    if (matrix.rows != rows || matrix.columns != columns) {
      setup.fail(param, "this matrix is " + std::to_string(matrix.rows) + " by " +
                            std::to_string(matrix.columns) + ", not " + std::to_string(rows) +
                            " by " + std::to_string(columns) + ": " + rule);
    }
  }

  void discretise(kg::Setup setup) {
    if (setup.period() == 0) {
      setup.fail(R"(a continuous system needs evenly spaced steps; give it a "rate" in place of )"
                 R"(its "trigger")");
    }
    auto result = stock::zero_order_hold(sampled, setup.period());
    if (!result) {
      setup.fail(a, "the system is too fast or too unstable to sample at this rate");
    }
    sampled = std::move(*result);
  }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto now = state_out.write();
    const auto y = out.write();
    if (turn.held) {
      return;
    }
    const std::span<const double> applied = *delayed_input ? *in : *last_input;
    for (std::size_t i = 0; i < now.size(); ++i) {
      now[i] = turn.restart
                   ? initial[i]
                   : stock::row_times(sampled.a, i, x) + stock::row_times(sampled.b, i, applied);
    }
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = stock::row_times(from_state, i, now) + stock::row_times(from_input, i, in);
    }
    std::copy(now.begin(), now.end(), x.begin());
    std::copy_n((*in).begin(), in.size(), last_input.begin());
  }
};

KINEGRAPH_NODE(StateSpace, "control.state_space",
               "A linear system: a controller, an observer or a plant");

}  // namespace
