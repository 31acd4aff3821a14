#include <algorithm>
#include <array>
#include <cmath>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/robots/vortex/forces.hpp"
#include "nodes/robots/vortex/signals.hpp"
#include "nodes/shared/dynamics/gauss_markov.hpp"

namespace vortex {

/// A skid-steer robot on a plane or outside a level cylinder. Each w is first-order noise.
///   suction  F = fan_force fan^2 (1 + w)
///   ground   left (left_grip + w), right (1 + w); it turns at their difference over skid * track
///   creep    downhill, at creep * (the share of the friction in use) * the mean wheel speed
/// A hand keeps it in place until `let_go`. Once its margin is then negative, it slides with less
/// friction; with no normal force it falls off, and loses its suction. A line catches it.
struct Plant {
  kg::Input<double> fan{"fan", "its speed, as a share of the greatest", kg::unit("1")};
  kg::Input<Vec2> wheels{"wheels", "the speeds of the [left, right] rims", kg::unit("m/s")};
  kg::Input<bool> let_go{"let_go", "once true, the robot is on its own"};
  kg::Input<double> lean{"lean", "added to the tilt, for a surface that is turned", kg::unit("rad"),
                         kg::optional};
  kg::Output<Truth> truth{"state", "the true state"};
  kg::Output<Vec2> cells{"cells", "the true load on each of two cells", kg::unit("N")};

  kg::Param<Vec2> start_at{"start", "[x, y] at first", kg::unit("m")};
  kg::Param<double> start_heading{"heading", "at first", kg::unit("rad"), kg::defaults_to(0)};
  kg::Param<double> tilt{"tilt", "at the origin: 0 is a floor, pi a ceiling", kg::unit("rad"),
                         kg::between(-full_turn, full_turn)};
  kg::Param<double> downhill{"downhill", "the direction in which it slopes, from +x",
                             kg::unit("rad"), kg::defaults_to(-kg::pi / 2)};
  kg::Param<std::optional<double>> radius{
      "radius", "of a cylinder, on which the tilt grows downhill; without it, a plane",
      kg::unit("m"), kg::at_least(0.3)};
  kg::Param<double> mass{"mass", "with the tether that it carries", kg::unit("kg"), kg::positive};
  kg::Param<double> fan_mass{"fan_mass", "the part that rests on the load cells", kg::unit("kg"),
                             kg::non_negative};
  kg::Param<double> fan_force{"fan_force", "the suction at full speed", kg::unit("N"),
                              kg::non_negative};
  kg::Param<double> friction{"friction", "of a wheel that grips", kg::unit("1"), kg::positive};
  kg::Param<double> sliding{"sliding", "the share of that which is left in a slide", kg::unit("1"),
                            kg::between(0, 1), kg::defaults_to(0.8)};
  kg::Param<double> track{"track", "from the left wheels to the right", kg::unit("m"),
                          kg::positive};
  kg::Param<double> skid{"skid", "how many times slower it turns than if it did not skid",
                         kg::unit("1"), kg::at_least(1), kg::defaults_to(1.3)};
  kg::Param<double> left_grip{"left_grip", "the left wheels' ground speed over their rim speed",
                              kg::unit("1"), kg::non_negative, kg::defaults_to(0.98)};
  kg::Param<double> creep{"creep", "the slip per distance rolled, with no grip to spare",
                          kg::unit("1"), kg::between(0, 1), kg::defaults_to(0.03)};
  kg::Param<double> fan_noise{"fan_noise", "the standard deviation of the suction's w",
                              kg::unit("1"), kg::between(0, 0.2), kg::defaults_to(0.005)};
  kg::Param<double> wheel_noise{"wheel_noise", "that of each side's w", kg::unit("1"),
                                kg::between(0, 0.2), kg::defaults_to(0.03)};
  kg::Param<double> noise_time{"noise_time", "their correlation time", kg::unit("s"), kg::positive,
                               kg::defaults_to(0.5)};
  kg::Param<double> line_length{"line_length", "how far it can slide or fall", kg::unit("m"),
                                kg::positive, kg::defaults_to(0.5)};
  kg::Param<double> gravity{"gravity", "g", kg::unit("m/s^2"), kg::positive,
                            kg::defaults_to(default_gravity)};
  kg::Noise noise;

  Vec2 down_slope{};
  double kept = 0;  // the share of w that outlasts a step

  struct State {
    Truth now;
    std::array<double, 3> w{};  // fan, left and right, with a standard deviation of 1
    double load = 0;
    Vec2 fall_speed{};  // m/s, [downhill, off the surface]
    double fallen = 0;  // m
    bool running = false;
  };

  void configure(kg::Setup setup) {
    if (setup.period() == 0 || setup.period() > 0.02) {
      setup.fail("it needs a rate of 50 Hz or more");
    }
    kept = kg::exp(-setup.period() / *noise_time);
    down_slope = {kg::cos(*downhill), kg::sin(*downhill)};
  }

  void step(State& state, kg::Tick tick) const {
    Truth& now = state.now;
    dynamics::advance_gauss_markov(state.w, state.running ? kept : 0, *noise);
    if (!state.running) {
      state.running = true;
      now.position = *start_at;
      now.heading = wrap(*start_heading);
    } else if (now.detached) {
      fall(state, tick.dt);
    } else if (now.released) {
      roll(state, tick.dt);
      now.attached_for += tick.dt;
    }

    const bool touching = now.gap == 0;
    if (touching) {
      now.tilt = *tilt + *lean + (*radius ? dot(now.position, down_slope) / **radius : 0);
    }
    const kg::SinCos slope = kg::sincos(now.tilt);
    now.attitude = attitude_on(slope, kg::sincos(*downhill - now.heading));
    now.suction = touching ? *fan_force * *fan * *fan * (1 + *fan_noise * state.w[0]) : 0;
    const Grip grip = grip_of(now.suction, slope, *mass * *gravity, *friction);
    now.margin = grip.margin;
    state.load = grip.load;
    now.released = now.released || *let_go;
    now.detached = now.detached || (now.released && now.margin < 0);
    if (!std::isfinite(now.margin + now.position[0] + now.position[1])) {
      tick.fault("the robot's state is no longer finite: put guards with limits on its commands");
    }
    truth.publish(now, tick.now);
    const double each = (now.suction + *fan_mass * *gravity * slope.cos) / 2;
    cells.publish({each, each}, tick.now);
  }

  void roll(State& state, double dt) const {
    Truth& now = state.now;
    const double left = wheels[0] * (*left_grip + *wheel_noise * state.w[1]);
    const double right = wheels[1] * (1 + *wheel_noise * state.w[2]);
    const double turn = (right - left) / (*skid * *track) * dt;
    const kg::SinCos ahead = kg::sincos(now.heading + turn / 2);
    const double rolled = (std::abs(wheels[0]) + std::abs(wheels[1])) / 2 * dt;
    now.position = moved(now.position, {ahead.cos, ahead.sin}, (left + right) / 2 * dt);
    now.position = moved(now.position, down_slope, *creep * state.load * rolled);
    now.heading = wrap(now.heading + turn);
  }

  /// Off a cylinder, the position goes on along the tangent plane at which it left.
  void fall(State& state, double dt) const {
    if (state.fallen >= *line_length) {
      return;
    }
    Truth& now = state.now;
    const kg::SinCos slope = kg::sincos(now.tilt);
    const double pressed = now.suction / *mass + *gravity * slope.cos;  // m/s^2
    const double braked = *sliding * *friction * std::max(pressed, 0.0) * dt;
    const Vec2 before = state.fall_speed;
    const double unbraked = before[0] + *gravity * slope.sin * dt;
    state.fall_speed = {unbraked - std::clamp(unbraked, -braked, braked),
                        before[1] + std::max(-pressed, 0.0) * dt};
    const Vec2 move = moved(moved({}, before, dt / 2), state.fall_speed, dt / 2);
    now.position = moved(now.position, down_slope, move[0]);
    now.gap += move[1];
    state.fallen += norm(move);
  }
};

KINEGRAPH_NODE(Plant, "vortex.plant", "Simulates a climbing robot that can slip and fall");

}  // namespace vortex
