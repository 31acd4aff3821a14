// Orientation and gyro bias from a gyro and an accelerometer. docs/imu.md explains the method.
//
// Filtering the acceleration in the gyro's almost inertial frame, and learning the bias both at
// rest and in motion, are ideas of VQF (Laidig and Seel, 2023).
#pragma once

#include <algorithm>
#include <cmath>

#include "nodes/estimate/gravity_kalman.hpp"
#include "nodes/estimate/rest_detector.hpp"
#include "nodes/estimate/running_mean.hpp"
#include "nodes/shared/dynamics/gravity.hpp"
#include "nodes/shared/geometry/rotation.hpp"

namespace estimate {

using namespace geometry;

/// The parameters of estimate.attitude, in SI. A noise is the standard deviation that its random
/// walk reaches in 1 s.
struct AttitudeTuning {
  double sensor_delay = 0.002;
  double gyro_noise = 0.0008;
  double turn_noise = 0.008;
  double bias_drift = 0.00005;
  double bias_std = 0.01;
  Vec3 initial_bias{};
  double rest_rate = 0.044;
};

/// Plain data. Give it samples oldest first, with times in s; the two sensors need not share times
/// or rates. A sample no later than the one before it replaces that one.
class AttitudeFilter {
 public:
  /// Below this, in m/s^2, the sensor falls or is dead, and its reading says nothing of tilt.
  static constexpr double weightless = 2;

  /// Whether a reading is finite and within reach of any real sensor. Give the filter no other.
  static bool plausible(const Vec3& reading) { return squared_norm(reading) < 1e10; }

  explicit AttitudeFilter(const AttitudeTuning& tuning = {})
      : tuning_(tuning), rough_bias_(tuning.initial_bias) {
    kalman_.restart(Kalman::bias, tuning.initial_bias, square(tuning.bias_std));
  }

  void add_gyro(double time, const Vec3& gyro) {
    if (time - accel_time_ > longest_step) {
      rest_ = {};
    }
    const double dt = time - gyro_time_;
    if (dt > longest_bridge) {
      interrupt();
    }
    if (!has_gyro_) {
      coast(time);
    } else if (dt > 0) {
      turn(gyro, dt);
      rest_.add_gyro(gyro, dt);
      learn_bias_at_rest(dt);
    }
    gyro_ = gyro;
    gyro_time_ = time;
    has_gyro_ = true;
  }

  void add_accel(double time, const Vec3& accel) {
    if (time - gyro_time_ > longest_extrapolation) {
      interrupt();
    }
    if (!has_gyro_) {
      coast(time);
    }
    const double dt = time - accel_time_;
    const Vec3 force = rotate(frame_from_sensor_at(time), accel);
    if (norm(accel) < weightless) {
      rest_ = {};
    } else if (!has_tilt_) {
      start_tilt(force);
    } else if (dt > 0) {
      rest_.add_accel(accel, dt);
      correct(force, dt);
    }
    force_ = force;
    accel_time_ = time;
  }

  /// Guesses no turn between now and the next gyro sample.
  void interrupt() {
    frame_from_sensor_ = normalized(frame_from_sensor_at(now()));
    has_gyro_ = false;
    rest_ = {};
  }

  /// Sensor to a z-up world at the newest sample's time. Level until has_tilt().
  Quaternion orientation() const {
    return world_from_frame_ * frame_from_sensor_at(now()) *
           from_rotation_vector(tuning_.sensor_delay * angular_velocity());
  }

  /// The newest gyro sample less the bias; zero unless has_gyro().
  Vec3 angular_velocity() const { return has_gyro_ ? gyro_ - gyro_bias() : Vec3{}; }
  const Vec3& gyro_bias() const { return kalman_[Kalman::bias]; }

  bool has_gyro() const { return has_gyro_; }
  bool has_tilt() const { return has_tilt_; }
  bool at_rest() const { return rest_.at_rest(rough_bias_, tuning_.rest_rate); }

  /// The RMS tilt error that the filter expects, in rad; pi if it knows nothing.
  double tilt_std() const {
    const double length = norm(gravity());
    if (length == 0) {
      return kg::pi;
    }
    const double across = kalman_.variance(Kalman::gravity) -
                          kalman_.variance(Kalman::gravity, (1 / length) * gravity());
    return std::min(std::sqrt(std::max(across, 0.0)) / length, kg::pi);
  }

 private:
  using Kalman = GravityKalman;

  // In s.
  static constexpr double long_ago = -1e12;
  static constexpr double longest_bridge = 5;            // between two gyro samples
  static constexpr double longest_extrapolation = 0.15;  // past the newest gyro sample
  static constexpr double longest_step = 0.2;            // that an acceleration stands for

  double now() const { return std::max(gyro_time_, accel_time_); }
  const Vec3& gravity() const { return kalman_[Kalman::gravity]; }
  const Vec3& velocity() const { return kalman_[Kalman::velocity]; }

  Quaternion frame_from_sensor_at(double time) const {
    const double ahead =
        std::clamp(time - gyro_time_, -longest_extrapolation, longest_extrapolation);
    return frame_from_sensor_ * from_rotation_vector(ahead * angular_velocity());
  }

  /// Integrates a rate that changes linearly between samples, with the coning term.
  void turn(const Vec3& gyro, double dt) {
    const Vec3 before = gyro_ - gyro_bias();
    const Vec3 after = gyro - gyro_bias();
    const Vec3 rate = 0.5 * (before + after);
    const Vec3 angle = dt * rate + (dt * dt / 12) * cross(before, after);
    frame_from_sensor_ = normalized(frame_from_sensor_ * from_rotation_vector(angle));
    kalman_.drift(frame_from_sensor_, dt);

    // What the rate did between the samples is a guess, which matters across a gap.
    constexpr double unseen_bend = 1.7;    // rad/s^2
    constexpr double unseen_change = 0.2;  // share of the change of rate
    const double guess =
        square(unseen_bend * dt * dt) + square(unseen_change * dt) * squared_norm(after - before);
    const double noise =
        square(tuning_.gyro_noise) + square(tuning_.turn_noise) * squared_norm(rate);
    blur_tilt(noise * dt + guess);

    // Errors of scale and alignment act like a bias that changes with the motion.
    constexpr double drift_per_turn = 0.00035;
    kalman_.add_noise(
        Kalman::bias,
        (square(tuning_.bias_drift) + square(drift_per_turn) * squared_norm(rate)) * dt);
  }

  /// The sensor may have turned unseen, by an angle of this variance.
  void blur_tilt(double variance) {
    kalman_.add_noise(Kalman::gravity,
                      std::min(variance, 1.0) * square(dynamics::standard_gravity));
  }

  /// Passes time without a gyro, in which the tilt follows the accelerometer alone.
  void coast(double time) {
    constexpr double unseen_turn = 0.5;  // rad after 1 s
    blur_tilt(square(unseen_turn) * std::max(time - gyro_time_, 0.0));
    gyro_time_ = time;
  }

  void start_tilt(const Vec3& force) {
    restart_tilt(force);
    const double yaw = roll_pitch_yaw(world_from_frame_ * frame_from_sensor_)[2];
    world_from_frame_ = from_rotation_vector({0, 0, -yaw}) * world_from_frame_;
    has_tilt_ = true;
  }

  /// Takes `force` for gravity, with so much doubt that the next samples soon outweigh it.
  void restart_tilt(const Vec3& force) {
    const double doubt = 4 + squared_norm(angular_velocity());
    kalman_.restart(Kalman::gravity, (dynamics::standard_gravity / norm(force)) * force,
                    doubt * square(dynamics::standard_gravity));
    kalman_.restart(Kalman::velocity, {}, 1);
    velocity_mean_ = {};
    unrest_ = {};
    level();
  }

  /// Weighs one acceleration, in the belief that the velocity stays near zero.
  void correct(const Vec3& force, double dt) {
    const double step = std::min(dt, longest_step);
    constexpr double unseen_jerk = 10;  // m/s^3
    kalman_.accelerate(0.5 * (force_ + force), step);
    kalman_.add_noise(Kalman::velocity, std::min(square(unseen_jerk * dt * dt), 1.0));

    constexpr double runaway = 30;  // m/s; sooner a wrong tilt than a real change of speed
    if (norm(velocity()) > runaway) {
      restart_tilt(force);
      return;
    }
    if (at_rest() && rests_at_another_tilt()) {
      restart_tilt(rotate(frame_from_sensor_, rest_.accel()));
      return;
    }
    const double variance = velocity_noise(step) / step;
    kalman_.measure(Kalman::velocity, {1, 0, 0}, 0, variance);
    kalman_.measure(Kalman::velocity, {0, 1, 0}, 0, variance);
    kalman_.measure(Kalman::velocity, {0, 0, 1}, 0, variance);
    level();
  }

  /// How far from zero the velocity has lately been, as a noise density in (m/s)^2 s. Its steady
  /// part counts for little, since that is also what a wrong tilt looks like.
  double velocity_noise(double dt) {
    constexpr double memory = 1;    // s
    constexpr double lever = 0.07;  // m from the sensor to the axis of a turn
    constexpr double least = square(0.05);
    constexpr double most = square(2);
    velocity_mean_.add(velocity(), dt, memory);
    const double swing = squared_norm(velocity() - velocity_mean_.value());
    const double circling = square(lever) * squared_norm(angular_velocity());
    unrest_.add(swing + 0.1 * squared_norm(velocity()) + circling, dt, memory);
    return std::min(least + unrest_.value(), most);
  }

  /// A steady force that is off the vertical is either a turn that the gyro missed, which keeps
  /// its length, or a level acceleration, which keeps its vertical part.
  bool rests_at_another_tilt() const {
    const Vec3 force = rotate(frame_from_sensor_, rest_.accel());
    const double length = norm(force);
    const double weight = norm(gravity());
    return norm(cross(force, gravity())) > 3 * degree * length * weight &&
           std::abs(length - weight) * weight < std::abs(dot(force, gravity()) - square(weight));
  }

  /// At rest the gyro reads its bias. Only the vertical part is taken: the accelerometer gives the
  /// others, and can tell them from a slow tilt.
  void learn_bias_at_rest(double dt) {
    if (rest_.contradicts(gyro_bias()) && tuning_.bias_std > 0) {
      rough_bias_ = rest_.gyro();
      kalman_.restart(Kalman::bias, rough_bias_, square(tuning_.bias_std));
      restart_tilt(rotate(frame_from_sensor_, rest_.accel()));
    }
    if (at_rest()) {
      const Vec3 up = (1 / norm(rest_.accel())) * rest_.accel();
      kalman_.measure(Kalman::bias, up, dot(rest_.gyro(), up), square(0.05 * degree) / dt);
    }
  }

  /// Corrects the tilt by the smallest turn, which leaves the heading alone.
  void level() {
    world_from_frame_ =
        normalized(levelling(rotate(world_from_frame_, gravity())) * world_from_frame_);
  }

  AttitudeTuning tuning_;
  Vec3 rough_bias_;  // judges rest; unlike the estimate, a slow turn cannot drag it along
  Kalman kalman_;
  RestDetector rest_;
  RunningMean<Vec3> velocity_mean_;
  RunningMean<double> unrest_;
  Quaternion frame_from_sensor_;  // at gyro_time_
  Quaternion world_from_frame_;
  Vec3 gyro_{};
  Vec3 force_{};  // the newest acceleration, in the frame
  double gyro_time_ = long_ago;
  double accel_time_ = long_ago;
  bool has_gyro_ = false;
  bool has_tilt_ = false;
};

}  // namespace estimate
