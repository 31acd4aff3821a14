// A rigid body that hangs from a spring by its centre of mass, which is at the origin at rest.
//
//   m r'' = R F + k max(|l| - L0, 0) l / |l| - ct r' + m g,   l = anchor - r
//   J ω' = T - ω x J ω - cr ω
#pragma once

#include <algorithm>

#include "nodes/robots/ames/relative_motion.hpp"
#include "nodes/robots/ames/signals.hpp"
#include "nodes/shared/dynamics/runge_kutta.hpp"

namespace ames {

struct Suspension {
  double mass = 0;
  kg::Vec3 inertia{};
  double stiffness = 0;
  double rest_length = 0;
  double linear_damping = 0;
  double angular_damping = 0;

  double anchor_height() const { return rest_length + mass * gravity / stiffness; }
};

/// Position and velocity in the world, angular velocity in the body, and a quaternion.
struct Body {
  std::array<double, 13> numbers{0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0};

  Vector3 position() const { return part(numbers, 0); }
  Vector3 velocity() const { return part(numbers, 3); }
  Vector3 rate() const { return part(numbers, 6); }
  kg::Quaternion orientation() const { return {numbers[9], numbers[10], numbers[11], numbers[12]}; }
};

/// In the world. The wrench is in the body's frame.
inline Vector3 acceleration_of(const Suspension& model, const Body& body, const Six& wrench) {
  const Vector3 spring = Vector3(0, 0, model.anchor_height()) - body.position();
  const double length = spring.norm();
  const double pull =
      length > model.rest_length ? model.stiffness * (1 - model.rest_length / length) : 0;
  const Vector3 thrust = spatial::rotation(body.orientation()) * part(wrench, 0);
  return (thrust + pull * spring - model.linear_damping * body.velocity()) / model.mass -
         Vector3(0, 0, gravity);
}

inline Body rate_of(const Suspension& model, const Body& body, const Six& wrench) {
  const Vector3 w = body.rate();
  const Vector3 inertia = spatial::vector(model.inertia);
  const Vector3 torque =
      part(wrench, 3) - spatial::cross(w, inertia.cwiseProduct(w)) - model.angular_damping * w;
  const Vector3 axis = part(body.numbers, 10);
  Body rate;
  set_part(rate.numbers, 0, body.velocity());
  set_part(rate.numbers, 3, acceleration_of(model, body, wrench));
  set_part(rate.numbers, 6, torque.cwiseQuotient(inertia));
  rate.numbers[9] = -axis.dot(w) / 2;
  set_part(rate.numbers, 10, (body.numbers[9] * w + spatial::cross(axis, w)) / 2);
  return rate;
}

/// One Runge-Kutta step, given the wrench at its start, middle and end.
inline Body advanced(const Suspension& model, const Body& body, const std::array<Six, 3>& wrench,
                     double h) {
  Body next{dynamics::runge_kutta(body.numbers, h, [&](const auto& there, std::size_t half_steps) {
    return rate_of(model, Body{there}, wrench[half_steps]).numbers;
  })};
  const auto [w, x, y, z] = next.orientation();
  const double length = std::sqrt(w * w + x * x + y * y + z * z);
  for (std::size_t i = 9; i < 13; ++i) {
    next.numbers[i] /= length;
  }
  return next;
}

}  // namespace ames
