// The state in which a model starts: its own or a keyframe's, and then what the graph says of
// joints.
#pragma once

#include <array>
#include <kinegraph/node.hpp>
#include <optional>
#include <string>
#include <vector>

#include "nodes/mujoco/library.hpp"

namespace physics {

struct JointStart {
  using Numbers = kg::Param<std::optional<kg::Numbers>>;

  kg::Param<std::string> joint{"joint", "its name in the model"};
  Numbers position{"position", "of a slide, or [x, y, z] of a free joint", kg::unit("m")};
  Numbers angle{"angle", "of a hinge", kg::unit("rad")};
  Numbers rotation{"rotation", "[w, x, y, z] of a ball or free joint"};
  Numbers velocity{"velocity", "of a slide, or [x, y, z] of a free joint in the world",
                   kg::unit("m/s")};
  Numbers angular_velocity{"angular_velocity",
                           "of a hinge, or [x, y, z] of a ball or free joint in its body",
                           kg::unit("rad/s")};
};

struct StartParams {
  kg::Param<std::optional<std::string>> keyframe{
      "keyframe", "the name of the keyframe to start from, or key_INDEX"};
  kg::Param<std::vector<JointStart>> joints{"start", "joints that start otherwise",
                                            kg::defaults_to_json("[]")};

  /// Refuses the graph if they do not fit the model.
  void apply(kg::Setup setup, const mjModel& model, mjData& data) const;
};

}  // namespace physics
