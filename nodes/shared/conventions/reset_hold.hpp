// The `reset` and `hold` inputs and the `reset_on_arm` parameter of a general node with state.
#pragma once

#include <kinegraph/params.hpp>
#include <kinegraph/ports.hpp>
#include <kinegraph/tick.hpp>

namespace stock {

/// What one step is to do.
struct Turn {
  bool restart;  // put the state at its starting value first
  bool held;     // leave state and output as they are; never with restart
  double dt;     // s to advance by: 0 under reset or hold
};

/// What arming does to a node unless the graph says otherwise.
enum class OnArm { carry_on, reset };

struct ResetHold {
  kg::Input<bool> reset{"reset", "while true, the state stays at its starting value", kg::optional};
  kg::Input<bool> hold{"hold", "while true, the state stands still and the output repeats",
                       kg::optional};
  kg::Param<bool> reset_on_arm;

  struct State {
    bool started = false;
  };

  explicit ResetHold(OnArm usual)
      : reset_on_arm("reset_on_arm", "whether arming starts it afresh, as a controller should",
                     kg::defaults_to(usual == OnArm::reset)) {}

  void on_arm(State& state) const { state.started = state.started && !*reset_on_arm; }

  Turn begin(State& state, const kg::Tick& tick) const {
    const bool restart = *reset || !state.started;
    state.started = true;
    return {restart, *hold && !restart, *reset || *hold ? 0 : tick.dt};
  }
};

}  // namespace stock
