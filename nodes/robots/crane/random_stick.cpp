#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/robots/crane/scene_params.hpp"

namespace crane {

/// Draws a stick position every 0.1 to 3 s and holds it. The kinds:
///   uniform    anywhere in its range
///   extremes   -1, 0 or 1 on each axis
///   ram        full stick towards a point scattered round a top corner of an obstacle (normally,
///              with a deviation of 60 mm), or one time in four away from it
///   creep      the same, scaled by 0.05 to 1
struct RandomStick {
  enum class Kind { uniform, extremes, ram, creep };

  kg::Input<Vec2> payload{"payload", "the measured [y1, y2]", kg::unit("m")};
  kg::Output<Vec2> stick{"stick", "[right, up], each from -1 to 1", kg::unit("1")};

  kg::Param<Kind> kind{"kind", "how positions are drawn",
                       kg::choices("uniform", "extremes", "ram", "creep")};
  kg::Param<Vec2> speed{"speed", "[along, up] at full stick, to aim by", kg::unit("m/s"),
                        kg::positive};
  kg::Param<std::optional<kg::Duration>> to{"to", "the stick is centred from this time on",
                                            kg::non_negative};
  ObstaclesParam obstacles_param;
  std::vector<Obstacle> obstacles;
  kg::Noise noise;

  struct State {
    Vec2 held{};
    double next_draw = 0;  // s
  };

  void configure(kg::Setup setup) {
    obstacles = obstacles_param.read(setup);
    if (obstacles.empty() && (*kind == Kind::ram || *kind == Kind::creep)) {
      setup.fail(kind, "ram and creep need an obstacle to aim at: use uniform or extremes");
    }
  }

  void step(State& state, kg::Tick tick) const {
    if (const auto& end = *to; end && tick.now >= end->ns) {
      state.held = {};
    } else if (tick.time >= state.next_draw) {
      state.held = draw();
      state.next_draw = tick.time + noise->uniform(0.1, 3);
    }
    stick.publish(state.held);
  }

  Vec2 draw() const {
    if (*kind == Kind::uniform) {
      return {noise->uniform(-1, 1), noise->uniform(-1, 1)};
    }
    if (*kind == Kind::extremes) {
      return {noise->below(3) - 1.0, noise->below(3) - 1.0};
    }
    constexpr double scatter = 0.06;  // m
    const Obstacle& box = obstacles[noise->below(static_cast<std::uint32_t>(obstacles.size()))];
    const double corner = noise->below(2) == 0 ? box.left : box.right;
    const Vec2 times{(corner + scatter * noise->normal() - payload[0]) / speed[0],
                     (box.top + scatter * noise->normal() - payload[1]) / speed[1]};
    const double sign = noise->below(4) == 0 ? -1 : 1;
    const double size = *kind == Kind::creep ? noise->uniform(0.05, 1) : 1;
    const double longest = std::max(std::abs(times[0]), std::abs(times[1]));
    if (!(longest > 0)) {
      return {};
    }
    return {sign * size * (times[0] / longest), sign * size * (times[1] / longest)};
  }
};

KINEGRAPH_NODE(RandomStick, "crane.random_stick", "A seeded stick that tries to cause a collision");

}  // namespace crane
