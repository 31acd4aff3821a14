#include <kinegraph/node.hpp>

#include "nodes/robots/ames/relative_motion.hpp"
#include "nodes/robots/ames/signals.hpp"

namespace ames {

/// Turns the recorded poses of a handheld camera into offsets from the first, for ames.hand. They
/// are poses of the optical frame, which has z forward, x right and y down, as in TUM's files.
struct HandTrack {
  kg::Input<std::array<double, 7>> row{"row", "[x, y, z, qx, qy, qz, qw], in any world"};
  kg::Output<Six> offset{"offset", "[forward, left, up, roll, pitch, yaw] from the first pose"};
  kg::Param<double> shift_scale{"shift_scale", "multiplies the lengths", kg::unit("1"),
                                kg::non_negative, kg::defaults_to(1)};
  kg::Param<double> turn_scale{"turn_scale", "multiplies the rotation vector", kg::unit("1"),
                               kg::non_negative, kg::defaults_to(1)};

  struct State {
    spatial::Pose first;
    bool started = false;
  };

  void step(State& state, kg::Tick tick) const {
    const kg::Quaternion q{row[6], row[3], row[4], row[5]};
    if (!(std::abs(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z - 1) < 0.05)) {
      tick.fault("the last four numbers of a row are no unit quaternion");
    }
    const Matrix3 optical_from_camera = spatial::from_rows({0, -1, 0}, {0, 0, -1}, {1, 0, 0});
    const spatial::Transform camera{part(*row, 0), spatial::rotation(q) * optical_from_camera};
    if (!state.started) {
      state = {camera.pose(), true};
    }
    const spatial::Transform moved = spatial::transform(state.first).inverse() * camera;
    const Vector3 turn = *turn_scale * spatial::rotation_vector(moved.rotation);
    Six scaled{};
    set_part(scaled, 0, *shift_scale * moved.position);
    set_part(scaled, 3, spatial::roll_pitch_yaw(spatial::from_rotation_vector(turn)));
    offset.publish(scaled);
  }
};

KINEGRAPH_NODE(HandTrack, "ames.hand_track", "Makes a hand's offsets of recorded camera poses");

}  // namespace ames
