#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/quantities.hpp"

namespace {

/// out = before while t < at, and after from then on, in SI.
struct Step {
  kg::Param<kg::Duration> at{"at", "when the value changes", kg::defaults_to(0)};
  kg::Param<kg::Numbers> before{"before", "the value until then", kg::defaults_to(0)};
  kg::Param<kg::Numbers> after{"after", "the value from then on", kg::defaults_to(1)};
  stock::ValueLabel label;
  kg::Output<kg::Values> out{"out", "the step"};

  kg::Numbers si_before;
  kg::Numbers si_after;

  void configure(kg::Setup setup) {
    stock::Quantities quantities(setup, label);
    si_before = quantities.level(before);
    si_after = quantities.level(after);
    quantities.label(out);
    setup.set_length(out, stock::common_length(setup, before, after));
  }

  void step(kg::Tick tick) const {
    const kg::Numbers& value = tick.now < at->ns ? si_before : si_after;
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = value[i];
    }
  }
};

KINEGRAPH_NODE(Step, "source.step", "A value that changes once");

}  // namespace
