// The units of a model's ports, if it is in SI. Empty where the model does not tell.
#pragma once

#include "nodes/mujoco/library.hpp"

namespace physics {

const char* control_unit(const mjModel& model, int actuator);
const char* sensor_unit(const mjModel& model, int sensor);

}  // namespace physics
