// A cart on a frictionless rail with a point mass on a massless cable. With cart position x, swing
// θ, cable length l, cart mass M, payload mass m and swing damping d:
//   x'' = (f1 - f2 sin θ) / M
//   θ'' = -(2 l' θ' + g sin θ + x'' cos θ) / l - d θ'
//   l'' = l θ'² + g cos θ - x'' sin θ + f2 / m
#pragma once

#include <algorithm>
#include <cmath>
#include <kinegraph/math.hpp>

#include "nodes/robots/crane/signals.hpp"

namespace crane {

struct Model {
  double cart_mass = 0;
  double payload_mass = 0;
  double gravity = default_gravity;
  double swing_damping = 0;
  double stowed_length = 0;  // the payload stops against the cart here, short of the pole at l = 0
  bool braked = false;
};

inline Vec2 payload_position(double cart_position, double cable_length, double swing) {
  const auto [sin, cos] = kg::sincos(swing);
  return {cart_position + cable_length * sin, -cable_length * cos};
}

/// A brake slows its axis at 1 m/s², whatever the forces, and then holds it.
inline double braking(double speed) {
  constexpr double last_stretch = 0.01;  // s; the time constant below 1 cm/s
  return std::clamp(-speed / last_stretch, -1.0, 1.0);
}

/// The time derivative of each field of the state.
inline CraneState derivative(const Model& model, const CraneState& state, const Vec2& force) {
  const auto [sin, cos] = kg::sincos(state.swing);
  const double length = std::max(state.cable_length, model.stowed_length);
  const double outward = length * state.swing_rate * state.swing_rate + model.gravity * cos;

  const auto swing_with = [&](double cart) {
    const double coriolis = 2 * state.cable_rate * state.swing_rate;
    return -(coriolis + model.gravity * sin + cart * cos) / length -
           model.swing_damping * state.swing_rate;
  };
  if (model.braked) {
    const double cart = braking(state.cart_velocity);
    return {state.cart_velocity,      cart, state.swing_rate, swing_with(cart), state.cable_rate,
            braking(state.cable_rate)};
  }

  double pull = std::min(force[1], 0.0);  // A cable cannot push: slack, the payload falls freely.
  if (state.cable_length <= model.stowed_length && state.cable_rate <= 0) {
    // The stop bears whatever pull exceeds the one that makes l'' = 0.
    const double holding = (force[0] * sin / model.cart_mass - outward) /
                           (sin * sin / model.cart_mass + 1 / model.payload_mass);
    pull = std::max(pull, holding);
  }

  const double cart = (force[0] - pull * sin) / model.cart_mass;
  return {state.cart_velocity, cart,
          state.swing_rate,    swing_with(cart),
          state.cable_rate,    outward - cart * sin + pull / model.payload_mass};
}

/// One classical Runge-Kutta step under a constant force. The payload hits the stop without bounce.
inline CraneState runge_kutta(const Model& model, const CraneState& state, const Vec2& force,
                              double dt) {
  const auto plus = [](const CraneState& a, double weight, const CraneState& b) {
    return CraneState{a.cart_position + weight * b.cart_position,
                      a.cart_velocity + weight * b.cart_velocity,
                      a.swing + weight * b.swing,
                      a.swing_rate + weight * b.swing_rate,
                      a.cable_length + weight * b.cable_length,
                      a.cable_rate + weight * b.cable_rate};
  };
  const CraneState k1 = derivative(model, state, force);
  const CraneState k2 = derivative(model, plus(state, dt / 2, k1), force);
  const CraneState k3 = derivative(model, plus(state, dt / 2, k2), force);
  const CraneState k4 = derivative(model, plus(state, dt, k3), force);
  CraneState next = plus(state, dt / 6, plus(plus(k1, 1, k4), 2, plus(k2, 1, k3)));

  if (next.cable_length < model.stowed_length) {
    next.cable_length = model.stowed_length;
    if (next.cable_rate < 0) {
      // The impulse acts along the cable, so cart and payload keep their momentum along the rail.
      const auto [sin, cos] = kg::sincos(next.swing);
      const double kick = model.payload_mass * sin * next.cable_rate /
                          (model.cart_mass + model.payload_mass * sin * sin);
      next.cart_velocity += kick;
      next.swing_rate -= kick * cos / next.cable_length;
      next.cable_rate = 0;
    }
  }
  return next;
}

/// Integrates over dt in steps of at most 1 ms, and in shorter ones while a short cable whirls or
/// changes its length quickly.
inline CraneState advance(const Model& model, CraneState state, const Vec2& force, double dt) {
  constexpr double longest = 1e-3;      // s
  constexpr double shortest = 1e-5;     // s; bounds the work
  constexpr double most_change = 0.02;  // in one step: rad of swing, or a share of the length
  while (dt > 0) {
    const double pace =
        std::abs(state.swing_rate) + std::abs(state.cable_rate) / state.cable_length;
    const double limit =
        pace * longest > most_change ? std::max(most_change / pace, shortest) : longest;
    const double step = std::min(dt, limit);
    state = runge_kutta(model, state, force, step);
    dt -= step;
  }
  return state;
}

}  // namespace crane
