#include <algorithm>
#include <kinegraph/node.hpp>

#include "nodes/robots/vortex/forces.hpp"

namespace vortex {

/// critical = max(0, m g (sin(tilt) / friction - cos(tilt))), and
/// reference = max(least, (1 + reserve) critical).
/// The direction of gravity is smoothed first: on a ceiling, noise in any direction looks like a
/// slope, and so would raise the mean.
struct Critical {
  kg::Input<Vec2> attitude{"attitude", "[roll, pitch]", kg::unit("rad")};
  kg::Output<double> critical{"critical", "the least suction that holds", kg::unit("N")};
  kg::Output<double> reference{"reference", "the suction to keep", kg::unit("N")};

  kg::Param<double> mass{"mass", "of the robot and the tether that it carries", kg::unit("kg"),
                         kg::positive, kg::tunable};
  kg::Param<double> friction{"friction", "between wheels and surface", kg::unit("1"), kg::positive,
                             kg::tunable};
  kg::Param<double> reserve{"reserve",
                            "the share that is added to the critical force",
                            kg::unit("1"),
                            kg::between(0, 1),
                            kg::defaults_to(0.5),
                            kg::tunable};
  kg::Param<double> least{"least",
                          "the reference's floor, which keeps the fan turning",
                          kg::unit("N"),
                          kg::non_negative,
                          kg::defaults_to(16),
                          kg::tunable};
  kg::Param<double> tau{"tau",
                        "smooths the direction of gravity; 0 for not at all",
                        kg::unit("s"),
                        kg::between(0, 1),
                        kg::defaults_to(0.05),
                        kg::tunable};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::positive,
                            kg::defaults_to(default_gravity)};

  struct State {
    Down down{};  // Its length does not matter, so it may grow from nothing.
  };

  void step(State& state, kg::Tick tick) const {
    const Down down = down_from(*attitude);
    const double share = tick.dt > 0 ? smoothing_share(tick.dt, *tau) : 1;
    for (std::size_t i = 0; i < down.size(); ++i) {
      state.down[i] += share * (down[i] - state.down[i]);
    }
    const double force = critical_force(state.down, *mass * *gravity, *friction);
    critical.publish(force);
    reference.publish(std::max((1 + *reserve) * force, *least));
  }
};

KINEGRAPH_NODE(Critical, "vortex.critical", "The suction that an attitude needs");

}  // namespace vortex
