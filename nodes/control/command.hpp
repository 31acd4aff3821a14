// What the feedback controllers share: an output with a feedforward term, limits and a unit.
#pragma once

#include <cstddef>
#include <kinegraph/setup.hpp>
#include <string>

#include "nodes/shared/conventions/limits.hpp"
#include "nodes/shared/conventions/units.hpp"

namespace stock {

struct Command {
  kg::Input<kg::Values> feedforward{"feedforward", "added to the output, inside its limits",
                                    kg::optional};
  kg::Output<kg::Values> out{"out", "the command"};
  Limits limits;
  OutputLabel label;

  /// Returns the unit of a gain from the error to the output; empty if either has none.
  std::string configure(kg::Setup setup, std::size_t length, const Signal& target,
                        const Signal& measured) const {
    setup.set_length(out, length);
    expect_fits(setup, feedforward, length);
    expect_fits(setup, limits.min, length);
    expect_fits(setup, limits.max, length);
    limits.expect_ordered(setup);

    const std::string unit = label.apply(setup, out);
    if (!unit.empty()) {
      setup.expect_unit(feedforward, unit);
    }
    if (!label.frame->empty()) {
      setup.expect_frame(feedforward, *label.frame);
    }
    expect_written_in(setup, limits.min, unit);
    expect_written_in(setup, limits.max, unit);
    common_frame(setup, measured, target);
    return unit_ratio(unit, common_unit(setup, measured, target));
  }
};

}  // namespace stock
