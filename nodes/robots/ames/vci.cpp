#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/robots/ames/virtual_camera.hpp"

namespace ames {

/// The virtual camera and IMU of virtual_camera.hpp. A pose is turned by the angle that lay between
/// the two cameras when its image was taken: at 2.5 m and 0.33 rad/s, 10 ms would be 8 mm.
struct Vci {
  kg::Input<kg::Vec3> attitude{"attitude", "the camera's [roll, pitch, yaw] in the world",
                               kg::unit("rad")};
  kg::Input<kg::Vec3> gyro{"gyro", "the camera's, in its frame", kg::unit("rad/s")};
  kg::Input<kg::Vec3> accelerometer{"accelerometer", "the camera's, in its frame: up, at rest",
                                    kg::unit("m/s^2")};
  kg::Input<spatial::PoseWithCovariance> seen{"seen", "the body, in the camera's frame",
                                              kg::optional};
  kg::Output<spatial::PoseWithCovariance> pose{"pose", "each of those, in the virtual camera's"};
  kg::Output<FrameMotion> motion{"motion", "of the virtual camera"};
  kg::Output<kg::Quaternion> orientation{"orientation", "of the virtual camera, in the world"};

  kg::Param<std::array<bool, 3>> filtered{"filtered", "which of roll, pitch and yaw are smoothed",
                                          kg::defaults_to_json("[true, true, true]")};
  kg::Param<kg::Vec3> cutoff{"cutoff",
                             "where each is 3 dB down",
                             kg::unit("Hz"),
                             kg::between(1e-4, 100),
                             kg::defaults_to_json("[0.28, 0.28, 0.28]"),
                             kg::tunable};
  kg::Param<double> short_lag{
      "short_lag",           "the shorter of the two time constants, at most",
      kg::unit("s"),         kg::positive,
      kg::defaults_to(0.16), kg::tunable};
  kg::Param<double> attitude_noise{"attitude_noise", "the standard deviation of each angle",
                                   kg::unit("rad"), kg::non_negative, kg::defaults_to(1e-4)};
  kg::Param<double> max_jump{
      "max_jump", "a larger step of the attitude, unless the gyro confirms it, is no turn",
      kg::unit("rad"), kg::positive, kg::defaults_to("0.2 deg")};
  kg::Counter jumps{"attitude_jumps", "such steps"};
  kg::Counter dropped{"poses_dropped",
                      "older than the attitudes in memory, or seen at a pitch of over 80 deg"};

  /// The turn from the camera to the virtual one, as a rotation vector.
  struct Moment {
    kg::Time time = 0;
    kg::Vec3 turn{};
  };
  kg::StateArray<Moment> past{"past", "the last quarter of a second, oldest overwritten first"};

  struct State {
    AttitudeFilter filter;
    std::uint64_t steps = 0;
    // Of the last step.
    kg::Time measured = 0;
    kg::Vec3 attitude{};
    kg::Vec3 gyro{};
  };

  void configure(kg::Setup setup) {
    if (setup.period() < 1e-4 || setup.period() > 0.05) {
      setup.fail("it needs a rate of 20 Hz to 10 kHz");
    }
    past.resize(static_cast<std::size_t>(0.25 / setup.period()) + 2);
  }

  void step(State& state, kg::Tick tick) const {
    if (attitude.stands_in() || gyro.stands_in() || accelerometer.stands_in() ||
        !std::isfinite(attitude[0] + attitude[1] + attitude[2])) {
      return;
    }
    std::array<Lags, 3> lags{};
    for (std::size_t i = 0; i < 3; ++i) {
      lags[i] = filtered[i] ? lags_for(cutoff[i], *short_lag) : Lags{};
    }
    absorb_jump(state);
    const VirtualView view = state.filter.step(*attitude, {*gyro, *accelerometer}, lags, tick.dt);
    const kg::Time time = attitude.measured();
    past[state.steps++ % past.size()] = {
        time, spatial::plain(spatial::rotation_vector(view.virtual_from_camera))};
    motion.publish(view.motion, time);
    orientation.publish(spatial::quaternion(view.world_from_virtual), time);
    if (seen.fresh() && !seen.stands_in()) {
      pass_on(state);
    }
  }

  /// An attitude sensor that finds north anew jumps while the camera is still. The virtual camera
  /// jumps with it, or else the body's goal would swing by that angle.
  void absorb_jump(State& state) const {
    using spatial::vector;
    const Matrix3 back = spatial::from_roll_pitch_yaw(vector(state.attitude)).transpose();
    const Matrix3 now = spatial::from_roll_pitch_yaw(vector(*attitude));
    const Vector3 turn = spatial::rotation_vector(back * now);
    const double elapsed = kg::seconds(attitude.measured() - state.measured);
    const Vector3 unexplained = turn - elapsed / 2 * (vector(state.gyro) + vector(*gyro));
    if (state.steps > 0 && turn.norm() > *max_jump && unexplained.norm() > *max_jump) {
      state.filter.shift(spatial::wrap(vector(*attitude) - vector(state.attitude)));
      jumps.add();
    }
    state.measured = attitude.measured();
    state.attitude = *attitude;
    state.gyro = *gyro;
  }

  void pass_on(const State& state) const {
    if (!filtered[0] && !filtered[1] && !filtered[2]) {
      pose.publish(*seen, seen.measured());
      return;
    }
    const std::optional<Vector3> turn = turn_at(state, seen.measured());
    if (turn && std::abs(spatial::wrap(attitude[1])) <= steepest_pitch) {
      pose.publish(seen_virtually(*seen, spatial::from_rotation_vector(*turn), *attitude_noise),
                   seen.measured());
    } else {
      dropped.add();
    }
  }

  std::optional<Vector3> turn_at(const State& state, kg::Time time) const {
    const Moment* later = nullptr;
    for (std::uint64_t back = 1; back <= std::min<std::uint64_t>(state.steps, past.size());
         ++back) {
      const Moment& moment = past[(state.steps - back) % past.size()];
      if (moment.time <= time) {
        Vector3 turn = spatial::vector(moment.turn);
        if (later != nullptr) {
          const double share =
              kg::seconds(time - moment.time) / kg::seconds(later->time - moment.time);
          turn += share * (spatial::vector(later->turn) - turn);
        }
        return turn;
      }
      later = &moment;
    }
    return std::nullopt;
  }
};

KINEGRAPH_NODE(Vci, "ames.vci", "A virtual camera and IMU that smooth the hand's rotations");

}  // namespace ames
