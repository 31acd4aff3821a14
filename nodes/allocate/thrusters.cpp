#include <kinegraph/node.hpp>
#include <limits>
#include <string>

#include "nodes/shared/thrusters/allocator.hpp"
#include "nodes/shared/thrusters/layout.hpp"

namespace allocate {
namespace {

std::string axis_name(std::size_t axis, const char* sign) {
  return std::string(axis < 3 ? "force along " : "torque about ") + sign + "xyz"[axis % 3];
}

/// The pure forces and torques that are all but out of reach. What the thrusters can make is
/// convex, so if they can make these twelve, they can make some of every wrench.
std::string weak_axes(const std::vector<Thruster>& thrusters) {
  const Allocator allocator(thrusters);
  std::string names;
  for (std::size_t axis = 0; axis < 6; ++axis) {
    double strongest = 0;
    for (const Thruster& thruster : thrusters) {
      strongest = std::max(strongest, thruster.max * std::abs(thruster.effect[axis]));
    }
    for (const double sign : {1.0, -1.0}) {
      Wrench wrench{};
      wrench[axis] = sign * strongest;
      if (allocator.allocate(wrench).scale < 1e-3) {
        names += (names.empty() ? "" : ", ") + axis_name(axis, sign > 0 ? "+" : "-");
      }
    }
  }
  return names;
}

}  // namespace

/// The thrusts that make the wrench, or as much of it as they can in the same direction: see
/// allocator.hpp. A wrench that is not finite gives NaN, so that the guard behind it trips.
struct Allocate {
  kg::Input<Wrench> wrench{"wrench", "force (N) and torque (N m), in the body's frame"};
  kg::Output<kg::Values> thrust{"thrust", "of each thruster", kg::unit("N")};
  kg::Output<double> scale{"scale", "the share of the wrench that they make: 1 unless saturated",
                           kg::unit("1")};
  Layout layout;
  kg::Counter saturated{"saturated", "steps at which the wrench was scaled down"};

  Allocator allocator;

  void configure(kg::Setup setup) {
    const std::vector<Thruster> thrusters = layout.read(setup);
    allocator = Allocator(thrusters);
    const std::string lead = "this layout cannot make every wrench: ";
    if (const auto axis = allocator.tied_axis()) {
      setup.fail(layout.mounts, lead + "it has no pure " + axis_name(*axis, ""));
    }
    std::vector<Thruster> stoppable = thrusters;
    for (Thruster& thruster : stoppable) {
      thruster.min = 0;
    }
    if (const std::string names = weak_axes(stoppable); !names.empty()) {
      setup.fail(layout.mounts, lead + "with thrusters that push one way, it has no pure " + names);
    }
    if (!allocator.can_idle() || !weak_axes(thrusters).empty()) {
      setup.fail(layout.mounts,
                 lead + R"(the thrusters cannot cancel each other's "min" and keep a reserve)");
    }
    setup.set_length(thrust, thrusters.size());
  }

  void step() const {
    const std::span<double> out = thrust.write();
    if (!std::all_of((*wrench).begin(), (*wrench).end(),
                     [](double part) { return std::isfinite(part); })) {
      std::fill(out.begin(), out.end(), std::numeric_limits<double>::quiet_NaN());
      scale.publish(0);
      return;
    }
    const Allocation allocation = allocator.allocate(*wrench);
    std::copy_n(allocation.thrusts.begin(), out.size(), out.begin());
    scale.publish(allocation.scale);
    saturated.add(allocation.scale < 1 ? 1 : 0);
  }
};

KINEGRAPH_NODE(Allocate, "allocate.thrusters", "Shares a wrench among one-way thrusters");

}  // namespace allocate
