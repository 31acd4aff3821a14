#include <kinegraph/node.hpp>

#include "nodes/robots/vortex/forces.hpp"

namespace vortex {

/// Trips on readings that arrive on time but cannot be true. The force loop believes its sensors,
/// so a cell that reads high, or an attitude that reads level, would make it let go. Only a rise of
/// a cell counts as a jump: a drop makes the loop pull harder.
struct SensorCheck {
  struct Reading {
    double last = 0;
    double same_for = 0;  // s
  };

  kg::Input<kg::Values> cells{"cells", "each cell's reading, towards the surface", kg::unit("N")};
  kg::Input<Vec2> attitude{"attitude", "[roll, pitch]", kg::unit("rad")};

  kg::Param<double> stuck_time{
      "stuck_time",         "for which a reading may stay exactly the same; 0 for ever",
      kg::unit("s"),        kg::non_negative,
      kg::defaults_to(0.2), kg::tunable};
  kg::Param<double> cell_jump{"cell_jump",        "the most that a cell may rise in a step",
                              kg::unit("N"),      kg::positive,
                              kg::defaults_to(5), kg::tunable};
  kg::Param<double> attitude_jump{
      "attitude_jump",      "the most that the direction of gravity may turn in a step",
      kg::unit("rad"),      kg::between(0.001, kg::pi),
      kg::defaults_to(0.1), kg::tunable};
  kg::StateArray<Reading> readings{"readings", "of each cell"};

  struct State {
    Down down{};
    double same_for = 0;  // s
    bool started = false;
  };

  void configure(kg::Setup /*setup*/) { readings.resize(cells.size()); }

  void step(State& state, kg::Tick tick) const {
    const Down down = down_from(*attitude);
    if (state.started) {
      check_attitude(state, down, tick);
      check_cells(tick);
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      readings[i].last = cells[i];
    }
    state.down = down;
    state.started = true;
  }

  bool stuck(double& same_for, bool same, double dt) const {
    same_for = same ? same_for + dt : 0;
    return *stuck_time > 0 && same_for > *stuck_time;
  }

  void check_attitude(State& state, const Down& down, const kg::Tick& tick) const {
    const double cosine =
        down[0] * state.down[0] + down[1] * state.down[1] + down[2] * state.down[2];
    if (cosine < kg::cos(*attitude_jump)) {
      tick.trip("the attitude jumped by more than attitude_jump");
    }
    if (stuck(state.same_for, down == state.down, tick.dt)) {
      tick.trip("the attitude is stuck; if its sensor has no noise, set stuck_time to 0");
    }
  }

  void check_cells(const kg::Tick& tick) const {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i] - readings[i].last > *cell_jump) {
        tick.trip("a load cell jumped by more than cell_jump");
      }
      if (stuck(readings[i].same_for, cells[i] == readings[i].last, tick.dt)) {
        tick.trip("a load cell is stuck; if it has no noise, set stuck_time to 0");
      }
    }
  }
};

KINEGRAPH_NODE(SensorCheck, "vortex.sensor_check",
               "Trips if a load cell or the attitude sticks or jumps");

}  // namespace vortex
