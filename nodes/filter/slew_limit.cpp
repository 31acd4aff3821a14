#include <kinegraph/node.hpp>

/// Follows its input no faster than a set rate: |d out / dt| <= max_rate.
struct SlewLimit {
  kg::Input<double> in{"in", "the signal to follow"};
  kg::Output<double> out{"out", "the limited signal", kg::unit_of(in)};
  kg::Param<double> max_rate{"max_rate", "largest change per second", kg::positive, kg::tunable};

  struct State {
    double value = 0;
  };

  void step(State& state, kg::Tick tick) const {
    const double reach = *max_rate * tick.dt;
    state.value += std::clamp(*in - state.value, -reach, reach);
    out.publish(state.value);
  }
};

KINEGRAPH_NODE(SlewLimit, "filter.slew_limit");
