// Nodes that do to the crane what no stock node does.
#include <kinegraph/node.hpp>
#include <limits>

namespace {

struct ArmingScript {
  kg::Param<kg::Duration> disarm_at{"disarm_at", "when to disarm"};
  kg::Param<kg::Duration> arm_at{"arm_at", "when to arm again"};

  void step(kg::Tick tick) const {
    if (tick.now == disarm_at->ns) {
      tick.disarm();
    } else if (tick.now == arm_at->ns) {
      tick.arm();
    }
  }
};

/// Full right for a second; then NaN on one axis for a second, and infinity on the other.
struct BrokenStick {
  kg::Output<kg::Vec2> out{"out", "the stick"};

  void step(kg::Tick tick) const {
    using Limits = std::numeric_limits<double>;
    if (tick.time < 1) {
      out.publish({1, 0});
    } else {
      out.publish(tick.time < 2 ? kg::Vec2{Limits::quiet_NaN(), 1}
                                : kg::Vec2{1, Limits::infinity()});
    }
  }
};

KINEGRAPH_NODE(ArmingScript, "crane_test.arming_script");
KINEGRAPH_NODE(BrokenStick, "crane_test.broken_stick");

}  // namespace
