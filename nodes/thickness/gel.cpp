#include <algorithm>
#include <array>
#include <kinegraph/node.hpp>

#include "nodes/shared/geometry/rotation.hpp"

namespace thickness {
namespace {

/// The pump, and the film of couplant that it leaves on an ultrasonic probe. The film grows by
/// `flow`, is used up by `wear` on ground that the probe's face has not yet covered, and stays
/// behind on the wall. Each pumping in free air also shifts the zero of the force sensor.
struct Gel {
  kg::Input<bool> pump{"pump", "whether it runs"};
  kg::Input<double> force{"force", "with which the probe truly presses", kg::unit("N")};
  kg::Input<kg::Vec3> place{"place", "of the probe, in the wall's or the world's frame",
                            kg::unit("m")};
  kg::Output<double> film{"film", "from 0, dry, to 1", kg::unit("1")};
  kg::Output<std::array<double, 6>> bias{"bias", "[force, moment] to add to the wrist's sensor"};
  kg::Param<double> flow{"flow",           "film gained while pumping", kg::unit("1/s"),
                         kg::non_negative, kg::defaults_to(0.5),        kg::tunable};
  kg::Param<double> wear{"wear",           "film lost by sliding", kg::unit("1/m"),
                         kg::non_negative, kg::defaults_to(10),    kg::tunable};
  kg::Param<double> radius{"radius", "of the probe's face: a tremble within it wears nothing",
                           kg::unit("m"), kg::non_negative, kg::defaults_to("10 mm")};
  kg::Param<double> lift{"lift", "how far from its last touch the probe loses its film",
                         kg::unit("m"), kg::positive, kg::defaults_to("30 mm")};
  kg::Param<double> max_bias{"max_bias", "a new bias along the tool's z is uniform within this",
                             kg::unit("N"), kg::non_negative, kg::defaults_to(1.5)};
  kg::Param<double> bias_time{"bias_time", "of pumping, to reach the new bias", kg::unit("s"),
                              kg::positive, kg::defaults_to(2)};
  kg::Noise noise;

  struct State {
    double film = 0;
    kg::Vec3 wetted{};  // the middle of the spot that the probe has covered
    kg::Vec3 last_touch{};
    double bias = 0;
    double bias_from = 0;
    double bias_to = 0;
    double bias_share = 1;
    bool on_wall = false;  // it has touched, and not yet lifted
    bool pumping = false;
  };

  void step(State& state, kg::Tick tick) const {
    const double lost = follow_probe(state);
    state.film = std::clamp(state.film + (*pump ? *flow * tick.dt : 0) - lost, 0.0, 1.0);

    if (*pump && !state.pumping && !state.on_wall) {
      state.bias_from = state.bias;
      state.bias_to = noise->uniform(-*max_bias, *max_bias);
      state.bias_share = 0;
    }
    state.pumping = *pump;
    if (*pump && !state.on_wall) {
      state.bias_share = std::min(state.bias_share + tick.dt / *bias_time, 1.0);
      state.bias = state.bias_from + state.bias_share * (state.bias_to - state.bias_from);
    }
    film.publish(state.film);
    bias.publish({0, 0, state.bias, 0, 0, 0});
  }

  /// Returns the film that this step's motion costs.
  double follow_probe(State& state) const {
    using namespace geometry;
    if (*force <= 0) {
      const bool lifted = state.on_wall && norm(*place - state.last_touch) > *lift;
      state.on_wall = state.on_wall && !lifted;
      return lifted ? state.film : 0;
    }
    if (!state.on_wall) {
      state.on_wall = true;
      state.wetted = *place;
    }
    state.last_touch = *place;
    const Vec3 away = *place - state.wetted;
    const double beyond = norm(away) - *radius;
    if (beyond <= 0) {
      return 0;
    }
    state.wetted = state.wetted + (beyond / norm(away)) * away;
    return *wear * beyond;
  }
};

KINEGRAPH_NODE(Gel, "thickness.gel", "A model of the gel pump and film of an ultrasonic probe");

}  // namespace
}  // namespace thickness
