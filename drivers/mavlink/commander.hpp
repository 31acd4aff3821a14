// PX4's rules for modes and arming, as far as the emulator needs them. Times are in seconds.
#pragma once

#include <utility>

#include "drivers/mavlink/frames.hpp"

namespace device::mavlink {

class Commander {
 public:
  enum class Fallback { position, land };
  struct Rules {
    double offboard_timeout = 1;
    Fallback fallback = Fallback::position;
  };

  Commander() = default;
  Commander(const Rules& rules, bool flying) : rules_(rules), armed_(flying), flying_(flying) {}

  Mode mode() const { return mode_; }
  bool armed() const { return armed_; }
  bool in_failsafe() const { return in_failsafe_; }

  /// First in each step. `pose` is nullptr while there is no estimate.
  void advance(double time, const spatial::Pose* pose) {
    const double dt = time - std::exchange(time_, time);
    if (pose != nullptr) {
      const Vec3 forward = geometry::rotate(pose->orientation, {1, 0, 0});
      here_ = {pose->position, {}, {}, kg::atan2(forward[1], forward[0]), {}};
      held_ = held_.position ? held_ : here_;
    }
    has_estimate_ = pose != nullptr;
    if (mode_ == offboard_mode && (time - fed_ > rules_.offboard_timeout || !has_estimate_)) {
      select(rules_.fallback == Fallback::land ? auto_mode : position_mode);
      in_failsafe_ = true;
    }
    if (mode_ == auto_mode && held_.position) {
      held_.velocity = Vec3{0, 0, -landing_speed};
      (*held_.position)[2] -= landing_speed * dt;
    }
  }

  void feed(const SetPoint& point) {
    fed_since_ = time_ - fed_ < 0.5 ? fed_since_ : time_;
    fed_ = time_;
    offered_ = point;
  }

  void select(Mode mode) {
    held_ = here_;
    mode_ = mode;
    in_failsafe_ = false;
  }

  Result set_mode(const CommandLong& command) {
    const long main = std::lround(command.params[1]);
    const long sub = std::lround(command.params[2]);
    if (command.params[0] != 1) {  // It is not one of PX4's own modes.
      return unsupported;
    }
    if (main == offboard_mode) {
      if (mode_ != offboard_mode && !is_ready_for_offboard()) {
        return try_later;
      }
      select(offboard_mode);
    } else if (main == position_mode || (main == auto_mode && sub == land_sub_mode)) {
      select(main == position_mode ? position_mode : auto_mode);
    } else {
      return unsupported;
    }
    return accepted;
  }

  Result arm_or_disarm(const CommandLong& command) {
    constexpr float by_force = 21196;
    const bool arms = command.params[0] == 1;
    if (arms ? !has_estimate_ : flying_ && command.params[1] != by_force) {
      return denied;
    }
    armed_ = arms;
    return accepted;
  }

  /// What its position controller follows. Until the timeout, that is the last set-point.
  SetPoint target() const {
    SetPoint point = mode_ == offboard_mode ? offered_ : held_;
    point.position = point.position ? point.position : here_.position;
    point.yaw = point.yaw ? point.yaw : here_.yaw;
    return point;
  }

 private:
  static constexpr double landing_speed = 0.7;  // m/s

  bool is_ready_for_offboard() const {
    return has_estimate_ && time_ - fed_ < 0.5 && fed_ - fed_since_ > 1;
  }

  Rules rules_;
  Mode mode_ = position_mode;
  bool armed_ = false;
  bool flying_ = false;
  bool in_failsafe_ = false;
  bool has_estimate_ = false;
  double time_ = 0;
  double fed_ = -std::numeric_limits<double>::infinity();
  double fed_since_ = 0;  // with no gap
  SetPoint here_;
  SetPoint held_;
  SetPoint offered_;
};

}  // namespace device::mavlink
