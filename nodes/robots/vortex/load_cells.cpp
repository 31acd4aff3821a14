#include <kinegraph/node.hpp>

#include "nodes/robots/vortex/forces.hpp"
#include "nodes/shared/conventions/lengths.hpp"

namespace vortex {

/// The fan rests on load cells, which feel its weight as well as its pull:
/// suction = sum(scale (cells - zero)) - fan_mass g cos(roll) cos(pitch), smoothed.
struct LoadCells {
  kg::Input<kg::Values> cells{"cells", "each cell's reading, towards the surface", kg::unit("N")};
  kg::Input<Vec2> attitude{"attitude", "[roll, pitch]", kg::unit("rad")};
  kg::Output<double> suction{"suction", "as measured", kg::unit("N")};

  kg::Param<double> fan_mass{"fan_mass", "of all that rests on the cells", kg::unit("kg"),
                             kg::non_negative};
  kg::Param<kg::Numbers> zero{"zero", "what each cell reads with no load", kg::unit("N"),
                              kg::defaults_to(0), kg::tunable};
  kg::Param<kg::Numbers> scale{"scale",
                               "each cell's true load over its reading",
                               kg::unit("1"),
                               kg::positive,
                               kg::defaults_to(1),
                               kg::tunable};
  kg::Param<double> tau{"tau",
                        "smooths the result; 0 for not at all",
                        kg::unit("s"),
                        kg::between(0, 1),
                        kg::defaults_to(0.05),
                        kg::tunable};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::positive,
                            kg::defaults_to(default_gravity)};

  struct State {
    double suction = 0;
    bool started = false;
  };

  void configure(kg::Setup setup) const { stock::match_input(setup, cells, zero, scale); }

  void step(State& state, kg::Tick tick) const {
    double force = -*fan_mass * *gravity * down_from(*attitude)[2];
    for (std::size_t i = 0; i < cells.size(); ++i) {
      force += scale[i] * (cells[i] - zero[i]);
    }
    state.suction += (state.started ? smoothing_share(tick.dt, *tau) : 1) * (force - state.suction);
    state.started = true;
    suction.publish(state.suction);
  }
};

KINEGRAPH_NODE(LoadCells, "vortex.load_cells", "The suction, from the load cells under the fan");

}  // namespace vortex
