// What both estimators share: their ports, and the rules by which a track begins and ends.
#pragma once

#include <kinegraph/node.hpp>

#include "nodes/robots/ames/signals.hpp"
#include "nodes/shared/spatial/rotation.hpp"

namespace ames {

/// An unbroken stretch of sight of the markers.
struct Track {
  std::uint64_t count = 0;
  bool alive = false;
  kg::Time arrived = 0;   ///< Of the last pose that was used.
  kg::Time measured = 0;  ///< Likewise.

  void begin() {
    ++count;
    alive = true;
  }
};

struct EstimatorPorts {
  kg::Input<spatial::PoseWithCovariance> pose{"pose", "of the body, in the virtual camera's frame",
                                              kg::optional};
  kg::Input<FrameMotion> motion{"motion", "of the virtual camera"};
  kg::Input<kg::Vec3> gyro{"gyro", "the body's, in its frame", kg::unit("rad/s")};
  kg::Output<Estimate> estimate{"estimate", "of the body, as seen from the virtual camera"};
  kg::Param<kg::Duration> coast;
  kg::Param<kg::Duration> oldest{"max_pose_age", "a pose from an older image is not used",
                                 kg::between(0, 0.25), kg::defaults_to(0.1)};
  kg::Counter unusable{"poses_unusable",
                       "too old, out of order, not finite or pitched over 80 deg"};
  kg::Counter losses{"losses", "times that the markers were given up"};

  explicit EstimatorPorts(double usual_coast)
      : coast("coast", "how long it carries on after the last pose", kg::between(0, 2),
              kg::defaults_to(usual_coast)) {}

  bool has_new_pose(const Track& track, kg::Time now) const {
    if (!pose.fresh() || pose.stands_in()) {
      return false;
    }
    const spatial::Transform seen = spatial::transform(*pose);
    const bool usable = now - pose.measured() <= oldest->ns &&
                        (!track.alive || pose.measured() > track.measured) &&
                        std::isfinite(seen.position.sum()) &&
                        std::abs(seen.rotation(2, 0)) <= kg::sin(steepest_pitch);
    unusable.add(usable ? 0 : 1);
    return usable;
  }

  void note_pose(Track& track, kg::Time now) const {
    track.arrived = now;
    track.measured = pose.measured();
  }

  void end_if(bool over, Track& track) const {
    if (over && track.alive) {
      track.alive = false;
      losses.add();
    }
  }

  /// Call it first in a step. After a gap in the steps, the track is of no use.
  void check_gap(Track& track, const kg::Tick& tick) const { end_if(tick.dt > 0.1, track); }

  void check_silence(Track& track, kg::Time now) const {
    end_if(now - track.arrived > coast->ns, track);
  }

  void publish(Estimate value, const Track& track, kg::Time now) const {
    value.silence = kg::seconds(now - track.arrived);
    value.track = track.alive ? track.count : 0;
    estimate.publish(value, now);
  }
};

}  // namespace ames
