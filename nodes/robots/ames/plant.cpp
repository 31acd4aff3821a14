#include <kinegraph/node.hpp>
#include <vector>

#include "nodes/robots/ames/dynamics.hpp"
#include "nodes/robots/ames/truth.hpp"
#include "nodes/shared/thrusters/layout.hpp"

namespace ames {

/// Integrates dynamics.hpp up to now, in steps of at most 5 ms. Each thrust follows its command,
/// held since the last step and kept within its limits, with a first-order lag.
struct Plant {
  kg::Input<kg::Values> command{"command", "for each thruster; 0 stops it", kg::unit("N")};
  kg::Input<kg::Vec3> push{"push", "a force from outside, in the body's frame", kg::unit("N"),
                           kg::optional};
  Truth truth;
  kg::Output<kg::Values> thrust{"thrust", "that each thruster makes", kg::unit("N")};
  kg::Output<kg::Vec3> force{"force", "of all thrusters, in the body's frame", kg::unit("N")};
  kg::Output<kg::Vec3> anchor{"anchor", "where the spring hangs from", kg::unit("m")};

  allocate::Layout layout;
  kg::Param<double> lag{"lag", "of a thruster", kg::unit("s"), kg::positive, kg::defaults_to(0.03)};
  kg::Param<double> mass{"mass", "m", kg::unit("kg"), kg::at_least(0.05), kg::defaults_to(2)};
  kg::Param<kg::Vec3> inertia{"inertia", "the diagonal of J", kg::unit("kg*m^2"),
                              kg::at_least(1e-4), kg::defaults_to_json("[0.05, 0.05, 0.09]")};
  kg::Param<double> stiffness{"stiffness", "k", kg::unit("N/m"), kg::positive, kg::defaults_to(25)};
  kg::Param<double> rest_length{"rest_length", "L0", kg::unit("m"), kg::positive,
                                kg::defaults_to(1.2)};
  kg::Param<double> linear_damping{"linear_damping", "ct", kg::unit("N*s/m"), kg::non_negative,
                                   kg::defaults_to(0.2)};
  kg::Param<double> angular_damping{"angular_damping", "cr", kg::unit("N*m*s/rad"),
                                    kg::non_negative, kg::defaults_to(0.01)};
  kg::Param<double> heading{"heading", "its yaw at the start", kg::unit("rad"), kg::defaults_to(0)};
  kg::StateArray<double> thrusts{"thrusts", "as they are now"};

  std::vector<allocate::Thruster> thrusters;

  struct State {
    Body body;
    bool running = false;
  };

  void configure(kg::Setup setup) {
    thrusters = layout.read(setup);
    setup.expect_length(command, thrusters.size());
    setup.set_length(thrust, thrusters.size());
    thrusts.resize(thrusters.size());
  }

  void start(State& state) const {
    const kg::SinCos half = kg::sincos(*heading / 2);
    state.body.numbers[9] = half.cos;
    state.body.numbers[12] = half.sin;
  }

  void step(State& state, kg::Tick tick) const {
    const Suspension model{*mass,        *inertia,        *stiffness,
                           *rest_length, *linear_damping, *angular_damping};
    Body& body = state.body;
    const int steps = state.running ? static_cast<int>(std::ceil(tick.dt / 0.005 - 1e-6)) : 0;
    state.running = true;
    Six wrench = wrench_after(0);
    for (int i = 0; i < steps; ++i) {
      const double h = tick.dt / steps;
      const std::array<Six, 3> stages{wrench, wrench_after(h / 2), wrench_after(h / 2)};
      body = advanced(model, body, stages, h);
      wrench = stages[2];
    }
    const Vector3 acceleration = acceleration_of(model, body, wrench);
    if (!std::isfinite(acceleration.sum())) {
      tick.fault("the body's state is no longer finite: guard its command, or soften its spring");
    }
    const Matrix3 attitude = spatial::rotation(body.orientation());
    truth.publish({body.position(), attitude}, body.velocity(), attitude * body.rate(),
                  acceleration, tick.now);
    thrust.publish(*thrusts, tick.now);
    force.publish(spatial::plain(part(wrench, 0) - spatial::vector(*push)), tick.now);
    anchor.publish({0, 0, model.anchor_height()}, tick.now);
  }

  /// Moves the thrusts on by `time`, and returns all that then acts on the body.
  Six wrench_after(double time) const {
    const double share = -kg::expm1(-time / *lag);
    Six wrench{push[0], push[1], push[2], 0, 0, 0};
    for (std::size_t i = 0; i < thrusters.size(); ++i) {
      const allocate::Thruster& one = thrusters[i];
      const double goal = command[i] <= 0 ? 0 : std::clamp(command[i], one.min, one.max);
      thrusts[i] += share * (goal - thrusts[i]);
      for (std::size_t k = 0; k < 6; ++k) {
        wrench[k] += thrusts[i] * one.effect[k];
      }
    }
    return wrench;
  }
};

KINEGRAPH_NODE(Plant, "ames.plant", "Simulates a body on a spring, with one-way thrusters");

}  // namespace ames
