#include <kinegraph/node.hpp>

#include "nodes/robots/ndt_drone/signals.hpp"

namespace ndt_drone {

struct ShownState {
  kg::Input<double> number{"number", "the state's place in the task's list, from 0"};
  kg::Output<Phase> state{"state", "of the task; nothing for a number that is none"};

  void step() const {
    if (*number >= 0 && *number <= static_cast<double>(Phase::safe_stop) &&
        *number == std::floor(*number)) {
      state.publish(static_cast<Phase>(static_cast<std::uint32_t>(*number)));
    }
  }
};

KINEGRAPH_NODE(ShownState, "ndt_drone.shown_state",
               "The task's state, from the number on the pilot's display");

}  // namespace ndt_drone
