// The rule for nodes whose parameters are values of their output: sources and tables.
#pragma once

#include <cmath>
#include <cstddef>
#include <kinegraph/setup.hpp>
#include <string>

#include "nodes/shared/conventions/units.hpp"

namespace stock {

/// The `unit` and `frame` parameters of such a node.
struct ValueLabel {
  kg::Param<std::string> unit{
      "unit", "the unit of bare numbers, such as \"cm\"; the output is in SI", kg::defaults_to("")};
  kg::Param<std::string> frame{"frame", "the output's frame", kg::defaults_to("")};
};

/// Brings parameters to SI. Bare numbers are in `unit`; a quantity must fit it, or else supplies
/// it.
class Quantities {
 public:
  Quantities(kg::Setup setup, const ValueLabel& label) : setup_(setup), label_(&label) {
    if (!label.unit->empty()) {
      unit_ = setup.parse_unit(label.unit, *label.unit);
    }
  }

  /// A value that the output takes.
  kg::Numbers level(const kg::Param<kg::Numbers>& param) { return convert(param, unit_, "1", "1"); }
  /// A difference of two such values, to which a temperature's zero does not apply.
  kg::Numbers difference(const kg::Param<kg::Numbers>& param) {
    return convert(param, {unit_.scale, 0, ""}, "1", "1");
  }
  /// A difference per second.
  kg::Numbers rate(const kg::Param<kg::Numbers>& param) {
    return convert(param, {unit_.scale, 0, ""}, "1/s", "s");
  }

  /// Call it last, once every parameter has had its say.
  void label(const kg::Output<kg::Values>& out) const {
    setup_.set_unit(out, unit_.si);
    setup_.set_frame(out, *label_->frame);
  }

 private:
  /// The parameter's unit is the output's times `factor`, which `inverse` undoes.
  kg::Numbers convert(const kg::Param<kg::Numbers>& param, const kg::Unit& bare, const char* factor,
                      const char* inverse) {
    if (unit_.si.empty() && setup_.mixes_units(param)) {
      return *param;  // such as a pose, whose elements have no one unit
    }
    const std::string written = setup_.unit_of(param);
    if (!written.empty() && unit_.si.empty()) {
      unit_.si = setup_.parse_unit(param, kg::unit_product(written, inverse)).si;
    }
    expect_written_in(setup_, param, kg::unit_product(unit_.si, factor));

    kg::Numbers si;
    si.resize(param->size());
    for (std::size_t i = 0; i < si.size(); ++i) {
      si.set(i, written.empty() ? bare.to_si(param[i]) : param[i]);
      if (!std::isfinite(si[i])) {
        setup_.fail(param, "this is too large once it is converted to " + unit_.si);
      }
    }
    return si;
  }

  kg::Setup setup_;
  const ValueLabel* label_;
  kg::Unit unit_;
};

}  // namespace stock
