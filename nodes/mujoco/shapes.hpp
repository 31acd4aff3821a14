// A model's geoms for the inspector's scene.
#pragma once

#include <kinegraph/shape.hpp>

#include "nodes/mujoco/library.hpp"

namespace physics {

/// A plane is a thin box, and a mesh, ellipsoid or height field the box that holds it.
kg::Shape shape_of(const mjModel& model, const mjData& data, int geom);

}  // namespace physics
