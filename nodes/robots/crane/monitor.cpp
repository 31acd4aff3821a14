#include <cmath>
#include <kinegraph/node.hpp>
#include <optional>

#include "nodes/robots/crane/scene_params.hpp"

namespace crane {

/// Measures a run against its scene. Clearance is the largest separation from a face of the nearest
/// obstacle, which is never more than the true distance; with no obstacles there is none.
struct Monitor {
  kg::Input<Vec2> payload{"payload", "[y1, y2]", kg::unit("m")};
  kg::Input<Vec2> planned{"planned", "where the payload should be", kg::unit("m"), kg::optional};
  kg::Input<double> cart_position{"cart_position", "the cable's upper end", kg::unit("m"),
                                  kg::optional};
  kg::Output<double> clearance{"clearance", "of the payload; negative inside", kg::unit("m")};
  kg::Output<double> cable_clearance{"cable_clearance", "the least along the cable, ends included",
                                     kg::unit("m")};
  kg::Output<double> past_wall{"past_wall", "how far outside the workspace; negative inside",
                               kg::unit("m")};
  kg::Output<double> tracking_error{"tracking_error", "distance from the plan", kg::unit("m")};

  kg::Param<std::optional<Vec2>> start_at{
      "start", "a start that is known at load; the graph is refused if it is unsafe",
      kg::unit("m")};
  SceneParams scene_params;
  Scene scene;

  void configure(kg::Setup setup) {
    scene = scene_params.read(setup);
    if (const auto& point = *start_at) {
      check_start(setup, *point);
    }
  }

  void check_start(const kg::Setup& setup, const Vec2& point) const {
    const std::string subject = "the start [" + metres(point[0]) + ", " + metres(point[1]) + "] ";
    const Rectangle& walls = scene.workspace;
    if (walls.excess(point) > tolerance) {
      setup.fail(start_at, subject + "is outside the workspace, which has y1 from " +
                               metres(walls.left) + " to " + metres(walls.right) + " and y2 from " +
                               metres(walls.bottom) + " to " + metres(walls.top));
    }
    for (std::size_t i = 0; i < scene.obstacles.size(); ++i) {
      const double gap = scene.obstacles[i].clearance(point);
      if (gap < scene.margin - tolerance) {
        setup.fail(start_at, subject + (gap < 0 ? "is inside" : "is " + metres(gap) + " from") +
                                 " obstacles[" + std::to_string(i) +
                                 "], and needs a clearance of " + metres(scene.margin));
      }
    }
  }

  void step() const {
    past_wall.publish(scene.workspace.excess(*payload));
    if (planned.present()) {
      const Vec2 error{payload[0] - planned[0], payload[1] - planned[1]};
      tracking_error.publish(std::sqrt(error[0] * error[0] + error[1] * error[1]));
    }
    if (scene.obstacles.empty()) {
      return;
    }
    clearance.publish(scene.clearance(*payload));
    if (cart_position.present()) {
      cable_clearance.publish(scene.clearance(*payload, Vec2{*cart_position, 0}));
    }
  }
};

KINEGRAPH_NODE(Monitor, "crane.monitor", "Measures clearance and tracking, and vets the start");

}  // namespace crane
