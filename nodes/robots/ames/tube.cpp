#include <kinegraph/node.hpp>

#include "nodes/robots/ames/relative_motion.hpp"
#include "nodes/robots/ames/signals.hpp"

namespace ames {

/// The paper's task. A laser shines along the body's -z, and is to pass through a tube and stay
/// there. A tube is convex, so the beam passes if it is inside at both ends.
struct Tube {
  kg::Input<spatial::Pose> body{"body", "its true pose in the world"};
  kg::Output<Six> aim{"aim",
                      "the shift from the beam to the middle of the mouth, and the turn that "
                      "would align it; in the world"};
  kg::Output<bool> through{"through", "whether the beam comes out of the far end"};
  kg::Output<double> streak{"streak", "for how long it has, without a break", kg::unit("s")};
  kg::Output<bool> done{"done", "whether that has ever lasted long enough"};
  kg::Output<kg::Vec3> beam_end{"beam_end", "where to stop drawing the beam", kg::unit("m")};

  kg::Param<kg::Vec3> mouth{"mouth", "the middle of the near end", kg::unit("m")};
  kg::Param<kg::Vec3> exit{"exit", "the middle of the far end", kg::unit("m")};
  kg::Param<double> bore{"bore", "the inner diameter", kg::unit("m"), kg::positive};
  kg::Param<kg::Duration> dwell{"dwell", "how long is enough", kg::non_negative,
                                kg::defaults_to(3)};

  struct State {
    kg::Time since = 0;
    bool through = false;
    bool done = false;
  };

  void configure(kg::Setup setup) const {
    if ((spatial::vector(*exit) - spatial::vector(*mouth)).norm() < 1e-6) {
      setup.fail(exit, "the tube has no length: this is where its mouth is");
    }
  }

  void step(State& state, kg::Tick tick) const {
    const spatial::Transform pose = spatial::transform(*body);
    const Vector3 beam = pose.rotation * Vector3(0, 0, -1);
    const Vector3 near = spatial::vector(*mouth);
    const Vector3 far = spatial::vector(*exit);
    const Vector3 axis = (far - near).normalized();
    const double slant = std::max(beam.dot(axis), 0.1);
    const double to_mouth = (near - pose.position).dot(axis) / slant;
    const double to_exit = (far - pose.position).dot(axis) / slant;
    const Vector3 miss = near - pose.position - to_mouth * beam;
    const Vector3 far_miss = far - pose.position - to_exit * beam;
    const bool passes =
        beam.dot(axis) > 0.1 && to_mouth > 0 && std::max(miss.norm(), far_miss.norm()) < *bore / 2;

    state.since = passes && state.through ? state.since : tick.now;
    state.through = passes;
    state.done = state.done || (passes && tick.now - state.since >= dwell->ns);
    Six correction{};
    set_part(correction, 0, miss);
    set_part(correction, 3, spatial::cross(beam, axis));
    aim.publish(correction);
    through.publish(passes);
    streak.publish(kg::seconds(tick.now - state.since));
    done.publish(state.done);
    const double length = passes ? to_exit + 0.2 : std::clamp(to_mouth, 0.3, 1.5);
    beam_end.publish(spatial::plain(pose.position + length * beam));
  }
};

KINEGRAPH_NODE(Tube, "ames.tube", "Judges whether the body's laser passes through a tube");

}  // namespace ames
