// The parameter `arm`, which describes a serial arm to each of its nodes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <kinegraph/setup.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "nodes/arm/chain.hpp"
#include "nodes/shared/conventions/lengths.hpp"

namespace arm {

struct Placement {
  kg::Param<Vec3> position{"position", "of its origin", kg::unit("m"), kg::between(-1e3, 1e3),
                           kg::defaults_to_json("[0, 0, 0]")};
  kg::Param<Vec3> rotation{"rotation", "[roll, pitch, yaw], meaning Rz(yaw) Ry(pitch) Rx(roll)",
                           kg::unit("rad"), kg::between(-7, 7), kg::defaults_to_json("[0, 0, 0]")};
};

struct JointRow {
  enum class Type { revolute, prismatic };

  kg::Param<Type> type{"type", "whether its value adds to theta or to d",
                       kg::choices("revolute", "prismatic"), kg::defaults_to("revolute")};
  kg::Param<double> a{"a", "along x", kg::unit("m"), kg::between(-1e3, 1e3), kg::defaults_to(0)};
  // The bounds catch degrees that were written as bare numbers.
  kg::Param<double> alpha{"alpha", "about x", kg::unit("rad"), kg::between(-7, 7),
                          kg::defaults_to(0)};
  kg::Param<double> d{"d", "along z", kg::unit("m"), kg::between(-1e3, 1e3), kg::defaults_to(0)};
  kg::Param<double> theta{"theta", "about z", kg::unit("rad"), kg::between(-7, 7),
                          kg::defaults_to(0)};
  kg::Param<double> mass{"mass", "of the link that it moves", kg::unit("kg"), kg::between(0, 1e6),
                         kg::defaults_to(0)};
  kg::Param<Vec3> centre{"centre", "of that mass, in the link's frame", kg::unit("m"),
                         kg::between(-1e3, 1e3), kg::defaults_to_json("[0, 0, 0]")};
};

struct Description {
  enum class Convention { standard, modified };

  kg::Param<std::vector<JointRow>> joints{"joints", "the Denavit-Hartenberg table, from the base",
                                          kg::min_items(1)};
  kg::Param<Convention> convention{
      "convention", "whether a row's a and alpha come after its joint, or before it as in Craig's",
      kg::choices("standard", "modified"), kg::defaults_to("standard")};
  kg::Param<std::optional<Placement>> mount{"mount", "frame 0, in the base frame"};
  kg::Param<std::optional<Placement>> tool{"tool", "the tip's frame, in the last link's"};
};

inline Frame frame_of(const std::optional<Placement>& placement) {
  return placement ? placed(*placement->position, *placement->rotation) : identity;
}

/// A member of a node: the parameter, and the chain that `configure` makes of it.
struct Model : Chain {
  kg::Param<std::optional<Description>> description{"arm",
                                                    "required: its joints, masses, mount and tool"};

  void configure(kg::Setup setup) {
    if (!*description) {
      setup.fail(R"(it needs the parameter "arm", a record with a table of "joints")");
    }
    const Description& given = **description;
    const std::vector<JointRow>& rows = *given.joints;
    if (rows.size() > max_joints) {
      setup.fail(description, "this arm has " + std::to_string(rows.size()) +
                                  " joints, and the limit is " + std::to_string(max_joints));
    }
    size = rows.size();
    for (std::size_t i = 0; i < size; ++i) {
      const JointRow& row = rows[i];
      const bool slides = *row.type == JointRow::Type::prismatic;
      links[i] = {*row.a,     kg::sincos(*row.alpha), *row.d, *row.theta, slides, *row.mass,
                  *row.centre};
    }
    modified = *given.convention == Description::Convention::modified;
    mount = frame_of(*given.mount);
    tool = frame_of(*given.tool);
  }

  /// The unit of a signal with an element for each joint. Joints of both types share none.
  const char* unit(const char* if_revolute = "rad", const char* if_prismatic = "m") const {
    const auto sliding = std::count_if(links.begin(), links.begin() + size,
                                       [](const Link& link) { return link.prismatic; });
    if (sliding == 0) {
      return if_revolute;
    }
    return static_cast<std::size_t>(sliding) == size ? if_prismatic : "";
  }

  /// Fits a port to the joints: their values, or else a quantity with these units.
  template <class... Units>
  void fit(kg::Setup setup, const kg::Input<kg::Values>& port, Units... units) const {
    if (port.wired()) {
      setup.expect_length(port, size);
      setup.expect_unit(port, unit(units...));
    }
  }
  template <class... Units>
  void fit(kg::Setup setup, const kg::Output<kg::Values>& port, Units... units) const {
    setup.set_length(port, size);
    setup.set_unit(port, unit(units...));
  }

  /// Refuses `param` unless `count` is the number of joints.
  template <class T>
  void expect_each(kg::Setup setup, const kg::Param<T>& param, std::size_t count) const {
    if (count != size) {
      setup.fail(param, "this gives " + stock::count_of(count, "number") + ", but the arm has " +
                            stock::count_of(size, "joint"));
    }
  }
};

inline Joints joints_of(std::span<const double> values) {
  Joints joints{};
  std::copy(values.begin(), values.end(), joints.begin());
  return joints;
}

}  // namespace arm
