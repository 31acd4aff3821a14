#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"

namespace {

/// out = in > threshold, or another relation, for each element or for any or all of them.
struct Compare {
  enum class Relation { above, at_least, below, at_most };
  enum class Elements { each, any, all };

  kg::Input<kg::Values> in{"in", "the signal to test"};
  kg::Output<kg::Array<bool>> out{"out", "whether the relation holds"};
  kg::Param<Relation> relation{"relation", "of the input to the threshold",
                               kg::choices(">", ">=", "<", "<="), kg::defaults_to(">")};
  kg::Param<kg::Numbers> threshold{"threshold", "what the input is compared with", kg::unit_of(in),
                                   kg::defaults_to(0), kg::tunable};
  kg::Param<Elements> elements{"elements", "an answer for each element, or one for any or all",
                               kg::choices("each", "any", "all"), kg::defaults_to("each")};
  kg::Param<bool> if_nan{"if_nan", "the answer for an element that is NaN", kg::defaults_to(false)};
  kg::Counter nan_inputs{"nan_inputs", "elements that were NaN, which a bool cannot pass on"};

  void configure(kg::Setup setup) const {
    stock::match_input(setup, in, threshold);
    setup.set_length(out, *elements == Elements::each ? in.size() : 1);
  }

  void step() const {
    const auto y = out.write();
    if (*elements == Elements::each) {
      for (std::size_t i = 0; i < y.size(); ++i) {
        y[i] = holds(i);
      }
      return;
    }
    std::size_t count = 0;
    for (std::size_t i = 0; i < in.size(); ++i) {
      count += holds(i) ? 1 : 0;
    }
    y[0] = *elements == Elements::any ? count > 0 : count == in.size();
  }

  bool holds(std::size_t i) const {
    if (std::isnan(in[i])) {
      nan_inputs.add();
      return *if_nan;
    }
    switch (*relation) {
      case Relation::above:
        return in[i] > threshold[i];
      case Relation::at_least:
        return in[i] >= threshold[i];
      case Relation::below:
        return in[i] < threshold[i];
      case Relation::at_most:
        break;
    }
    return in[i] <= threshold[i];
  }
};

KINEGRAPH_NODE(Compare, "math.compare", "Tests a signal against a threshold");

}  // namespace
