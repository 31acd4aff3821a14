#include <algorithm>
#include <functional>
#include <kinegraph/node.hpp>
#include <string>
#include <vector>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/quantities.hpp"

namespace {

/// out = y[j] + (y[j+1] - y[j]) * (in - x[j]) / (x[j+1] - x[j]) for x[j] <= in < x[j+1], element by
/// element. The output has only the unit and frame it is given.
struct LookupTable {
  kg::Input<kg::Values> in{"in", "where to read the table"};
  kg::Output<kg::Values> out{"out", "the table's value there", kg::length_of(in)};
  kg::Param<std::vector<double>> x{"x", "the inputs of the table's points, rising", kg::unit_of(in),
                                   kg::min_items(2)};
  kg::Param<kg::Numbers> y{"y", "their outputs"};
  kg::Param<bool> extrapolate{"extrapolate",
                              "past its ends, whether it goes on straight or stays level",
                              kg::defaults_to(false)};
  stock::ValueLabel label;

  kg::Numbers si_y;

  void configure(kg::Setup setup) {
    if (y->size() != x->size()) {
      setup.fail(y, "\"y\" has " + stock::count_of(y->size(), "number") + ", but \"x\" has " +
                        std::to_string(x->size()));
    }
    const auto fall = std::adjacent_find(x->begin(), x->end(), std::greater_equal<>());
    if (fall != x->end()) {
      setup.fail(x, "\"x\" must rise, but element " + std::to_string(fall - x->begin() + 1) +
                        " is not above the one before it");
    }
    stock::Quantities quantities(setup, label);
    si_y = quantities.level(y);
    quantities.label(out);
    if (label.unit->empty()) {
      setup.set_unit(out, "");
    }
  }

  void step() const {
    const auto values = out.write();
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = read(*extrapolate ? in[i] : std::clamp(in[i], x->front(), x->back()));
    }
  }

  double read(double at) const {
    const std::size_t left = std::upper_bound(x->begin() + 1, x->end() - 1, at) - x->begin() - 1;
    // Measuring from the last point, once there, makes the table exact at every point.
    const std::size_t from = at >= x->back() ? left + 1 : left;
    return si_y[from] + (si_y[left + 1] - si_y[left]) * ((at - x[from]) / (x[left + 1] - x[left]));
  }
};

KINEGRAPH_NODE(LookupTable, "math.lookup_table", "A curve of straight lines through given points");

}  // namespace
