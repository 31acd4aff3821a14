// The smooth motions of which a simulated hand's is the sum.
#pragma once

#include <kinegraph/math.hpp>

namespace ames {

/// One coordinate, with its first two derivatives.
struct Course {
  double value = 0;
  double rate = 0;
  double acceleration = 0;

  Course operator+(const Course& other) const {
    return {value + other.value, rate + other.rate, acceleration + other.acceleration};
  }
};

/// The move of least jerk: distance (10 x^3 - 15 x^4 + 6 x^5), with x = time / duration.
inline Course least_jerk(double distance, double duration, double time) {
  if (time <= 0 || time >= duration) {
    return {time <= 0 ? 0 : distance, 0, 0};
  }
  const double x = time / duration;
  return {distance * x * x * x * (10 + x * (6 * x - 15)),
          distance / duration * 30 * x * x * (1 - x) * (1 - x),
          distance / (duration * duration) * 60 * x * (1 - x) * (1 - 2 * x)};
}

/// span (1 - cos(2 pi frequency time)) / 2, from a time of 0 on.
inline Course swaying(double span, double frequency, double time) {
  if (time < 0 || span == 0) {
    return {};
  }
  const double w = 2 * kg::pi * frequency;
  const kg::SinCos phase = kg::sincos(w * time);
  return {span * (1 - phase.cos) / 2, span * w * phase.sin / 2, span * w * w * phase.cos / 2};
}

/// Three equal lags behind a goal that is constant for `dt`, solved exactly.
inline Course following(const Course& now, double goal, double tau, double dt) {
  // The distance from the goal is (a + b t + c t^2) exp(-t / tau).
  const double k = 1 / tau;
  const double a = now.value - goal;
  const double b = now.rate + k * a;
  const double c = (now.acceleration + 2 * k * now.rate + k * k * a) / 2;
  const double value = a + dt * (b + dt * c);
  const double slope = b + 2 * dt * c;
  const double decay = kg::exp(-k * dt);
  return {goal + decay * value, decay * (slope - k * value),
          decay * (2 * c - 2 * k * slope + k * k * value)};
}

}  // namespace ames
