#include "nodes/mujoco/shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace physics {
namespace {

constexpr int first_hidden_group = 3;  // as in MuJoCo's own viewer
constexpr double endless_plane = 2;    // m, half of the side that is drawn

kg::Color color_of(const mjModel& model, int geom) {
  const int material = model.geom_matid[geom];
  const float* rgba =
      material >= 0 ? row(model.mat_rgba, material, 4) : row(model.geom_rgba, geom, 4);
  kg::Color color{};
  std::transform(rgba, rgba + 4, color.begin(), [](float share) {
    return static_cast<std::uint8_t>(std::lround(255 * std::clamp(share, 0.0F, 1.0F)));
  });
  return color;
}

}  // namespace

kg::Shape shape_of(const mjModel& model, const mjData& data, int geom) {
  const kg::Color color = color_of(model, geom);
  if (model.geom_group[geom] >= first_hidden_group || color[3] == 0) {
    return {};
  }
  const double* size = row(model.geom_size, geom, 3);
  const double* position = row(data.geom_xpos, geom, 3);
  const double* matrix = row(data.geom_xmat, geom, 9);
  const auto along_z = [&](double distance) {
    return kg::Vec3{position[0] + distance * matrix[2], position[1] + distance * matrix[5],
                    position[2] + distance * matrix[8]};
  };
  const auto box = [&](double x, double y, double z) {
    std::array<double, 4> q{};
    mju_mat2Quat(q.data(), matrix);
    return kg::Shape::box(along_z(0), {2 * x, 2 * y, 2 * z}, {q[0], q[1], q[2], q[3]}, color);
  };
  switch (model.geom_type[geom]) {
    case mjGEOM_SPHERE:
      return kg::Shape::sphere(along_z(0), size[0], color);
    case mjGEOM_CAPSULE:
      return kg::Shape::capsule(along_z(-size[1]), along_z(size[1]), size[0], color);
    case mjGEOM_CYLINDER:
      return kg::Shape::cylinder(along_z(-size[1]), along_z(size[1]), size[0], color);
    case mjGEOM_PLANE:
      return box(size[0] > 0 ? size[0] : endless_plane, size[1] > 0 ? size[1] : endless_plane,
                 0.001);
    default:
      return box(size[0], size[1], size[2]);
  }
}

}  // namespace physics
