#include <algorithm>
#include <kinegraph/node.hpp>
#include <optional>
#include <string>

#include "nodes/control/command.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/shared/dynamics/differentiator.hpp"

namespace {

/// out = clamp(kp * e - kd * v + feedforward + integral, min, max), element by element, where
/// e = target - measured, v is the smoothed rate of `measured`, and the integral gains ki * e * dt
/// but never pushes the output past a limit, nor grows beyond integral_limit. The output has only
/// the unit and frame it is given.
struct Pid {
  struct Loop {
    double integral = 0;  // in the output's unit, so that a change of ki causes no jump
    stock::Differentiator rate;
  };

  kg::Input<kg::Values> target{"target", "the set-point"};
  kg::Input<kg::Values> measured{"measured", "what should follow it"};
  kg::Param<kg::Numbers> kp{"kp", "gain on the error", kg::defaults_to(0), kg::tunable};
  kg::Param<kg::Numbers> ki{"ki", "gain on the error's integral", kg::defaults_to(0), kg::tunable};
  kg::Param<kg::Numbers> kd{"kd", "gain against the measurement's rate", kg::defaults_to(0),
                            kg::tunable};
  kg::Param<kg::Numbers> derivative_tau{
      "derivative_tau",   "the time constant that smooths that rate; 0 for none",
      kg::unit("s"),      kg::non_negative,
      kg::defaults_to(0), kg::tunable};
  kg::Param<std::optional<kg::Numbers>> integral_limit{
      "integral_limit", "the most that the integral adds to the output or takes from it",
      kg::non_negative, kg::tunable};
  stock::Command command;
  stock::ResetHold controls{stock::OnArm::reset};
  kg::Input<bool> hold_integral{"hold_integral", "while true, only the integral stands still",
                                kg::optional};
  kg::StateArray<Loop> loops{"loops", "one for each element"};

  using State = stock::ResetHold::State;

  void configure(kg::Setup setup) {
    const std::size_t length =
        stock::common_length(setup, measured, target, kp, ki, kd, derivative_tau);
    if (length != 1) {
      setup.expect_length(measured, length);  // one measurement cannot close several loops
    }
    const std::string gain_unit = command.configure(setup, length, target, measured);
    stock::expect_written_in(setup, kp, gain_unit);
    stock::expect_written_in(setup, ki, kg::unit_product(gain_unit, "1/s"));
    stock::expect_written_in(setup, kd, kg::unit_product(gain_unit, "s"));
    stock::expect_fits(setup, integral_limit, length);
    stock::expect_written_in(setup, integral_limit, command.label.apply(setup, command.out));
    loops.resize(length);
  }

  void on_arm(State& state) const { controls.on_arm(state); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state, tick);
    const auto y = command.out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      Loop& loop = loops[i];
      if (turn.held) {
        loop.rate.skip(measured[i]);
        continue;
      }
      const double error = target.broadcast(i) - measured[i];
      const double rate = turn.restart ? loop.rate.restart(measured[i])
                                       : loop.rate.advance(measured[i], turn.dt, derivative_tau[i]);
      const double direct = kp[i] * error - kd[i] * rate + command.feedforward.broadcast(i);
      const stock::Range limits = command.limits[i];
      if (turn.restart) {
        loop.integral = 0;
      } else if (!*hold_integral) {
        // A limit stops the integral but never drags it back, so a kick leaves no trace in it.
        const stock::Range room{std::min(loop.integral, limits.low - direct),
                                std::max(loop.integral, limits.high - direct)};
        loop.integral = room.clamp(loop.integral + ki[i] * error * turn.dt);
      }
      if (*integral_limit) {
        const double most = (**integral_limit)[i];
        loop.integral = stock::Range{-most, most}.clamp(loop.integral);
      }
      y[i] = limits.clamp(direct + loop.integral);
    }
  }
};

KINEGRAPH_NODE(Pid, "control.pid", "A PID controller with anti-windup and a filtered derivative");

}  // namespace
