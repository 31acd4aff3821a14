#include <algorithm>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/quantities.hpp"

namespace {

/// out = before + slope * clamp(t - at, 0, duration), in SI.
struct Ramp {
  kg::Param<kg::Duration> at{"at", "when the ramp begins", kg::defaults_to(0)};
  kg::Param<kg::Numbers> before{"before", "the value until then", kg::defaults_to(0)};
  kg::Param<kg::Numbers> slope{"slope", "the change per second", kg::defaults_to(1)};
  kg::Param<std::optional<kg::Duration>> duration{
      "duration", "how long it goes on before it levels off; without it, for ever", kg::positive};
  stock::ValueLabel label;
  kg::Output<kg::Values> out{"out", "the ramp"};

  kg::Numbers si_before;
  kg::Numbers si_slope;

  void configure(kg::Setup setup) {
    stock::Quantities quantities(setup, label);
    si_before = quantities.level(before);
    si_slope = quantities.rate(slope);
    quantities.label(out);
    setup.set_length(out, stock::common_length(setup, before, slope));
  }

  void step(kg::Tick tick) const {
    kg::Time elapsed = std::max<kg::Time>(tick.now - at->ns, 0);
    if (*duration) {
      elapsed = std::min(elapsed, (*duration)->ns);
    }
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = si_before[i] + si_slope[i] * kg::seconds(elapsed);
    }
  }
};

KINEGRAPH_NODE(Ramp, "source.ramp", "A value that changes at a steady rate");

}  // namespace
