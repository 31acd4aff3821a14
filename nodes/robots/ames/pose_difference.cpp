#include <kinegraph/node.hpp>

#include "nodes/robots/ames/estimator.hpp"

namespace ames {

/// The last pose as it is, and the raw gyro. A pose that was measured T after the one before, and
/// lies d from it, gives u += (1 - exp(-T / tau)) (d / T - u).
struct PoseDifference {
  EstimatorPorts ports{0.05};
  kg::Param<double> tau{"tau",       "smooths the velocity", kg::unit("s"), kg::positive,
                        kg::tunable, kg::defaults_to(0.02)};

  struct State {
    Estimate last;
    Track track;
  };

  void step(State& state, kg::Tick tick) const {
    Estimate& last = state.last;
    ports.check_gap(state.track, tick);
    if (ports.has_new_pose(state.track, tick.now)) {
      if (state.track.alive) {
        const double elapsed = kg::seconds(ports.pose.measured() - state.track.measured);
        const double share = -kg::expm1(-elapsed / *tau);
        for (std::size_t i = 0; i < 3; ++i) {
          const double speed = (ports.pose->position[i] - last.position[i]) / elapsed;
          last.velocity[i] += share * (speed - last.velocity[i]);
        }
      } else {
        last.velocity = {};
        state.track.begin();
      }
      last.position = ports.pose->position;
      last.orientation = ports.pose->orientation;
      ports.note_pose(state.track, tick.now);
    }
    ports.check_silence(state.track, tick.now);
    last.body_rate = *ports.gyro;
    last.frame_rate = ports.motion->angular_velocity;
    ports.publish(last, state.track, tick.now);
  }
};

KINEGRAPH_NODE(PoseDifference, "ames.pose_difference",
               "Estimates by differencing poses, in place of the EKF");

}  // namespace ames
