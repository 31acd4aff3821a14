#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>
#include <string>
#include <vector>

#include "nodes/arm/control_law.hpp"
#include "nodes/arm/model.hpp"
#include "nodes/shared/conventions/reset_hold.hpp"

namespace arm {
namespace {

/// Commands the position servos of a serial arm, by the laws of control_law.hpp. Its kinematics
/// come from its own command, so the servos' lag and steps stay out of the loop.
struct ForceImpedance {
  enum class Direction { x, y, z, rx, ry, rz };
  enum Mode : int { still, yield, press, first_move };
  using Directions = kg::Param<std::vector<Direction>>;

  kg::Input<double> mode{"mode", "0 hold, 1 impedance, 2 force, 3 + k move to poses[k]"};
  kg::Input<Vec6> wrench{"wrench", "[force, moment] on the tip, zeroed, in the base frame"};
  kg::Input<kg::Values> target{"target", "the push along each of force_directions", kg::optional};
  kg::Input<kg::Values> measured{
      "measured", "the encoders: where it starts, and whether it arrived", kg::optional};
  kg::Input<kg::Values> applied{
      "applied", "the last command that reached the servos, which mode 0 takes over", kg::optional};
  kg::Output<kg::Values> joints{"joints", "the command"};
  kg::Output<kg::Values> rates{"rates", "its rate"};
  kg::Output<bool> arrived{"arrived", "whether the move that mode asks for is done"};

  Model model;
  kg::Param<std::vector<double>> reference{
      "reference", "the joints that put the tool where the impedance's springs are at rest"};
  kg::Param<std::vector<std::vector<double>>> poses{"poses", "joints to move to",
                                                    kg::defaults_to_json("[]")};
  Directions directions{"directions", "of the base frame, in which the tip is controlled",
                        kg::choices("x", "y", "z", "rx", "ry", "rz"), kg::min_items(1),
                        kg::defaults_to_json(R"(["x", "y", "z", "rx", "ry", "rz"])")};
  Directions force_directions{
      "force_directions", "those of them that mode 2 gives to the force law",
      kg::choices("x", "y", "z", "rx", "ry", "rz"), kg::defaults_to_json("[]")};
  kg::Param<kg::Numbers> mass{"mass", "for each direction, in kg or kg m^2/rad", kg::positive,
                              kg::tunable};
  kg::Param<kg::Numbers> damping{"damping", "for each direction, in N s/m or N m s/rad",
                                 kg::positive, kg::tunable};
  kg::Param<kg::Numbers> stiffness{"stiffness", "for each direction, in N/m or N m/rad",
                                   kg::non_negative, kg::tunable};
  kg::Param<kg::Numbers> compliance{
      "compliance", "expected of the contact in each force direction, in m/N or rad/(N m)",
      kg::positive, kg::defaults_to(0.001), kg::tunable};
  kg::Param<kg::Numbers> force_kp{"force_kp",       "gain on the force's error", kg::unit("1/s^2"),
                                  kg::non_negative, kg::defaults_to(60),         kg::tunable};
  kg::Param<kg::Numbers> force_kd{"force_kd",       "gain on that error's rate", kg::unit("1/s"),
                                  kg::non_negative, kg::defaults_to(9),          kg::tunable};
  kg::Param<kg::Numbers> force_damping{"force_damping",    "slows the tip when contact is lost",
                                       kg::unit("1/s"),    kg::non_negative,
                                       kg::defaults_to(4), kg::tunable};
  kg::Param<kg::Numbers> max_speed{"max_speed", "in each force direction, in m/s or rad/s",
                                   kg::positive, kg::defaults_to(0.08), kg::tunable};
  kg::Param<double> offset_decay{"offset_decay",     "the time constant of the way to `reference`",
                                 kg::unit("s"),      kg::positive,
                                 kg::defaults_to(3), kg::tunable};
  kg::Param<double> singularity_damping{"singularity_damping", "of the Jacobian's inverse",
                                        kg::between(1e-5, 10), kg::defaults_to(0.02), kg::tunable};
  kg::Param<double> null_damping{"null_damping",      "of joint motion that the tip does not show",
                                 kg::unit("1/s"),     kg::non_negative,
                                 kg::defaults_to(10), kg::tunable};
  kg::Param<double> move_time{"move_time",  "of a move to a pose", kg::unit("s"),
                              kg::positive, kg::defaults_to(20),   kg::tunable};
  kg::Param<double> tolerance{"tolerance", "of each joint on arrival, in rad or m", kg::positive,
                              kg::defaults_to(0.02), kg::tunable};
  stock::ResetHold controls{stock::OnArm::reset};

  TaskSpace task;
  TaskSpace forced;
  Frame rest = identity;
  double period = 0;  // Each step is this long, even after a gap, so that the laws stay stable.

  struct State {
    stock::ResetHold::State controls;
    int mode = still;
    Motion motion;
    Vec6 offset{};       // of the springs' rest from `reference`, as an error in pose
    Vec6 force_error{};  // at the last step
    Joints move_from{};
    double move_share = 0;
  };

  void configure(kg::Setup setup) {
    model.configure(setup);
    model.fit(setup, measured);
    model.fit(setup, applied);
    model.fit(setup, joints);
    model.fit(setup, rates, "rad/s", "m/s");
    model.expect_each(setup, reference, reference->size());
    for (const std::vector<double>& pose : *poses) {
      model.expect_each(setup, poses, pose.size());
    }
    period = setup.period();
    if (period == 0) {
      setup.fail("this controller needs a rate, not a trigger");
    }
    rest = model.posture(*reference).tip;
    task = space_of(setup, directions);
    forced = space_of(setup, force_directions);
    check_task(setup);
    check_forced(setup);
  }

  static TaskSpace space_of(kg::Setup setup, const Directions& list) {
    TaskSpace space;
    for (const Direction direction : *list) {
      if (std::count(list->begin(), list->end(), direction) > 1) {
        setup.fail(list, "a direction is listed twice");
      }
      space.rows[space.size++] = static_cast<std::size_t>(direction);
    }
    return space;
  }

  static void expect_one_each(kg::Setup setup, const kg::Param<kg::Numbers>& param,
                              std::size_t count, const char* noun) {
    if (param->size() != 1 && param->size() != count) {
      setup.fail(param, "this list has " + stock::count_of(param->size(), "number") + " for " +
                            stock::count_of(count, noun) + "; give one number, or one for each");
    }
  }

  void check_task(kg::Setup setup) const {
    if (task.size > model.size) {
      setup.fail(directions, "an arm with " + stock::count_of(model.size, "joint") +
                                 " cannot control " + stock::count_of(task.size, "direction") +
                                 "; list those that it can in \"directions\"");
    }
    for (const auto* param : {&mass, &damping, &stiffness}) {
      expect_one_each(setup, *param, task.size, "direction");
    }
    double across = 0;  // the squared sine of the angle from the tool's z to the free rotation
    for (std::size_t i = 0; i < task.size; ++i) {
      if (!impedance(i).stable(period)) {
        setup.fail(mass,
                   "direction " + std::to_string(i) + " would be unstable at this rate: " +
                       "its mass must exceed (damping + stiffness * period / 2) * period / 2");
      }
      across += task.rows[i] >= 3 ? square(rest.z[task.rows[i] - 3]) : 0;
    }
    if (task.points() && across > 0.5) {
      setup.fail(directions,
                 "two rotations point the tool, so at \"reference\" its z axis must lie "
                 "within 45 deg of the axis that is left out");
    }
  }

  void check_forced(kg::Setup setup) const {
    for (const Direction direction : *force_directions) {
      if (std::count(directions->begin(), directions->end(), direction) == 0) {
        setup.fail(force_directions, "each of these must be among \"directions\"");
      }
    }
    for (const auto* param : {&compliance, &force_kp, &force_kd, &force_damping, &max_speed}) {
      expect_one_each(setup, *param, forced.size, "force direction");
    }
    if ((forced.size > 0) != target.wired()) {
      setup.fail(force_directions, R"("force_directions" and the input "target" need each other)");
    }
    if (target.wired()) {
      setup.expect_length(target, forced.size);
      const auto turns = std::count_if(force_directions->begin(), force_directions->end(),
                                       [](Direction way) { return way >= Direction::rx; });
      if (turns == 0 || static_cast<std::size_t>(turns) == forced.size) {
        setup.expect_unit(target, turns == 0 ? "N" : "N m");
      }
    }
  }

  Impedance impedance(std::size_t i) const { return {mass[i], damping[i], stiffness[i]}; }

  void on_arm(State& state) const { controls.on_arm(state.controls); }

  void step(State& state, kg::Tick tick) const {
    if (measured.wired() && !measured.present()) {
      return;  // Any command would be a jump from where the arm is.
    }
    const stock::Turn turn = controls.begin(state.controls, tick);
    if (turn.restart) {
      state = State{};
      state.controls.started = true;
      state.motion.joints = joints_of(measured.wired() ? *measured : std::span(*reference));
    }
    if (turn.dt == 0) {
      state.motion.rates = {};
    } else {
      enter(state, tick);
      if (state.mode == still) {
        stand(state, turn.restart);
      } else if (state.mode >= first_move) {
        move(state, period);
      } else {
        comply(state, period);
      }
    }
    joints.publish({state.motion.joints.data(), model.size});
    rates.publish({state.motion.rates.data(), model.size});
    arrived.publish(has_arrived(state));
  }

  /// Takes up the mode that is asked for. One that it cannot follow stops the arm, and trips.
  void enter(State& state, const kg::Tick& tick) const {
    if (*mode == state.mode) {
      return;
    }
    const int before = state.mode;
    state.mode = still;
    if (!(*mode >= 0 && *mode < static_cast<double>(first_move + poses->size())) ||
        *mode != std::floor(*mode)) {
      tick.trip("the arm has no such mode");
      return;
    }
    const int next = static_cast<int>(*mode);
    if (next == yield || next == press) {
      const Frame tip = model.posture(state.motion.joints).tip;
      if (!task.within_reach(rest, tip)) {
        tick.trip("the tool is turned 90 deg or more from its reference; move it there first");
        return;
      }
      // A spring that was not acting starts at rest where the tip is, so the arm does not jump.
      const Vec6 error = task.error(rest, tip);
      if (before != yield && before != press) {
        state.offset = error;
      }
      for (std::size_t i = 0; i < forced.size; ++i) {
        state.offset[forced.rows[i]] = error[forced.rows[i]];
      }
    }
    state.mode = next;
    state.force_error = {};
    state.move_from = state.motion.joints;
    state.move_share = 0;
  }

  void stand(State& state, bool restart) const {
    state.motion.rates = {};
    if (!restart && applied.fresh() && !applied.stands_in()) {
      state.motion.joints = joints_of(*applied);
    }
  }

  void move(State& state, double dt) const {
    state.move_share = std::min(state.move_share + dt / *move_time, 1.0);
    const double along = minimum_jerk(state.move_share);
    const std::vector<double>& goal = poses[state.mode - first_move];
    for (std::size_t i = 0; i < model.size; ++i) {
      const double next = state.move_from[i] + along * (goal[i] - state.move_from[i]);
      state.motion.rates[i] = (next - state.motion.joints[i]) / dt;
      state.motion.joints[i] = next;
    }
  }

  void comply(State& state, double dt) const {
    const Posture at = model.posture(state.motion.joints);
    const Vec6 twist = at.twist(state.motion.rates);
    const Vec6 error = task.error(rest, at.tip);
    const double kept = kg::exp(-dt / *offset_decay);
    Vec6 acceleration{};
    for (std::size_t i = 0; i < task.size; ++i) {
      const std::size_t row = task.rows[i];
      acceleration[row] =
          impedance(i).acceleration(error[row] - state.offset[row], twist[row], wrench[row]);
      state.offset[row] *= kept;
    }
    for (std::size_t i = 0; i < forced.size; ++i) {
      const std::size_t row = forced.rows[i];
      if (state.mode == press) {
        const ForceLaw law{compliance[i], force_kp[i], force_kd[i], force_damping[i]};
        const double missing = target[i] + wrench[row];  // the push is minus the load
        acceleration[row] =
            law.acceleration(missing, (missing - state.force_error[row]) / dt, twist[row]);
        state.force_error[row] = missing;
      }
      acceleration[row] = limit_speed(acceleration[row], twist[row], max_speed[i], dt);
    }
    advance(state.motion, model, at, task, acceleration, {*singularity_damping, *null_damping}, dt);
  }

  bool has_arrived(const State& state) const {
    if (state.mode < first_move || state.mode != *mode || state.move_share < 1) {
      return false;
    }
    for (std::size_t i = 0; measured.wired() && i < model.size; ++i) {
      if (!(std::abs(measured[i] - state.motion.joints[i]) <= *tolerance)) {
        return false;
      }
    }
    return true;
  }
};

KINEGRAPH_NODE(ForceImpedance, "arm.force_impedance",
               "Controls force in some directions of an arm's tip, and impedance in the others");

}  // namespace
}  // namespace arm
