#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/robots/crane/dynamics.hpp"

namespace crane {

/// Integrates the equations of dynamics.hpp up to now, with the force held since the last step. It
/// starts at rest and carries on through arming and trips.
struct Plant {
  kg::Input<Vec2> force{"force", "[push on the cart, minus the cable's tension]", kg::unit("N")};
  kg::Output<CraneState> truth{"state", "the true state"};
  kg::Output<Vec2> payload{"payload", "the true [y1, y2]", kg::unit("m")};

  kg::Param<Vec2> start_at{"start", "where the payload hangs at first", kg::unit("m")};
  kg::Param<double> cart_mass{"cart_mass", "M", kg::unit("kg"), kg::positive};
  kg::Param<double> payload_mass{"payload_mass", "m", kg::unit("kg"), kg::positive};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::positive,
                            kg::defaults_to(default_gravity)};
  kg::Param<double> swing_damping{"swing_damping", "swing deceleration per swing rate",
                                  kg::unit("1/s"), kg::non_negative, kg::defaults_to(0.02)};
  kg::Param<double> stowed_length{"stowed_length", "length at which the payload meets the cart",
                                  kg::unit("m"), kg::positive, kg::defaults_to(0.02)};
  kg::Param<bool> brakes{"brakes",
                         "whether brakes hold cart and winch while the graph is not armed",
                         kg::defaults_to(false)};

  struct State {
    CraneState crane;
    bool running = false;
  };

  void configure(kg::Setup setup) const {
    if (-start_at[1] < *stowed_length) {
      setup.fail(start_at,
                 "the start must be at least stowed_length below the rail: y2 points upward and "
                 "is 0 at the rail");
    }
  }

  void step(State& state, kg::Tick tick) const {
    CraneState& crane = state.crane;
    if (state.running) {
      const Model model{*cart_mass,     *payload_mass,  *gravity,
                        *swing_damping, *stowed_length, *brakes && !tick.armed()};
      crane = advance(model, crane, *force, tick.dt);
    } else {
      state = {{.cart_position = start_at[0], .cable_length = -start_at[1]}, true};
    }
    const Vec2 position = payload_position(crane.cart_position, crane.cable_length, crane.swing);
    if (!std::isfinite(position[0]) || !std::isfinite(position[1])) {
      tick.fault("the crane's state is no longer finite: put a guard with limits on its force");
    }
    truth.publish(crane, tick.now);
    payload.publish(position, tick.now);
  }
};

KINEGRAPH_NODE(Plant, "crane.plant", "Simulates a cart with a payload on a cable");

}  // namespace crane
