#include <kinegraph/node.hpp>

#include "nodes/robots/crane/projection.hpp"
#include "nodes/robots/crane/scene_params.hpp"
#include "nodes/robots/crane/steering.hpp"

namespace crane {

/// target = y + horizon · speed · stick, with y the planned position, then moved into the workspace
/// and out to the standoff from obstacles (projection.hpp).
struct Projector {
  Stick stick;
  kg::Input<Motion> plan{"plan", "the plan in force, through a delayed wire"};
  kg::Output<Vec2> target{"target", "where the payload should come to rest", kg::unit("m")};
  kg::Output<Vec2> wished{"wish", "where the stick points, before any limit", kg::unit("m")};
  kg::Output<bool> blocked{"blocked", "whether an obstacle holds the target back from the wish"};

  kg::Param<double> horizon{"horizon", "how far ahead the stick points", kg::unit("s"),
                            kg::positive};
  kg::Param<double> standoff{"standoff", "the clearance at which the payload comes to rest",
                             kg::unit("m"), kg::positive};
  SceneParams scene_params;
  Scene scene;

  void configure(kg::Setup setup) {
    scene = scene_params.read(setup);
    if (*standoff <= scene.margin) {
      setup.fail(standoff, "the standoff must exceed the margin of " + metres(scene.margin) +
                               ", or the planner would refuse its targets");
    }
  }

  void step(kg::Tick tick) const {
    if (!plan.fresh()) {
      return;
    }
    // The plan is as old as its wire's delay. Carried up to now, that delay costs no speed.
    const double age = kg::seconds(tick.now - plan.published());
    const auto& [y, v, a, jerk, snap] = *plan;
    const Vec2 velocity = stick.velocity();
    Vec2 from{};
    Vec2 wish{};
    for (std::size_t i = 0; i < 2; ++i) {
      from[i] = y[i] + age * (v[i] + age / 2 * (a[i] + age / 3 * (jerk[i] + age / 4 * snap[i])));
      wish[i] = from[i] + *horizon * velocity[i];
    }
    const Vec2 goal = Projection::target(scene, *standoff, from, wish);
    target.publish(goal);
    wished.publish(wish);
    constexpr double noticeable = 0.001;  // m; a payload that rests at the standoff is not blocked
    const Vec2 free = scene.workspace.including(from).clamp(wish);
    blocked.publish(std::abs(goal[0] - free[0]) + std::abs(goal[1] - free[1]) > noticeable);
  }
};

KINEGRAPH_NODE(Projector, "crane.projector",
               "Turns the stick into a target that stands off from obstacles");

}  // namespace crane
