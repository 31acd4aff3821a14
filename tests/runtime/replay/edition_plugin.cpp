// A user's plugin, in the edition that EDITION names.
#include <kinegraph/node.hpp>

enum class Edition { first, new_state, larger_state, rounder };
constexpr Edition edition = Edition::EDITION;

struct Tally {
  kg::Output<double> out{"out", "a tenth for each step"};

  struct State {
    std::array<double, edition == Edition::larger_state ? 2 : 1> steps{};
  };

  void step(State& state) const {
    state.steps[0] += 1;
    out.publish(edition == Edition::rounder ? state.steps[0] / 10 : state.steps[0] * 0.1);
  }
};
KINEGRAPH_NODE(Tally, "user.tally", kg::state_version(edition == Edition::new_state ? 2 : 1));

struct Dial {
  kg::Output<double> out{"out", ""};
  void step(kg::Tick tick) const { out.publish(tick.time); }
};
KINEGRAPH_NODE(Dial, "user.dial", kg::source);
