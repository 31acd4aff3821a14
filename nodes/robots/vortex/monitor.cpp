#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/robots/vortex/aim.hpp"
#include "nodes/robots/vortex/signals.hpp"

namespace vortex {

/// Measures a simulated scan against the truth. Each figure is published only while it counts, so
/// a check needs no window.
struct Monitor {
  kg::Input<Truth> truth{"state", "the plant's"};
  kg::Input<Vec2> wheels{"wheels", "their true speeds", kg::unit("m/s")};
  kg::Input<double> reference{"reference", "the suction for the true attitude", kg::unit("N")};
  kg::Input<kg::Array<Leg>> legs{"legs", "the plan"};
  kg::Input<Forecast> expected{"forecast", "the plan's"};
  kg::Input<double> leg{"leg", "the present one", kg::optional};
  kg::Input<bool> turning{"turning", "false while it drives", kg::optional};
  kg::Input<bool> done{"done", "whether the scan is", kg::optional};

  kg::Output<double> cross_track{"cross_track", "to the left of the line, within the area",
                                 kg::unit("m")};
  kg::Output<double> askew{"heading_error", "against the line, within the area", kg::unit("rad")};
  kg::Output<double> wheel_speed{"wheel_speed", "the mean of both sides, within the area",
                                 kg::unit("m/s")};
  kg::Output<double> force_error{
      "force_error", "suction less reference, from 1 s after release until done", kg::unit("N")};
  kg::Output<bool> force_near{"force_near", "whether that is within 1 N"};
  kg::Output<double> margin{"margin", "the suction to spare, from the release on", kg::unit("N")};
  kg::Output<double> early_speed{"early_speed", "of the wheels before the release",
                                 kg::unit("m/s")};
  kg::Output<double> release_time{"release_time", "when the robot was let go", kg::unit("s")};
  kg::Output<double> finish_time{"finish_time", "when the scan was done", kg::unit("s")};
  kg::Output<double> pace{"pace", "the time that it took over the forecast", kg::unit("1")};
  kg::Output<bool> over{"over", "done, 1 s after a trip or a fall, or long overdue"};

  kg::Param<double> length{"length", "of the area", kg::unit("m"), kg::positive};
  kg::Param<double> settling{"settling", "the first part of each leg, which does not count",
                             kg::unit("m"), kg::non_negative, kg::defaults_to(0.1)};

  struct State {
    double left_at = 0;     // s, when it left the first point
    double failed_for = 0;  // s
    bool released = false;
    bool left = false;
    bool finished = false;
  };

  void step(State& state, kg::Tick tick) const {
    if (truth->released) {
      margin.publish(truth->margin);
    } else {
      early_speed.publish(std::abs(wheels[0]) + std::abs(wheels[1]));
    }
    if (truth->attached_for >= 1 && !(state.finished && *done)) {
      force_error.publish(truth->suction - *reference);
      force_near.publish(std::abs(truth->suction - *reference) <= 1);
    }
    const std::size_t index = leg_index(*leg, legs.size());
    if (index > 0 && legs[index].line != 0) {
      track(legs[index - 1].to, legs[index]);
    }
    time(state, tick);
  }

  void track(const Vec2& from, const Leg& line) const {
    const Progress progress(from, line.to, truth->position);
    if (progress.done >= *settling && truth->position[0] >= 0 && truth->position[0] <= *length) {
      cross_track.publish(progress.offset);
      askew.publish(wrap(truth->heading - line.heading));
      wheel_speed.publish((wheels[0] + wheels[1]) / 2);
    }
  }

  void time(State& state, const kg::Tick& tick) const {
    if (truth->released && !state.released) {
      state.released = true;
      release_time.publish(tick.time);
    }
    if (*leg > 0 && !*turning && !state.left) {
      state.left = true;
      state.left_at = tick.time;
    }
    if (*done && !state.finished) {
      state.finished = true;
      finish_time.publish(tick.time);
      pace.publish((tick.time - state.left_at) / expected->time);
    }
    state.failed_for = truth->detached || tick.tripped() ? state.failed_for + tick.dt : 0;
    over.publish(*done || state.failed_for > 1 || tick.time > 2 * expected->time + 60);
  }
};

KINEGRAPH_NODE(Monitor, "vortex.monitor", "Measures a simulated scan's tracking, force and time");

}  // namespace vortex
