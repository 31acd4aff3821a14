// The parameters that say where a body's thrusters are, for an allocator and for a plant.
#pragma once

#include <cmath>
#include <kinegraph/setup.hpp>
#include <optional>
#include <string>
#include <vector>

#include "nodes/shared/thrusters/allocator.hpp"

namespace allocate {

struct Mount {
  kg::Param<kg::Vec3> position{"position", "from the centre of mass", kg::unit("m"),
                               kg::between(-1e3, 1e3)};
  kg::Param<kg::Vec3> direction{"direction", "of its force on the body; of any length",
                                kg::between(-1e6, 1e6)};
  kg::Param<double> drag{"drag", "its torque about that direction, for each newton", kg::unit("m"),
                         kg::between(-1e3, 1e3), kg::defaults_to(0)};
  kg::Param<std::optional<double>> min{"min", "in place of the common one", kg::unit("N"),
                                       kg::between(0, 1e9)};
  kg::Param<std::optional<double>> max{"max", "in place of the common one", kg::unit("N"),
                                       kg::between(0, 1e9)};
};

struct Layout {
  kg::Param<std::vector<Mount>> mounts{"thrusters", "where each one is, in the body's frame",
                                       kg::min_items(1)};
  kg::Param<bool> paired{"paired",
                         "whether each has a twin that pushes the other way; the twins come last",
                         kg::defaults_to(false)};
  kg::Param<double> min{"min", "the least thrust of a running thruster", kg::unit("N"),
                        kg::between(0, 1e9), kg::defaults_to(0)};
  kg::Param<double> max{"max", "the greatest thrust", kg::unit("N"), kg::between(0, 1e9)};

  /// Refuses a layout that makes no sense.
  std::vector<Thruster> read(kg::Setup setup) const {
    const std::size_t count = mounts->size() * (*paired ? 2 : 1);
    if (count > most_thrusters) {
      setup.fail(mounts, "these are " + std::to_string(count) + " thrusters, and the limit is " +
                             std::to_string(most_thrusters));
    }
    std::vector<Thruster> thrusters;
    for (std::size_t i = 0; i < count; ++i) {
      const Mount& mount = mounts[i % mounts->size()];
      const std::string name = "thruster " + std::to_string(i) + " (counted from 0)";
      const kg::Vec3& r = *mount.position;
      kg::Vec3 d = *mount.direction;
      const double length = std::sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
      if (length < 1e-9) {
        setup.fail(mounts, name + R"( has a "direction" of no length)");
      }
      for (double& part : d) {
        part /= i < mounts->size() ? length : -length;
      }
      const double drag = *mount.drag;
      const Wrench effect{d[0],
                          d[1],
                          d[2],
                          r[1] * d[2] - r[2] * d[1] + drag * d[0],
                          r[2] * d[0] - r[0] * d[2] + drag * d[1],
                          r[0] * d[1] - r[1] * d[0] + drag * d[2]};
      thrusters.push_back({effect, mount.min->value_or(*min), mount.max->value_or(*max)});
      if (thrusters.back().max <= thrusters.back().min) {
        setup.fail(mounts, name + R"( needs a "max" above its "min")");
      }
    }
    return thrusters;
  }
};

}  // namespace allocate
