// How the body moves as seen from the virtual camera, which moves and turns too.
//
//   p' = u
//   η' = S^-1 (R ωb - ωv)
//   u' = R ab - av - 2 ωv x u - δ x p - ωv x (ωv x p)
//   ωv' = δ
//
// R and S belong to the angles η. The other states are constant, but for noise.
#pragma once

#include "nodes/shared/dynamics/runge_kutta.hpp"
#include "nodes/shared/kalman/kalman.hpp"
#include "nodes/shared/spatial/rotation.hpp"

namespace ames {

using spatial::Matrix3;
using spatial::Vector3;

inline constexpr std::size_t state_count = 30;
using StateVector = kalman::Vector<state_count>;

/// Where each 3-vector of the state begins. The order is that of FilterState.
namespace at {
inline constexpr std::size_t position = 0;             // p
inline constexpr std::size_t angles = 3;               // η
inline constexpr std::size_t velocity = 6;             // u
inline constexpr std::size_t body_rate = 9;            // ωb
inline constexpr std::size_t frame_rate = 12;          // ωv
inline constexpr std::size_t body_acceleration = 15;   // ab
inline constexpr std::size_t frame_acceleration = 18;  // av
inline constexpr std::size_t frame_rate_change = 21;   // δ
inline constexpr std::size_t gyro_bias = 24;
inline constexpr std::size_t accelerometer_bias = 27;
}  // namespace at

/// Three elements of an array, from `first` on.
template <std::size_t N>
Vector3 part(const std::array<double, N>& all, std::size_t first) {
  return {all[first], all[first + 1], all[first + 2]};
}

template <std::size_t N>
void set_part(std::array<double, N>& all, std::size_t first, const Vector3& value) {
  for (int i = 0; i < 3; ++i) {
    all[first + i] = value[i];
  }
}

/// The states that change are the first 15.
using StateRate = std::array<double, 15>;

inline StateRate rate_of(const StateVector& x) {
  using spatial::cross;
  const spatial::Euler attitude(part(x, at::angles));
  const Matrix3 r = attitude.rotation();
  const Vector3 p = part(x, at::position);
  const Vector3 u = part(x, at::velocity);
  const Vector3 w = part(x, at::frame_rate);
  const Vector3 delta = part(x, at::frame_rate_change);
  const Vector3 turning = r * part(x, at::body_rate) - w;
  const Vector3 pushed = r * part(x, at::body_acceleration);
  StateRate rate{};
  set_part(rate, at::position, u);
  set_part(rate, at::angles, attitude.velocity_to_rates() * turning);
  set_part(rate, at::velocity,
           pushed - part(x, at::frame_acceleration) - 2 * cross(w, u) - cross(delta, p) -
               cross(w, cross(w, p)));
  set_part(rate, at::frame_rate, delta);
  return rate;
}

/// One Runge-Kutta step of h seconds, which may be negative.
inline StateVector advanced(const StateVector& x, double h) {
  return dynamics::runge_kutta(x, h, [](const StateVector& there, int) { return rate_of(there); });
}

/// The Jacobian A of the motion, of which only 12 blocks in 100 are not zero.
class Linearised {
 public:
  explicit Linearised(const StateVector& x) {
    using spatial::skew;
    const spatial::Euler attitude(part(x, at::angles));
    const Matrix3 r = attitude.rotation();
    const Matrix3 s = attitude.rates_to_velocity();
    const Matrix3 to_rates = attitude.velocity_to_rates();
    const Vector3 p = part(x, at::position);
    const Vector3 w = part(x, at::frame_rate);
    const Vector3 spin = r * part(x, at::body_rate);
    const Vector3 relative = spin - w;
    const Vector3 rates = to_rates * relative;

    // N, the derivative of S η' by η.
    const kg::SinCos pitch = attitude.pitch;
    const kg::SinCos yaw = attitude.yaw;
    const Matrix3 n = spatial::from_rows(
        {0, -rates[0] * yaw.cos * pitch.sin, -rates[0] * yaw.sin * pitch.cos - rates[1] * yaw.cos},
        {0, -rates[0] * yaw.sin * pitch.sin, rates[0] * yaw.cos * pitch.cos - rates[1] * yaw.sin},
        {0, -rates[0] * pitch.cos, 0});
    const Matrix3 bent = skew(spin) * s + n;
    angles_by_angles_ = -(to_rates * bent);
    angles_by_body_rate_ = to_rates * r;
    angles_by_frame_rate_ = -to_rates;

    const Matrix3 turn = skew(w);
    by_position_ = -skew(part(x, at::frame_rate_change)) - turn * turn;
    by_angles_ = -(skew(r * part(x, at::body_acceleration)) * s);
    by_velocity_ = -2 * turn;
    by_rate_change_ = skew(p);
    by_frame_rate_ =
        skew(2 * part(x, at::velocity) + spatial::cross(w, p)) + turn * by_rate_change_;
    by_body_acceleration_ = r;
  }

  /// Gives the first M rows of h A + h^2 A^2 / 2 + diagonal I. M is 6, or all with no diagonal.
  template <std::size_t M>
  void expand(kalman::Sparse<M, state_count>& out, double h, double diagonal = 0) const {
    const Matrix3 one = Matrix3::Identity();
    const double half = h * h / 2;
    const auto set = [&](std::size_t row, std::size_t column, const Matrix3& block) {
      out.set_block(row, column, block);
    };
    set(at::position, at::position, diagonal * one + half * by_position_);
    set(at::position, at::angles, half * by_angles_);
    set(at::position, at::velocity, h * one + half * by_velocity_);
    set(at::position, at::frame_rate, half * by_frame_rate_);
    set(at::position, at::body_acceleration, half * by_body_acceleration_);
    out.set_diagonal(at::position, at::frame_acceleration, 3, -half);
    set(at::position, at::frame_rate_change, half * by_rate_change_);

    const Matrix3 turned = h * one + half * angles_by_angles_;
    set(at::angles, at::angles, diagonal * one + turned * angles_by_angles_);
    set(at::angles, at::body_rate, turned * angles_by_body_rate_);
    set(at::angles, at::frame_rate, turned * angles_by_frame_rate_);
    set(at::angles, at::frame_rate_change, half * angles_by_frame_rate_);

    if constexpr (M == state_count) {
      const Matrix3 own = h * one + half * by_velocity_;
      const Matrix3 tilted = half * by_angles_;
      set(at::velocity, at::position, own * by_position_);
      set(at::velocity, at::angles, own * by_angles_ + tilted * angles_by_angles_);
      set(at::velocity, at::velocity, own * by_velocity_ + half * by_position_);
      set(at::velocity, at::body_rate, tilted * angles_by_body_rate_);
      set(at::velocity, at::frame_rate, own * by_frame_rate_ + tilted * angles_by_frame_rate_);
      set(at::velocity, at::body_acceleration, own * by_body_acceleration_);
      set(at::velocity, at::frame_acceleration, -own);
      set(at::velocity, at::frame_rate_change, own * by_rate_change_ + half * by_frame_rate_);
      out.set_diagonal(at::frame_rate, at::frame_rate_change, 3, h);
    }
  }

 private:
  Matrix3 angles_by_angles_;
  Matrix3 angles_by_body_rate_;
  Matrix3 angles_by_frame_rate_;
  // Those of u'.
  Matrix3 by_position_;
  Matrix3 by_angles_;
  Matrix3 by_velocity_;
  Matrix3 by_frame_rate_;
  Matrix3 by_body_acceleration_;
  Matrix3 by_rate_change_;
};

}  // namespace ames
