#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/arm/model.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace arm {
namespace {

/// out = R (wrench - zero), where R turns the tool's frame into the base's. The zero is the mean of
/// the samples that came while `tare` was true, and holds from the step at which that falls. It is
/// kept in the tool's frame, so it turns with the sensor.
struct Tare {
  kg::Input<Vec6> wrench{"wrench", "[force, moment] on the tip, in the tool's frame"};
  kg::Input<kg::Values> joints{"joints", "their values"};
  kg::Input<bool> tare{"tare", "true while the tool touches nothing and the zero is to be taken",
                       kg::optional};
  kg::Output<Vec6> out{"out", "the zeroed wrench, in the base frame"};
  kg::Output<double> push{"push", "how hard the tool presses along `direction`", kg::unit("N")};
  kg::Output<Vec6> zero{"zero", "what is taken off, in the tool's frame"};
  Model model;
  kg::Param<Vec3> direction{"direction", "in which the tool presses, in the base frame",
                            kg::between(-1e6, 1e6), kg::defaults_to_json("[1, 0, 0]")};
  stock::ResetHold controls{stock::OnArm::carry_on};
  kg::Counter refused{"zeros_refused", "zeros that were not finite, and so were not used"};

  struct State {
    stock::ResetHold::State controls;
    Vec6 zero{};
    Vec6 sum{};
    double count = 0;
  };

  void configure(kg::Setup setup) {
    model.configure(setup);
    model.fit(setup, joints);
    if (norm(*direction) == 0) {
      setup.fail(direction, "a direction cannot be zero");
    }
  }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (turn.restart) {
      state = {.controls = state.controls};
    }
    if (!turn.held) {  // The zero alone is held: a frozen force would blind the controller.
      learn(state);
    }
    Vec6 zeroed{};
    for (std::size_t i = 0; i < zeroed.size(); ++i) {
      zeroed[i] = wrench[i] - state.zero[i];
    }
    const Vec6 turned = to_parent(model.posture(*joints).tip, zeroed);
    out.publish(turned);
    push.publish(-dot(linear(turned), *direction) / norm(*direction));
    zero.publish(state.zero);
  }

  void learn(State& state) const {
    if (*tare) {
      for (const kg::Sample<Vec6>& sample : wrench.samples()) {
        std::transform(state.sum.begin(), state.sum.end(), sample.value.begin(), state.sum.begin(),
                       [](double sum, double value) { return sum + value; });
        state.count += 1;
      }
      return;
    }
    if (state.count == 0) {
      return;
    }
    if (std::all_of(state.sum.begin(), state.sum.end(),
                    [](double x) { return std::isfinite(x); })) {
      std::transform(state.sum.begin(), state.sum.end(), state.zero.begin(),
                     [&state](double sum) { return sum / state.count; });
    } else {
      refused.add();
    }
    state.sum = {};
    state.count = 0;
  }
};

KINEGRAPH_NODE(Tare, "arm.tare", "Zeroes a wrist sensor, and turns its wrench into the base frame");

}  // namespace
}  // namespace arm
