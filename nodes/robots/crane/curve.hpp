// The ninth-order polynomial that takes a motion to rest at a target, with snap continuous.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include "nodes/robots/crane/signals.hpp"

namespace crane {

/// The control points of one axis of a Bézier curve of degree 9.
using Bezier = std::array<double, 10>;

struct Curve {
  std::array<Bezier, 2> axes{};
  double duration = 0;
};

/// P_i = sum over k <= i of C(i, k) (9 - k)! / 9! T^k y^(k) for i <= 4, and the target from P_5 on.
inline Curve curve_to_rest(const Motion& from, const Vec2& target, double duration) {
  Curve curve{{}, duration};
  const double w1 = duration / 9;
  const double w2 = w1 * duration / 8;
  const double w3 = w2 * duration / 7;
  const double w4 = w3 * duration / 6;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double y = from.position[axis];
    const double d1 = w1 * from.velocity[axis];
    const double d2 = w2 * from.acceleration[axis];
    const double d3 = w3 * from.jerk[axis];
    const double d4 = w4 * from.snap[axis];
    Bezier& points = curve.axes[axis];
    points.fill(target[axis]);
    points[0] = y;
    points[1] = y + d1;
    points[2] = y + (2 * d1 + d2);
    points[3] = y + (3 * d1 + 3 * d2 + d3);
    points[4] = y + (4 * d1 + 6 * d2 + 4 * d3 + d4);
  }
  return curve;
}

/// The first and second half, by de Casteljau's construction.
inline std::pair<Curve, Curve> halves(const Curve& curve) {
  Curve first{{}, curve.duration / 2};
  Curve second{curve.axes, curve.duration / 2};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    Bezier& points = second.axes[axis];
    for (std::size_t level = 0; level < points.size(); ++level) {
      first.axes[axis][level] = points[0];
      for (std::size_t i = 0; i + level + 1 < points.size(); ++i) {
        points[i] = (points[i] + points[i + 1]) / 2;
      }
    }
  }
  return {first, second};
}

/// The second derivative of an axis, raised back to degree 9 so that it adds to a position.
inline Bezier acceleration(const Curve& curve, std::size_t axis) {
  const Bezier& points = curve.axes[axis];
  const double scale = 1 / (curve.duration * curve.duration);
  Bezier result{};
  for (std::size_t i = 0; i + 2 < points.size(); ++i) {
    const double bend = scale * ((points[i + 2] - points[i + 1]) - (points[i + 1] - points[i]));
    const auto n = static_cast<double>(i);
    result[i] += (9 - n) * (8 - n) * bend;
    result[i + 1] += 2 * (n + 1) * (8 - n) * bend;
    result[i + 2] += (n + 2) * (n + 1) * bend;
  }
  return result;
}

/// A curve in powers of t / T, which is cheaper to follow at every tick. After T it rests.
class Trajectory {
 public:
  Trajectory() = default;
  explicit Trajectory(const Vec2& rest) : end_(rest) {}
  explicit Trajectory(const Curve& curve)
      : end_{curve.axes[0].back(), curve.axes[1].back()}, duration_(curve.duration) {
    constexpr Bezier binomials{1, 9, 36, 84, 126, 126, 84, 36, 9, 1};
    for (std::size_t axis = 0; axis < 2; ++axis) {
      Bezier differences = curve.axes[axis];
      for (std::size_t k = 0; k < differences.size(); ++k) {
        powers_[k][axis] = binomials[k] * differences[0];
        for (std::size_t i = 0; i + k + 1 < differences.size(); ++i) {
          differences[i] = differences[i + 1] - differences[i];
        }
      }
    }
  }

  Motion at(double time) const {
    if (time >= duration_) {
      return {.position = end_};
    }
    const double rate = 1 / duration_;
    const double share = time * rate;
    // Horner's rule, carried on to the Taylor coefficients about this time.
    Motion m;
    for (std::size_t k = powers_.size(); k-- > 0;) {
      for (std::size_t axis = 0; axis < 2; ++axis) {
        m.snap[axis] = m.snap[axis] * share + m.jerk[axis];
        m.jerk[axis] = m.jerk[axis] * share + m.acceleration[axis];
        m.acceleration[axis] = m.acceleration[axis] * share + m.velocity[axis];
        m.velocity[axis] = m.velocity[axis] * share + m.position[axis];
        m.position[axis] = m.position[axis] * share + powers_[k][axis];
      }
    }
    for (std::size_t axis = 0; axis < 2; ++axis) {
      m.velocity[axis] *= rate;
      m.acceleration[axis] *= 2 * rate * rate;
      m.jerk[axis] *= 6 * rate * rate * rate;
      m.snap[axis] *= 24 * rate * rate * rate * rate;
    }
    return m;
  }

  /// Positions at equal steps from `time` to the end.
  template <std::size_t Count>
  void sample(double time, std::array<Vec2, Count>& points) const {
    points.fill(end_);
    if (time >= duration_) {
      return;
    }
    const double first = time / duration_;
    for (std::size_t i = 0; i + 1 < Count; ++i) {
      const double share = first + (1 - first) * static_cast<double>(i) / (Count - 1);
      Vec2 point{};
      for (std::size_t k = powers_.size(); k-- > 0;) {
        point = {point[0] * share + powers_[k][0], point[1] * share + powers_[k][1]};
      }
      points[i] = point;
    }
  }

 private:
  std::array<Vec2, 10> powers_{};
  Vec2 end_{};
  double duration_ = 0;
};

}  // namespace crane
