// What the aerial manipulator's nodes send each other.
//
// The frames are the world, with z up; the body, at its centre of mass; the camera, with x along
// its optical axis, y left and z up; and the virtual camera, which has the camera's origin and a
// smoothed attitude. Angles are [roll, pitch, yaw], meaning Rz(yaw) Ry(pitch) Rx(roll).
#pragma once

#include <array>
#include <cstdint>
#include <kinegraph/math.hpp>
#include <kinegraph/signal.hpp>

#include "nodes/shared/dynamics/gravity.hpp"

namespace ames {

/// Three lengths and three angles, or a force and a torque.
using Six = std::array<double, 6>;

inline constexpr double gravity = dynamics::default_gravity;

/// Roll and yaw merge at a pitch of 90 deg, so no pose is used beyond this one.
inline constexpr double steepest_pitch = 80 * kg::pi / 180;

/// How the virtual camera moves in the world, in its own frame.
struct FrameMotion {
  kg::Vec3 angular_velocity{};
  kg::Vec3 acceleration{};
  kg::Vec3 gravity{};
};

KINEGRAPH_SIGNAL(FrameMotion, "ames.FrameMotion",
                 kg::field("angular_velocity", &FrameMotion::angular_velocity,
                           "in the virtual camera's frame", kg::unit("rad/s")),
                 kg::field("acceleration", &FrameMotion::acceleration, "likewise; 0 at rest",
                           kg::unit("m/s^2")),
                 kg::field("gravity", &FrameMotion::gravity, "likewise; points down",
                           kg::unit("m/s^2")));

/// The body as seen from the virtual camera.
struct Estimate {
  kg::Vec3 position{};
  kg::Quaternion orientation;
  kg::Vec3 velocity{};
  kg::Vec3 body_rate{};
  kg::Vec3 frame_rate{};
  double silence = 0;
  std::uint64_t track = 0;
};

KINEGRAPH_SIGNAL(
    Estimate, "ames.Estimate",
    kg::field("position", &Estimate::position, "in the virtual camera's frame", kg::unit("m")),
    kg::field("orientation", &Estimate::orientation, "from the body to the virtual camera"),
    kg::field("velocity", &Estimate::velocity, "the rate of change of position", kg::unit("m/s")),
    kg::field("body_rate", &Estimate::body_rate, "against the world, in the body's frame",
              kg::unit("rad/s")),
    kg::field("frame_rate", &Estimate::frame_rate, "the virtual camera's, in its own frame",
              kg::unit("rad/s")),
    kg::field("silence", &Estimate::silence, "since the last pose arrived", kg::unit("s")),
    kg::field("track", &Estimate::track,
              "grows each time that the markers are found anew; while they are lost it is 0, and "
              "only body_rate holds"));

/// The 30 states of the relative filter.
struct FilterState {
  kg::Vec3 position{};
  kg::Vec3 angles{};
  kg::Vec3 velocity{};
  kg::Vec3 body_rate{};
  kg::Vec3 frame_rate{};
  kg::Vec3 body_acceleration{};
  kg::Vec3 frame_acceleration{};
  kg::Vec3 frame_rate_change{};
  kg::Vec3 gyro_bias{};
  kg::Vec3 accelerometer_bias{};
};

KINEGRAPH_SIGNAL(
    FilterState, "ames.FilterState",
    kg::field("position", &FilterState::position, "in the virtual camera's frame", kg::unit("m")),
    kg::field("angles", &FilterState::angles, "of the body in that frame", kg::unit("rad")),
    kg::field("velocity", &FilterState::velocity, "the rate of change of position",
              kg::unit("m/s")),
    kg::field("body_rate", &FilterState::body_rate, "in the body's frame", kg::unit("rad/s")),
    kg::field("frame_rate", &FilterState::frame_rate, "the virtual camera's, in its own frame",
              kg::unit("rad/s")),
    kg::field("body_acceleration", &FilterState::body_acceleration, "in the body's frame",
              kg::unit("m/s^2")),
    kg::field("frame_acceleration", &FilterState::frame_acceleration,
              "the virtual camera's, in its own frame", kg::unit("m/s^2")),
    kg::field("frame_rate_change", &FilterState::frame_rate_change, "the derivative of frame_rate",
              kg::unit("rad/s^2")),
    kg::field("gyro_bias", &FilterState::gyro_bias, "of the body's gyro", kg::unit("rad/s")),
    kg::field("accelerometer_bias", &FilterState::accelerometer_bias, "of the body's accelerometer",
              kg::unit("m/s^2")));

enum class Mode : std::uint8_t { waiting, tracking, coasting, holding };

}  // namespace ames
