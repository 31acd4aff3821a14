// The kinematics and statics of a serial arm, from its Denavit-Hartenberg table.
//
// All is in the base frame, in which the arm is mounted. Nothing here allocates.
#pragma once

#include <array>
#include <cstddef>
#include <kinegraph/math.hpp>
#include <kinegraph/signal.hpp>
#include <span>

#include "nodes/shared/geometry/rotation.hpp"

namespace arm {

using namespace geometry;

inline constexpr std::size_t max_joints = 16;

/// One number for each joint. Those past the arm's last joint are 0.
using Joints = std::array<double, max_joints>;

/// A linear part, then an angular one: a twist, a wrench about the tip, or an error in pose.
using Vec6 = std::array<double, 6>;

inline Vec6 join(const Vec3& a, const Vec3& b) { return {a[0], a[1], a[2], b[0], b[1], b[2]}; }
inline Vec3 linear(const Vec6& v) { return {v[0], v[1], v[2]}; }
inline Vec3 angular(const Vec6& v) { return {v[3], v[4], v[5]}; }

/// A frame's origin and unit axes, in its parent.
struct Frame {
  Vec3 origin;
  Vec3 x;
  Vec3 y;
  Vec3 z;

  Vec3 to_parent(const Vec3& v) const { return v[0] * x + v[1] * y + v[2] * z; }
  Vec3 point(const Vec3& local) const { return origin + to_parent(local); }
  Frame operator*(const Frame& child) const {
    return {point(child.origin), to_parent(child.x), to_parent(child.y), to_parent(child.z)};
  }

  // Each of these moves the frame about or along one of its own axes.
  void turn_about_x(const kg::SinCos& angle) { turn(y, z, angle); }
  void turn_about_y(const kg::SinCos& angle) { turn(z, x, angle); }
  void turn_about_z(const kg::SinCos& angle) { turn(x, y, angle); }
  void screw_x(const kg::SinCos& angle, double length) {
    origin = origin + length * x;
    turn_about_x(angle);
  }
  void screw_z(const kg::SinCos& angle, double length) {
    origin = origin + length * z;
    turn_about_z(angle);
  }

 private:
  static void turn(Vec3& first, Vec3& second, const kg::SinCos& angle) {
    const Vec3 turned = angle.cos * first + angle.sin * second;
    second = angle.cos * second - angle.sin * first;
    first = turned;
  }
};

inline constexpr Frame identity{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/// At `position`, turned by Rz(yaw) Ry(pitch) Rx(roll).
inline Frame placed(const Vec3& position, const Vec3& roll_pitch_yaw) {
  Frame frame = identity;
  frame.origin = position;
  frame.turn_about_z(kg::sincos(roll_pitch_yaw[2]));
  frame.turn_about_y(kg::sincos(roll_pitch_yaw[1]));
  frame.turn_about_x(kg::sincos(roll_pitch_yaw[0]));
  return frame;
}

/// A force and a moment in the frame's axes, in its parent's. Their point of action stays.
inline Vec6 to_parent(const Frame& frame, const Vec6& wrench) {
  return join(frame.to_parent(linear(wrench)), frame.to_parent(angular(wrench)));
}

/// One row of the table. The joint's value adds to theta or, if it is prismatic, to d.
struct Link {
  double a = 0;
  kg::SinCos alpha{0, 1};
  double d = 0;
  double theta = 0;
  bool prismatic = false;
  double mass = 0;
  Vec3 centre{};  // of the mass, in the link's own frame
};

/// The arm at one set of joint values. Only the first `size` links and columns are set.
struct Posture {
  std::size_t size;
  Frame tip;
  std::array<Frame, max_joints> links;
  std::array<Vec6, max_joints> columns;  // of the Jacobian: the tip's twist for a unit rate

  Vec6 twist(std::span<const double> rates) const {
    Vec6 sum{};
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t row = 0; row < sum.size(); ++row) {
        sum[row] += columns[i][row] * rates[i];
      }
    }
    return sum;
  }
};

/// A link is Rz(theta) Tz(d) Tx(a) Rx(alpha), or if `modified`, Rx(alpha) Tx(a) Rz(theta) Tz(d).
struct Chain {
  std::size_t size = 0;
  std::array<Link, max_joints> links{};
  bool modified = false;
  Frame mount = identity;  // frame 0, in the base frame
  Frame tool = identity;   // the tip, in the last link's frame

  /// Every frame and the Jacobian, in one pass.
  Posture posture(std::span<const double> joints) const {
    Posture result;
    result.size = size;
    Frame frame = mount;
    for (std::size_t i = 0; i < size; ++i) {
      const Link& link = links[i];
      if (modified) {
        frame.screw_x(link.alpha, link.a);
      }
      result.columns[i] = join(frame.origin, frame.z);  // the axis, until the tip is known
      frame.screw_z(kg::sincos(link.prismatic ? link.theta : link.theta + joints[i]),
                    link.prismatic ? link.d + joints[i] : link.d);
      if (!modified) {
        frame.screw_x(link.alpha, link.a);
      }
      result.links[i] = frame;
    }
    result.tip = frame * tool;
    for (std::size_t i = 0; i < size; ++i) {
      const Vec3 lever = result.tip.origin - linear(result.columns[i]);
      const Vec3 axis = angular(result.columns[i]);
      result.columns[i] = links[i].prismatic ? join(axis, {}) : join(cross(axis, lever), axis);
    }
    return result;
  }

  double mass() const {
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) {
      sum += links[i].mass;
    }
    return sum;
  }

  /// For an arm with a mass.
  Vec3 centre_of_mass(const Posture& at) const {
    Vec3 moment{};
    for (std::size_t i = 0; i < size; ++i) {
      moment = moment + links[i].mass * at.links[i].point(links[i].centre);
    }
    return (1 / mass()) * moment;
  }

  /// What each joint must give to hold the arm still under gravity and a wrench on its tip.
  Joints efforts(const Posture& at, const Vec3& gravity, const Vec6& wrench) const {
    Joints result{};
    Vec3 force = linear(wrench);
    Vec3 moment = angular(wrench);  // of all that lies beyond the joint, about the tip
    for (std::size_t i = size; i-- > 0;) {
      const Vec3 weight = links[i].mass * gravity;
      force = force + weight;
      moment = moment + cross(at.links[i].point(links[i].centre) - at.tip.origin, weight);
      result[i] = -(dot(linear(at.columns[i]), force) + dot(angular(at.columns[i]), moment));
    }
    return result;
  }
};

}  // namespace arm
