#include "nodes/robots/snake/arm/kinematics.hpp"

namespace snake {
namespace {

/// The axis of an angle while the arm is straight: yaw, pitch, pitch, yaw, and so on.
Vec3 home_axis(std::size_t angle) {
  return angle % 4 == 0 || angle % 4 == 3 ? z_axis : Vec3{0, -1, 0};
}

kg::Quaternion turn_about(const Vec3& axis, double angle) {
  const kg::SinCos half = kg::sincos(angle / 2);
  return {half.cos, half.sin * axis[0], half.sin * axis[1], half.sin * axis[2]};
}

/// The rigid motion x -> shift + turn x.
struct Motion {
  kg::Quaternion turn;
  Vec3 shift{};

  /// exp([S] angle) for the twist S = (axis, -axis x through).
  static Motion exponential(const Vec3& axis, const Vec3& through, double angle) {
    const kg::Quaternion rotation = turn_about(axis, angle);
    return {rotation, through - rotate(rotation, through)};
  }

  Vec3 of(const Vec3& point) const { return shift + rotate(turn, point); }
  Motion times(const Motion& other) const { return {turn * other.turn, of(other.shift)}; }
};

}  // namespace

void points_from_angles(const Arm& arm, double base, std::span<const double> angles,
                        Points& points) {
  Motion product{{}, {base, 0, 0}};
  points[0] = product.shift;
  for (std::size_t joint = 0; joint < arm.links; ++joint) {
    const Vec3 home = (static_cast<double>(joint) * arm.link_length) * x_axis;
    for (const std::size_t i : {2 * joint, 2 * joint + 1}) {
      product = product.times(Motion::exponential(home_axis(i), home, angles[i]));
    }
    points[joint + 1] = product.of(home + arm.link_length * x_axis);
  }
}

void angles_from_points(const Arm& arm, const Points& points, std::span<double> angles) {
  kg::Quaternion link;
  for (std::size_t joint = 0; joint < arm.links; ++joint) {
    const Vec3 way = rotate(inverse(link), points[joint + 1] - points[joint]);
    const double first = way[joint % 2 == 0 ? 1 : 2];
    const double second = way[joint % 2 == 0 ? 2 : 1];
    angles[2 * joint] = kg::atan2(first, way[0]);
    angles[2 * joint + 1] = kg::atan2(second, std::sqrt(square(way[0]) + square(first)));
    for (const std::size_t i : {2 * joint, 2 * joint + 1}) {
      link = link * turn_about(home_axis(i), angles[i]);
    }
  }
}

}  // namespace snake
