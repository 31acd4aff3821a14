// The parameters that several of the snake arm's nodes take, declared and checked once.
#pragma once

#include <kinegraph/node.hpp>
#include <optional>
#include <string>
#include <vector>

#include "nodes/robots/snake/planning/space.hpp"
#include "nodes/shared/conventions/lengths.hpp"

namespace snake {

struct ArmRecord {
  kg::Param<std::size_t> dimensions{"dimensions", "2 keeps the arm in the x-y plane",
                                    kg::between(2, 3), kg::defaults_to(2)};
  kg::Param<std::size_t> links{"links", "each has a universal joint and three cables",
                               kg::between(1, max_links), kg::defaults_to(8)};
  kg::Param<double> link_length{"link_length", "from joint to joint", kg::unit("m"),
                                kg::between(0.005, 2), kg::defaults_to(0.1285)};
  kg::Param<double> half_width{"half_width", "the radius of a link", kg::unit("m"),
                               kg::between(0.001, 1), kg::defaults_to(0.025)};
  kg::Param<double> joint_limit{"joint_limit", "about each axis, from 1 to 60 deg", kg::unit("rad"),
                                kg::positive, kg::defaults_to("45 deg")};
  kg::Param<std::optional<double>> disc_offset{
      "disc_offset", "from a joint to the cable disc on either side; 0.6 half-widths if left out",
      kg::unit("m"), kg::positive};
  kg::Param<std::optional<double>> hole_radius{
      "hole_radius", "from the axis to each cable; 0.84 half-widths if left out", kg::unit("m"),
      kg::positive};
};

struct ArmParam {
  kg::Param<ArmRecord> record{"arm", "its size and limits; give every node the same",
                              kg::defaults_to_json("{}")};

  Arm read(const kg::Setup& setup) const {
    const double half_width = *record->half_width;
    const Arm arm{*record->links,
                  *record->link_length,
                  half_width,
                  *record->joint_limit,
                  record->disc_offset->value_or(0.6 * half_width),
                  record->hole_radius->value_or(0.84 * half_width),
                  *record->dimensions == 2};
    const auto require = [&](bool holds, const char* otherwise) {
      if (!holds) {
        setup.fail(record, otherwise);
      }
    };
    require(arm.joint_limit > 0.999 * degree && arm.joint_limit < 60 * degree + tolerance,
            R"(joint_limit must be from 1 to 60 deg; a bare number is in rad, so write "45 deg")");
    require(arm.link_length > 2 * half_width,
            "link_length must be more than twice half_width, or the links would overlap");
    require(arm.link_length > 2 * arm.disc_offset,
            "link_length must be more than twice disc_offset, to hold its two cable discs");
    require(arm.hole_radius <= half_width,
            "hole_radius must be at most half_width, so that the cables run inside the arm");
    require(arm.disc_offset > arm.hole_radius * kg::tan(arm.joint_limit / 2),
            "a joint's cable discs would meet within joint_limit: raise disc_offset");
    return arm;
  }
};

/// A point that `param` gives, which an error calls `name`.
template <class Param>
Vec3 read_point(const kg::Setup& setup, const Param& param, const std::string& name,
                const std::vector<double>& numbers, std::size_t dimensions) {
  if (numbers.size() != dimensions) {
    setup.fail(param, name + " has " + stock::count_of(numbers.size(), "number") + ", but in " +
                          (dimensions == 2 ? "2-D a point is [x, y]" : "3-D a point is [x, y, z]"));
  }
  return {numbers[0], numbers[1], dimensions == 2 ? 0 : numbers[2]};
}

struct RulesParams {
  kg::Param<double> margin{"margin", "the clearance that every plan keeps", kg::unit("m"),
                           kg::positive, kg::defaults_to("3 mm")};
  kg::Param<double> corner_limit{"corner_limit",
                                 "the sharpest turn of a route; less if the joint limit needs that",
                                 kg::unit("rad"), kg::positive, kg::defaults_to("40 deg")};

  Rules read(const kg::Setup& setup, const Arm& arm) const {
    if (*corner_limit > 90 * degree + tolerance) {
      setup.fail(corner_limit,
                 R"(it is at most 90 deg; a bare number is in rad, so write "40 deg")");
    }
    if (2 * arm.half_width + *margin > arm.link_length) {
      setup.fail(margin,
                 "it must be at most link_length less twice half_width, which is how near the "
                 "arm's own links are to each other");
    }
    return {*margin, *corner_limit};
  }
};

}  // namespace snake
