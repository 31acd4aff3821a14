#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/wall_params.hpp"

namespace ndt_drone {

/// The wall's reaction to a probe whose tip is d deep in it and slides at v:
///
///   F_n = max(0, stiffness d + damping dd/dt)
///   friction = -mu F_n v / sqrt(v^2 + (5 mm/s)^2)
///   moment = lever F_n (probe x normal)
///
/// The airframe meets the wall as a ball on a stiff spring, with no friction and no damage.
struct Wall {
  static constexpr double creep_speed = 0.005;   // m/s
  static constexpr double hull_stiffness = 2e4;  // N/m
  static constexpr double hull_damping = 500;    // N s/m
  static constexpr double deepest = 0.5;         // m; anything deeper is behind the wall

  kg::Input<spatial::Pose> pose{"pose", "of the body, in the world"};
  kg::Input<spatial::Pose> tip{"tip", "of the tool, in the body; its z axis is the probe's"};
  WallParams wall;

  kg::Output<Wrench> reaction{"reaction", "on the body"};
  kg::Output<Vec3> tool_force{"tool_force", "on the tool, in its frame", kg::unit("N")};
  kg::Output<Vec3> tool_moment{"tool_moment", "on the tool, in its frame", kg::unit("N*m")};
  kg::Output<double> normal_force{"normal_force", "F_n, positive when pressing", kg::unit("N")};
  kg::Output<double> misalignment{"misalignment", "from the probe's axis to the wall's normal",
                                  kg::unit("rad")};
  kg::Output<double> sliding{"sliding", "the tip's speed along the wall", kg::unit("m/s")};
  kg::Output<Vec3> place{"place", "the tip, in the world", kg::unit("m")};
  kg::Output<double> clearance{"clearance", "from the airframe to the wall's plane", kg::unit("m")};

  kg::Param<double> stiffness{"stiffness", "of tip and wall in series; 0 for no contact at all",
                              kg::unit("N/m"), kg::non_negative, kg::defaults_to(1000)};
  kg::Param<double> damping{"damping", "of the contact", kg::unit("N*s/m"), kg::non_negative,
                            kg::defaults_to(5)};
  kg::Param<double> friction{"friction", "mu", kg::unit("1"), kg::non_negative,
                             kg::defaults_to(0.15)};
  kg::Param<double> lever{"lever", "the moment that rights a tilted probe, per newton and radian",
                          kg::unit("m"), kg::defaults_to(0.2)};
  kg::Param<double> hull_radius{"hull_radius", "from the body's origin to the rotors' tips",
                                kg::unit("m"), kg::non_negative, kg::defaults_to(0.55)};
  kg::Counter strikes{"strikes", "times that the airframe hit the wall"};

  struct State {
    Vec3 tip{};
    double gap = 0;
    double body_x = 0;
    bool running = false;
  };

  double press(const Vec3& point, double speed, double spring, double damper) const {
    const double depth = point[0] - *wall.shift;
    const bool touches = depth > 0 && depth < deepest && spring > 0 && wall.covers(point);
    return touches ? std::max(0.0, spring * depth + damper * speed) : 0;
  }

  void step(State& state, kg::Tick tick) const {
    const Quaternion& turn = pose->orientation;
    const Quaternion world_from_tool = turn * tip->orientation;
    const Vec3 point = pose->position + rotate(turn, tip->position);
    const double per_second = state.running && tick.dt > 0 ? 1 / tick.dt : 0;
    const Vec3 speed = per_second * (point - state.tip);
    const double along = speed[1] * speed[1] + speed[2] * speed[2];

    const double pressed = press(point, speed[0], *stiffness, *damping);
    const double drag = *friction * pressed / std::sqrt(along + creep_speed * creep_speed);
    const Vec3 force{-pressed, -drag * speed[1], -drag * speed[2]};
    const Vec3 probe = rotate(world_from_tool, {0, 0, 1});
    const Vec3 lean = cross(probe, {1, 0, 0});
    const Vec3 moment = (*lever * pressed) * lean;

    const Vec3 nose = pose->position + Vec3{*hull_radius, 0, 0};
    const double gap = *wall.shift - nose[0];
    const double bump =
        press(nose, per_second * (pose->position[0] - state.body_x), hull_stiffness, hull_damping);
    strikes.add(bump > 0 && state.gap >= 0 ? 1 : 0);
    state = {point, gap, pose->position[0], true};

    reaction.publish({rotate_back(turn, force - Vec3{bump, 0, 0}),
                      cross(tip->position, rotate_back(turn, force)) + rotate_back(turn, moment)});
    tool_force.publish(rotate_back(world_from_tool, force));
    tool_moment.publish(rotate_back(world_from_tool, moment));
    normal_force.publish(pressed);
    misalignment.publish(kg::atan2(norm(lean), probe[0]));
    sliding.publish(std::sqrt(along));
    place.publish(point);
    clearance.publish(gap);
  }
};

KINEGRAPH_NODE(Wall, "ndt_drone.wall", "Simulates the contact of probe and airframe with a wall");

}  // namespace ndt_drone
