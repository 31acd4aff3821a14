// From the names in a model to the names of ports, and back.
#pragma once

#include <string>
#include <vector>

#include "nodes/mujoco/library.hpp"

namespace physics {

/// Empty if the object has none.
std::string name_of(const mjModel& model, mjtObj kind, int index);

/// One for each of the `count` objects, and then one for each of `own`; all valid, and no two
/// alike. A valid name in the model is never changed. An object without one is `word`_INDEX.
std::vector<std::string> port_names(const mjModel& model, mjtObj kind, int count,
                                    const std::string& word, const std::vector<std::string>& own);

/// Says that no such `word` is called `name`, and which are there.
std::string no_such(const mjModel& model, mjtObj kind, int count, const std::string& word,
                    const std::string& name);

}  // namespace physics
