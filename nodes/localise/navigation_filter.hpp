// An error-state Kalman filter that integrates an IMU, and takes aids that come late.
//
//   p' = v,  v' = R (f - ba) - g up,  R' = R [w - bg]
//
// The frame is the one in which the start pose is as stated, and so the frame of a map that begins
// there. It need not be quite level: `up` is estimated too. The errors are those of p, v, the
// attitude (a small turn in that frame), ba, bg, the barometer's offset, and the x and y of `up`.
//
// An aid is compared with the pose of its own time, which is found by integrating the kept IMU
// samples backwards from the present state. Every correction thus reaches the past as well.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "nodes/localise/signals.hpp"
#include "nodes/shared/dynamics/gravity.hpp"
#include "nodes/shared/geometry/pose.hpp"
#include "nodes/shared/kalman/kalman.hpp"

namespace localise {

using namespace geometry;

/// Standard deviations. A density or walk is that of its integral after one second.
struct NavigationNoise {
  double accelerometer = 0.004;      ///< m/s
  double gyro = 2.5e-4;              ///< rad
  double accelerometer_bias = 0.05;  ///< m/s^2, at the start
  double gyro_bias = 0.003;          ///< rad/s, at the start
  double accelerometer_walk = 5e-4;  ///< m/s^2
  double gyro_walk = 2e-5;           ///< rad/s
  double start_speed = 0.5;          ///< m/s
  double start_tilt = 0.02;          ///< rad
  double fix_position = 0.001;       ///< m, on top of the fix's own
  double fix_angle = 5e-4;           ///< rad, likewise
  double odometry_position = 0.002;  ///< m
  double odometry_angle = 5e-4;      ///< rad
  double drift = 0.02;               ///< The share of the way by which odometry and flow err...
  double turn_drift = 1e-3;          ///< rad/m
  double drift_length = 20;          ///< m; ...in one direction, for about this far.
  double flow = 0.02;                ///< rad/s, of one sample
  double altitude = 0.1;             ///< m, of one sample
  double altitude_walk = 0.02;       ///< m
};

enum class Verdict { used, rejected, unusable };

/// Plain data. Times are ages: seconds before the newest IMU sample.
class NavigationFilter {
 public:
  static constexpr std::size_t history = 512;  ///< IMU samples
  static constexpr double gravity = dynamics::default_gravity;

  void start(const Pose& pose, const NavigationNoise& noise) {
    pose_ = pose;
    velocity_ = accelerometer_bias_ = gyro_bias_ = {};
    up_ = {0, 0, 1};
    altitude_offset_ = 0;
    steps_ = 0;
    covariance_ = {};
    widen(at_velocity, 3, noise.start_speed);
    widen(at_accelerometer, 3, noise.accelerometer_bias);
    widen(at_gyro, 3, noise.gyro_bias);
    widen(at_altitude, 1, 1e4);
    widen(at_up, 2, noise.start_tilt);
  }

  /// The sample is the mean over the last `dt`.
  void predict(const spatial::Imu& imu, double dt, const NavigationNoise& noise) {
    const Quaternion half = from_rotation_vector((dt / 2) * (imu.angular_velocity - gyro_bias_));
    const Rotation midway(pose_.orientation * half);
    const Vec3 force = midway(imu.specific_force - accelerometer_bias_);
    const Vec3 acceleration = force - gravity * up_;
    pose_.position = pose_.position + dt * velocity_ + (dt * dt / 2) * acceleration;
    pose_.orientation = normalized(pose_.orientation * half * half);
    velocity_ = velocity_ + dt * acceleration;
    past_[steps_++ % history] = {dt, imu};

    kalman::Sparse<size, size> change;
    change.set_diagonal(at_position, at_velocity, 3, dt);
    change.set_diagonal(at_velocity, at_up, 2, -gravity * dt);
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 tipped = cross(force, axis(i));  // row i of -[force]
      for (std::size_t j = 0; j < 3; ++j) {
        change.set(at_velocity + i, at_turn + j, dt * tipped[j]);
        change.set(at_velocity + i, at_accelerometer + j, -dt * midway.rows[i][j]);
        change.set(at_turn + i, at_gyro + j, -dt * midway.rows[i][j]);
      }
    }
    kalman::predict(covariance_, change);

    const double root = std::sqrt(dt);
    // One sample says little about a gap: allow for 1 m/s^2 and 0.3 rad/s that were not seen.
    const double gap = std::max(dt - longest_step, 0.0);
    widen(at_position, 3, gap * gap / 2);
    widen(at_velocity, 3, noise.accelerometer * root + gap);
    widen(at_turn, 3, noise.gyro * root + 0.3 * gap);
    widen(at_accelerometer, 3, noise.accelerometer_walk * root);
    widen(at_gyro, 3, noise.gyro_walk * root);
    widen(at_altitude, 1, noise.altitude_walk * root);
  }

  /// A pose in the filter's frame. To `insist` is to blame the filter for any disagreement.
  Verdict take_fix(const spatial::PoseWithCovariance& fix, double age, bool insist,
                   const NavigationNoise& noise) {
    const std::optional<Past> then = look_back(age);
    if (!then || !usable({fix.position, fix.orientation})) {
      return Verdict::unusable;
    }
    const Vec3 shift = fix.position - then->pose.position;
    const Vec3 turn = rotation_vector(fix.orientation * inverse(then->pose.orientation));
    // The way back is as noisy as the IMU.
    const double back = std::abs(age);
    const double shift_variance =
        square(noise.fix_position) + square(noise.accelerometer * back) * back / 3;
    const double turn_variance = square(noise.fix_angle) + square(noise.gyro) * back;
    kalman::Measurement<6, size> measurement;
    for (std::size_t i = 0; i < 3; ++i) {
      set_row(measurement, i, shift[i], then->shift_along(axis(i)), shift_variance);
      set_row(measurement, i + 3, turn[i], then->turn_about(axis(i)), turn_variance);
    }
    for (std::size_t i = 0; i < 36; ++i) {
      measurement.noise[i / 6][i % 6] += fix.covariance[i];
    }
    const Verdict verdict = take(measurement, gate_of_6);
    if (verdict != Verdict::rejected || !insist) {
      return verdict;
    }
    widen(at_position, 3, norm(shift));
    widen(at_velocity, 3, noise.start_speed);
    widen(at_turn, 3, norm(turn));
    return take(measurement, gate_of_6);
  }

  /// How the body moved from the age `from` to the age `to`, seen from where it was.
  Verdict take_move(const Pose& move, double from, double to, const NavigationNoise& noise) {
    const std::optional<Leg> leg = look_back(from, to);
    if (!leg) {
      return Verdict::unusable;
    }
    const Pose end = compose(leg->from.pose, move);
    const Vec3 shift = end.position - leg->to.pose.position;
    const Vec3 turn = rotation_vector(end.orientation * inverse(leg->to.pose.orientation));
    const double dt = from - to;
    const double spread = norm(leg->way()) * noise.drift_length;
    const double shift_variance =
        square(noise.odometry_position) * dt + square(noise.drift) * spread;
    const double turn_variance = (square(noise.odometry_angle) + square(noise.gyro)) * dt +
                                 square(noise.turn_drift) * spread;
    kalman::Measurement<6, size> measurement;
    for (std::size_t i = 0; i < 3; ++i) {
      set_row(measurement, i, shift[i], leg->shift_along(axis(i)), shift_variance);
      set_row(measurement, i + 3, turn[i], leg->turn_about(axis(i)), turn_variance);
    }
    return take(measurement, gate_of_6);
  }

  /// The flow that turning does not explain, times the distance, is the way over the ground.
  Verdict take_flow(const Flow& flow, double age, const NavigationNoise& noise) {
    const std::optional<Leg> leg = look_back(age + flow.interval, age);
    if (!leg || !(flow.distance > 0)) {
      return Verdict::unusable;
    }
    const Quaternion& attitude = leg->to.pose.orientation;
    const Vec3 turn = rotation_vector(attitude * inverse(leg->from.pose.orientation));
    const Vec3 down = rotate(attitude, {0, 0, -flow.distance});
    const double variance = square(flow.distance) * flow.interval *
                                (square(noise.flow) * flow.interval + square(noise.gyro)) +
                            square(noise.drift) * norm(leg->way()) * noise.drift_length;
    kalman::Measurement<2, size> measurement;
    for (std::size_t i = 0; i < 2; ++i) {
      // The camera's aim moves over the ground by way + turn x down.
      const Vec3 along = rotate(attitude, axis(i));
      const Vec3 lever = cross(down, along);
      const double predicted = dot(along, leg->way()) + dot(lever, turn);
      set_row(measurement, i, flow.rate[i] * flow.interval * flow.distance - predicted,
              sum(leg->shift_along(along), 1, leg->turn_about(lever)), variance);
    }
    return take(measurement, gate_of_2);
  }

  /// A height above any level. To `insist` is to take a disagreement as a new offset.
  Verdict take_altitude(double altitude, double age, bool insist, const NavigationNoise& noise) {
    const std::optional<Past> then = look_back(age);
    if (!then) {
      return Verdict::unusable;
    }
    Row row = then->shift_along(up_);
    row[at_altitude] = 1;
    row[at_up] += then->pose.position[0];
    row[at_up + 1] += then->pose.position[1];
    const double surprise = altitude - dot(up_, then->pose.position) - altitude_offset_;
    kalman::Measurement<1, size> measurement;
    set_row(measurement, 0, surprise, row, square(noise.altitude));
    if (insist && std::abs(surprise) < 1e5) {
      widen(at_altitude, 1, surprise);
    }
    return take(measurement, gate_of_1);
  }

  const Pose& pose() const { return pose_; }
  const Vec3& velocity() const { return velocity_; }
  const Vec3& gyro_bias() const { return gyro_bias_; }
  const Vec3& up() const { return up_; }
  Vec3 position_std() const {
    return {std::sqrt(covariance_[0][0]), std::sqrt(covariance_[1][1]),
            std::sqrt(covariance_[2][2])};
  }

 private:
  static constexpr std::size_t at_position = 0;
  static constexpr std::size_t at_velocity = 3;
  static constexpr std::size_t at_turn = 6;
  static constexpr std::size_t at_accelerometer = 9;
  static constexpr std::size_t at_gyro = 12;
  static constexpr std::size_t at_altitude = 15;
  static constexpr std::size_t at_up = 16;
  static constexpr std::size_t size = 18;

  // The 99 % points of chi-squared.
  static constexpr double gate_of_1 = 6.635;
  static constexpr double gate_of_2 = 9.210;
  static constexpr double gate_of_6 = 16.812;

  static constexpr double longest_step = 0.05;  // s that one IMU sample can speak for
  static constexpr double oldest = 1;           // s that an aid may be late

  using Row = kalman::Vector<size>;  // how one number's error follows from the present errors

  static Vec3 axis(std::size_t index) {
    Vec3 unit{};
    unit[index] = 1;
    return unit;
  }

  static void put(Row& row, std::size_t at, const Vec3& part) {
    std::copy(part.begin(), part.end(), row.begin() + static_cast<std::ptrdiff_t>(at));
  }

  static Row sum(Row a, double factor, const Row& b) {
    for (std::size_t i = 0; i < size; ++i) {
      a[i] += factor * b[i];
    }
    return a;
  }

  struct Step {
    double dt = 0;
    spatial::Imu imu;
  };

  struct Past {
    Pose pose;
    double age;

    /// dp - age dv + age^2 / 2 da, where the specific force is taken as straight up.
    Row shift_along(const Vec3& direction) const {
      const double half_square = age * age / 2;
      Row row{};
      put(row, at_position, direction);
      put(row, at_velocity, -age * direction);
      put(row, at_turn, half_square * cross({0, 0, gravity}, direction));
      put(row, at_accelerometer, -half_square * rotate(inverse(pose.orientation), direction));
      row[at_up] = -half_square * gravity * direction[0];
      row[at_up + 1] = -half_square * gravity * direction[1];
      return row;
    }

    Row turn_about(const Vec3& direction) const {
      Row row{};
      put(row, at_turn, direction);
      put(row, at_gyro, age * rotate(inverse(pose.orientation), direction));
      return row;
    }
  };

  struct Leg {
    Past from;
    Past to;

    Vec3 way() const { return to.pose.position - from.pose.position; }

    /// Of a way that was measured in the body's frame, so that an error of attitude turns it.
    Row shift_along(const Vec3& direction) const {
      return sum(sum(to.shift_along(direction), -1, from.shift_along(direction)), 1,
                 from.turn_about(cross(direction, way())));
    }

    Row turn_about(const Vec3& direction) const {
      return sum(to.turn_about(direction), -1, from.turn_about(direction));
    }
  };

  /// Nothing if that is too long ago. A little into the future, the last sample goes on.
  std::optional<Past> look_back(double age) const {
    if (!(age >= -longest_step && age <= oldest)) {
      return std::nullopt;
    }
    Pose pose = pose_;
    Vec3 velocity = velocity_;
    double left = age;
    for (std::size_t back = 1; std::abs(left) > 1e-10; ++back) {
      if (back > std::min(steps_, history)) {
        return std::nullopt;
      }
      const Step& step = past_[(steps_ - back) % history];
      const double dt = std::min(left, step.dt);
      const Quaternion half =
          from_rotation_vector((dt / 2) * (gyro_bias_ - step.imu.angular_velocity));
      const Quaternion midway = pose.orientation * half;
      const Vec3 acceleration =
          rotate(midway, step.imu.specific_force - accelerometer_bias_) - gravity * up_;
      pose = {pose.position - dt * velocity + (dt * dt / 2) * acceleration, midway * half};
      velocity = velocity - dt * acceleration;
      left -= dt;
    }
    return Past{pose, age};
  }

  std::optional<Leg> look_back(double from, double to) const {
    const std::optional<Past> first = look_back(from);
    const std::optional<Past> second = look_back(to);
    if (!first || !second || from <= to) {
      return std::nullopt;
    }
    return Leg{*first, *second};
  }

  template <std::size_t M>
  static void set_row(kalman::Measurement<M, size>& measurement, std::size_t index,
                      double innovation, const Row& row, double variance) {
    measurement.innovation[index] = innovation;
    measurement.noise[index][index] = variance;
    for (std::size_t j = 0; j < size; ++j) {
      measurement.jacobian.set(index, j, row[j]);
    }
  }

  template <std::size_t M>
  Verdict take(const kalman::Measurement<M, size>& measurement, double gate) {
    Row error{};
    const kalman::Outcome outcome = kalman::update(covariance_, error, measurement, gate);
    if (!outcome.used) {
      return std::isfinite(outcome.nis) ? Verdict::rejected : Verdict::unusable;
    }
    const auto part = [&](std::size_t at) { return Vec3{error[at], error[at + 1], error[at + 2]}; };
    pose_ = nudged(pose_, part(at_position), part(at_turn));
    velocity_ = velocity_ + part(at_velocity);
    accelerometer_bias_ = accelerometer_bias_ + part(at_accelerometer);
    gyro_bias_ = gyro_bias_ + part(at_gyro);
    altitude_offset_ += error[at_altitude];
    up_ = up_ + Vec3{error[at_up], error[at_up + 1], 0};
    up_ = (1 / norm(up_)) * up_;
    return Verdict::used;
  }

  void widen(std::size_t first, std::size_t count, double deviation) {
    for (std::size_t i = first; i < first + count; ++i) {
      covariance_[i][i] += square(deviation);
    }
  }

  Pose pose_;
  Vec3 velocity_{};
  Vec3 accelerometer_bias_{};
  Vec3 gyro_bias_{};
  Vec3 up_{0, 0, 1};
  double altitude_offset_ = 0;
  kalman::Covariance<size> covariance_{};
  std::array<Step, history> past_{};
  std::size_t steps_ = 0;
};

}  // namespace localise
