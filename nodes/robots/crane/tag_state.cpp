#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/shared/geometry/placement.hpp"

namespace crane::from_tags {

using namespace geometry;

/// Measures the crane from the poses of three tags in one camera's frame.
///
/// The reference tag, whose place in the crane's frame (that of crane.bodies) is known, tells where
/// the camera is. Of the other two only the bearings count, since one small tag tells its distance
/// poorly: each line of sight is cut with the plane z = depth. With the cart's tag at c and the
/// payload's at p, x = c1, l = |p - c| and θ = atan2(p1 - c1, c2 - p2).
struct TagState {
  kg::Input<Pose> reference{"reference", "the fixed tag, in the camera's frame"};
  kg::Input<Pose> cart{"cart", "the tag in front of where the cable leaves the cart"};
  kg::Input<Pose> payload{"payload", "the tag in front of where the cable ends"};
  kg::Output<double> cart_position{"cart_position", "x", kg::unit("m")};
  kg::Output<double> cable_length{"cable_length", "l", kg::unit("m")};
  kg::Output<double> swing{"swing", "from straight down, towards +y1", kg::unit("rad")};

  kg::Param<Placement> place{"reference_tag", "where the fixed tag is in the crane's frame"};
  kg::Param<double> depth{"depth", "of the two moving tags, in front of the cable", kg::unit("m"),
                          kg::defaults_to(0)};
  kg::Param<int> frames{"frames", "over which the reference is averaged while the camera is still",
                        kg::between(1, 100'000), kg::defaults_to(100), kg::tunable};
  kg::Param<double> moved{"moved",
                          "a sideways jump of the reference that restarts that average",
                          kg::unit("m"),
                          kg::positive,
                          kg::defaults_to("1 mm"),
                          kg::tunable};
  kg::Param<double> off_rail{"off_rail",
                             "a frame that puts the cart further off it is refused",
                             kg::unit("m"),
                             kg::positive,
                             kg::defaults_to("1 cm"),
                             kg::tunable};
  kg::Counter refused{"frames_refused", "frames in which the tags could not be this crane's"};

  struct State {
    Pose mean;  // of the reference
    int count = 0;
  };

  void step(State& state) const {
    if (reference.fresh()) {
      average(state, *reference);
    }
    if (!cart.fresh() || !payload.fresh() || cart.measured() != payload.measured()) {
      return;
    }
    const Pose camera = chain(place->pose(), reversed(state.mean));
    const std::optional<Vec3> top = in_plane(camera, *cart);
    const std::optional<Vec3> end = in_plane(camera, *payload);
    if (!top || !end || !(std::abs((*top)[1]) <= *off_rail) || !((*end)[1] < (*top)[1])) {
      refused.add();
      state.count = 0;
      return;
    }
    const Vec3 cable = *end - *top;
    cart_position.publish((*top)[0], cart.measured());
    cable_length.publish(norm(cable), cart.measured());
    swing.publish(kg::atan2(cable[0], -cable[1]), cart.measured());
  }

  void average(State& state, const Pose& seen) const {
    Pose& mean = state.mean;
    const double sideways = norm(cross(seen.position, mean.position)) / norm(mean.position);
    if (state.count == 0 || !(sideways <= *moved)) {
      state = {seen, 1};
      return;
    }
    state.count = std::min(state.count + 1, *frames);
    const double share = 1.0 / state.count;
    const Quaternion turn = seen.orientation * inverse(mean.orientation);
    const double part = std::copysign(share, turn.w);
    const Quaternion some{1 - share + part * turn.w, part * turn.x, part * turn.y, part * turn.z};
    mean = {mean.position + share * (seen.position - mean.position),
            normalized(some * mean.orientation)};
  }

  std::optional<Vec3> in_plane(const Pose& camera, const Pose& tag) const {
    const Vec3 sight = rotate(camera.orientation, tag.position);
    const double stretch = (*depth - camera.position[2]) / sight[2];
    // The tag's own distance is rough, but a wrong tag or size shows in it.
    if (!(std::abs(stretch - 1) < 0.2)) {
      return std::nullopt;
    }
    return camera.position + stretch * sight;
  }
};

KINEGRAPH_NODE(TagState, "crane.tag_state",
               "Measures cart position, cable length and swing from the poses of three tags");

}  // namespace crane::from_tags
