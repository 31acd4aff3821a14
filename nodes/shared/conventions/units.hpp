// How the general nodes find the unit and frame of an output.
#pragma once

#include <cstddef>
#include <kinegraph/setup.hpp>
#include <string>
#include <string_view>

namespace stock {

using Signal = kg::Input<kg::Values>;

/// The unit that two inputs must share. If one has none, it is the other's.
inline std::string_view common_unit(kg::Setup setup, const Signal& a, const Signal& b) {
  if (a.unit().empty()) {
    return b.unit();
  }
  setup.expect_unit(b, a.unit());
  return a.unit();
}

/// The frame that two inputs must share. If one has none, it is the other's.
inline std::string_view common_frame(kg::Setup setup, const Signal& a, const Signal& b) {
  if (a.frame().empty()) {
    return b.frame();
  }
  setup.expect_frame(b, a.frame());
  return a.frame();
}

/// The unit of a quotient. If either side has no unit, neither has the quotient.
inline std::string unit_ratio(std::string_view a, std::string_view b) {
  if (a.empty() || b.empty()) {
    return {};
  }
  return std::string("(").append(a).append(")/(").append(b).append(")");
}

/// Refuses a parameter that was written with a unit other than `wanted`. No unit fits any.
template <class T>
void expect_written_in(kg::Setup setup, const kg::Param<T>& param, const std::string& wanted) {
  const std::string written = wanted.empty() ? "" : setup.unit_of(param);
  if (written.empty()) {
    return;
  }
  const std::string si = setup.parse_unit(param, wanted).si;
  if (written != si) {
    setup.fail(param, "this is in " + written + ", but the output's unit needs it in " + si);
  }
}

/// The `unit` and `frame` parameters of a node that cannot tell them from its inputs.
struct OutputLabel {
  kg::Param<std::string> unit{"unit", "the output's SI unit", kg::defaults_to("")};
  kg::Param<std::string> frame{"frame", "the output's frame", kg::defaults_to("")};

  /// Labels the output, and returns its unit.
  std::string apply(kg::Setup setup, const kg::Output<kg::Values>& out) const {
    setup.set_frame(out, *frame);
    if (unit->empty()) {
      return {};
    }
    // Nothing here converts, so "deg" would only mislabel radians.
    const kg::Unit parsed = setup.parse_unit(unit, *unit);
    if (parsed.scale != 1 || parsed.offset != 0) {
      setup.fail(unit, "signals are in SI, and this node does not convert; write \"" + parsed.si +
                           "\" in place of \"" + *unit + "\"");
    }
    setup.set_unit(out, parsed.si);
    return parsed.si;
  }
};

}  // namespace stock
