#include <kinegraph/node.hpp>

#include "nodes/robots/vortex/forces.hpp"

namespace vortex {

/// The change in position between two samples, along the heading and over the time between their
/// measurements, smoothed. A lost sample thus makes no spike.
struct Speed {
  kg::Input<Vec2> position{"position", "[x, y]", kg::unit("m")};
  kg::Input<double> heading{"heading", "anticlockwise from +x", kg::unit("rad")};
  kg::Output<double> speed{"speed", "forwards", kg::unit("m/s")};
  kg::Param<double> tau{"tau",
                        "smooths it; 0 for not at all",
                        kg::unit("s"),
                        kg::between(0, 10),
                        kg::defaults_to(0.2),
                        kg::tunable};

  struct State {
    Vec2 last{};
    kg::Time last_measured = 0;
    double speed = 0;
    bool started = false;
  };

  void step(State& state) const {
    const double dt = kg::seconds(position.measured() - state.last_measured);
    if (state.started && dt > 0) {
      const kg::SinCos ahead = kg::sincos(*heading);
      const double rate = dot(way(state.last, *position), {ahead.cos, ahead.sin}) / dt;
      state.speed += smoothing_share(dt, *tau) * (rate - state.speed);
    }
    state.last = *position;
    state.last_measured = position.measured();
    state.started = true;
    speed.publish(state.speed);
  }
};

KINEGRAPH_NODE(Speed, "vortex.speed", "The forward speed, from the pose");

}  // namespace vortex
