#include <algorithm>
#include <cstddef>
#include <kinegraph/node.hpp>

#include "nodes/estimate/attitude_filter.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace estimate {
namespace {

constexpr AttitudeTuning usual;

/// Integrates dq/dt = q * (gyro - bias) / 2, and corrects tilt and bias so that the acceleration,
/// turned into the world, averages to gravity. q takes sensor vectors to a z-up world whose yaw is
/// 0 at the start. Time comes from the samples, and a step without one publishes nothing.
struct Attitude {
  // Optional only so that the node steps while one of the two has given no sample yet.
  kg::Input<Vec3> gyro{"gyro", "angular rate in the sensor's frame; must be wired",
                       kg::unit("rad/s"), kg::optional};
  kg::Input<Vec3> accel{"accel", "specific force, which points up at rest; must be wired",
                        kg::unit("m/s^2"), kg::optional};

  kg::Output<Quaternion> orientation{"orientation", "takes sensor vectors to a z-up world"};
  kg::Output<Vec3> angles{"roll_pitch_yaw", "the same as Rz(yaw) Ry(pitch) Rx(roll)",
                          kg::unit("rad")};
  kg::Output<Vec3> angular_velocity{"angular_velocity", "the gyro less its bias", kg::unit("rad/s"),
                                    kg::frame_of(gyro)};
  kg::Output<Vec3> gyro_bias{"gyro_bias", "what the gyro reads when it does not turn",
                             kg::unit("rad/s"), kg::frame_of(gyro)};
  kg::Output<bool> at_rest{"at_rest", "whether the sensor has lain still for 1.5 s"};
  kg::Output<double> tilt_std{"tilt_std", "the tilt error that it expects; pi until it has a tilt",
                              kg::unit("rad")};

  kg::Param<double> sensor_delay{"sensor_delay", "how far the readings lag their time stamps",
                                 kg::unit("s"), kg::between(0, 0.1),
                                 kg::defaults_to(usual.sensor_delay)};
  kg::Param<double> gyro_noise{"gyro_noise", "random error of the integrated gyro after 1 s",
                               kg::unit("rad"), kg::between(0, 1),
                               kg::defaults_to(usual.gyro_noise)};
  kg::Param<double> turn_noise{"turn_noise", "its further error, as a share of the turn in 1 s",
                               kg::unit("1"), kg::between(0, 1), kg::defaults_to(usual.turn_noise)};
  kg::Param<Vec3> initial_bias{"initial_bias", "the gyro's bias as far as it is known",
                               kg::unit("rad/s"), kg::between(-1, 1),
                               kg::defaults_to_json("[0, 0, 0]")};
  kg::Param<double> bias_std{"bias_std", "how wrong initial_bias may be, on each axis",
                             kg::unit("rad/s"), kg::between(0, 1), kg::defaults_to(usual.bias_std)};
  kg::Param<double> bias_drift{"bias_drift", "random change of the bias after 1 s",
                               kg::unit("rad/s"), kg::between(0, 1),
                               kg::defaults_to(usual.bias_drift)};
  kg::Param<double> rest_rate{"rest_rate", "a slower steady turn about the vertical counts as bias",
                              kg::unit("rad/s"), kg::between(0, 1),
                              kg::defaults_to(usual.rest_rate)};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::Counter rejected{"samples_rejected",
                       "samples that were not finite, or above 100,000 in size"};

  struct State {
    AttitudeFilter filter;
    stock::ResetHold::State controls;
    kg::Time measured = KG_NEVER;  // of the newest sample used
    kg::Time started = 0;
    bool was_held = false;
    bool warned = false;
  };

  void configure(kg::Setup setup) const {
    if (!gyro.wired()) {
      setup.fail(gyro, "input \"gyro\" needs a wire");
    }
    if (!accel.wired()) {
      setup.fail(accel, "input \"accel\" needs a wire");
    }
    if (!gyro.frame().empty()) {
      setup.expect_frame(accel, gyro.frame());
    }
  }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (turn.restart) {
      restart(state, tick.now);
    }
    if (state.was_held && !turn.held) {
      state.filter.interrupt();
    }
    state.was_held = turn.held;

    const bool news = turn.held ? gyro.fresh() || accel.fresh() : take_samples(state);
    if (!news || state.measured == KG_NEVER) {
      return;
    }
    publish(state.filter, state.measured);
    if (!state.filter.has_tilt() && !state.warned && kg::seconds(tick.now - state.started) >= 1) {
      state.warned = true;
      tick.warn("no tilt after 1 s: accel is missing or below 2 m/s^2. Is it in g?");
    }
  }

 private:
  void restart(State& state, kg::Time now) const {
    state.filter = AttitudeFilter({*sensor_delay, *gyro_noise, *turn_noise, *bias_drift, *bias_std,
                                   *initial_bias, *rest_rate});
    state.started = now;
    // A slower accelerometer would leave the output level until its next sample.
    if (accel.present() && !accel.fresh() && AttitudeFilter::plausible(*accel)) {
      state.filter.add_accel(kg::seconds(accel.measured()), *accel);
    }
  }

  /// Merges the two wires by measured time, the gyro first. Returns whether any sample was good.
  bool take_samples(State& state) const {
    const auto gyros = gyro.samples();
    const auto accels = accel.samples();
    bool any = false;
    std::size_t g = 0;
    std::size_t a = 0;
    while (g < gyros.size() || a < accels.size()) {
      const bool is_gyro =
          a == accels.size() || (g < gyros.size() && gyros[g].measured <= accels[a].measured);
      const kg::Sample<Vec3> sample = is_gyro ? gyros[g++] : accels[a++];
      if (!AttitudeFilter::plausible(sample.value)) {
        rejected.add();
        continue;
      }
      if (is_gyro) {
        state.filter.add_gyro(kg::seconds(sample.measured), sample.value);
      } else {
        state.filter.add_accel(kg::seconds(sample.measured), sample.value);
      }
      state.measured = std::max(state.measured, sample.measured);
      any = true;
    }
    return any;
  }

  void publish(const AttitudeFilter& filter, kg::Time measured) const {
    const Quaternion q = filter.orientation();
    orientation.publish(q, measured);
    angles.publish(roll_pitch_yaw(q), measured);
    gyro_bias.publish(filter.gyro_bias(), measured);
    at_rest.publish(filter.at_rest(), measured);
    tilt_std.publish(filter.tilt_std(), measured);
    if (filter.has_gyro()) {
      angular_velocity.publish(filter.angular_velocity(), measured);
    }
  }
};

KINEGRAPH_NODE(Attitude, "estimate.attitude",
               "Orientation and gyro bias from a gyro and an accelerometer");

}  // namespace
}  // namespace estimate
