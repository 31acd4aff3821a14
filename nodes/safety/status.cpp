#include <kinegraph/node.hpp>

namespace safety {

/// The arming as it stood when the instant began.
struct Status {
  kg::Output<bool> armed{"armed", "whether commands may reach actuators"};
  kg::Output<bool> tripped{"tripped", "whether a trip has disarmed the graph"};

  void step(kg::Tick tick) const {
    armed.publish(tick.armed());
    tripped.publish(tick.tripped());
  }
};

KINEGRAPH_NODE(Status, "safety.status", "The arming and trips, as signals.");

}  // namespace safety
