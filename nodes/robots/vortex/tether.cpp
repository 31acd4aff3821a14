#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>
#include <limits>
#include <vector>

#include "nodes/robots/vortex/area_params.hpp"

namespace vortex {

/// twist is the change in the heading since the start, and winding the change in the robot's
/// bearing from an obstacle's centre. Neither is wrapped. With no obstacle there is only a twist.
struct Tether {
  struct Bearing {
    double first = 0;
    double now = 0;

    double turns(double angle, bool started) {
      now = started ? unwrap(angle, now) : angle;
      first = started ? first : angle;
      return (now - first) / full_turn;
    }
  };

  kg::Input<Vec2> position{"position", "[x, y]", kg::unit("m")};
  kg::Input<double> heading{"heading", "anticlockwise from +x", kg::unit("rad")};
  kg::Output<double> twist{"twist", "in turns, anticlockwise", kg::unit("1")};
  kg::Output<double> wound{"winding", "in turns, round the obstacle with the most", kg::unit("1")};
  kg::Output<double> clearance{"clearance", "from the robot's centre to the nearest obstacle",
                               kg::unit("m")};
  ObstaclesParam obstacles;
  kg::StateArray<Bearing> bearings{"bearings", "from each obstacle"};

  std::vector<Box> boxes;

  struct State {
    Bearing heading;
    bool started = false;
  };

  void configure(kg::Setup setup) {
    boxes = obstacles.read(setup);
    bearings.resize(boxes.size());
  }

  void step(State& state) const {
    twist.publish(state.heading.turns(*heading, state.started));
    double most = 0;
    double nearest = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const double turns =
          bearings[i].turns(bearing(way(boxes[i].centre(), *position)), state.started);
      most = std::abs(turns) > std::abs(most) ? turns : most;
      nearest = std::min(nearest, boxes[i].distance_to(*position));
    }
    state.started = true;
    if (!boxes.empty()) {
      wound.publish(most);
      clearance.publish(nearest);
    }
  }
};

KINEGRAPH_NODE(Tether, "vortex.tether", "How far the tether is twisted, and wound round obstacles");

}  // namespace vortex
