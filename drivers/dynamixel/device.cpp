#include "drivers/dynamixel/params.hpp"
#include "drivers/dynamixel/talk.hpp"
#include "drivers/link/link.hpp"

namespace device::dynamixel {

/// Angles count anticlockwise, seen from the horn, from the middle of the servo's turn.
///
/// With "hold" as its safe value a position freezes: the last goal is clamped to `hold_within` of
/// the measured angle. That is done once, since a loaded servo would sag further each time.
struct Device {
  kg::Input<kg::Values> goal{"goal", "for each servo, by the mode: rad, rad/s or A", kg::optional};
  kg::Output<kg::Values> position{"position", "of each servo", kg::unit("rad")};
  kg::Output<kg::Values> velocity{"velocity", "of each servo", kg::unit("rad/s")};
  kg::Output<kg::Values> current{"current", "for an MX-28, an estimate", kg::unit("A")};
  kg::Output<kg::Values> effort{"effort", "a rough estimate of the torque", kg::unit("N m")};
  kg::Output<kg::Values> voltage{"voltage", "of the supply", kg::unit("V")};
  kg::Output<kg::Values> temperature{"temperature", "inside each servo", kg::unit("K")};
  SerialPort serial{factory_baud};
  Params params;
  kg::Param<Mode> mode{"mode", "what a goal is; position is from -pi to pi",
                       kg::choices("position", "multi_turn", "velocity", "current"),
                       kg::defaults_to("position")};
  kg::Param<std::optional<double>> max_speed{"max_speed",
                                             "on the way to a position; by default the fastest",
                                             kg::unit("rad/s"), kg::between(0.024, 12)};
  kg::Param<double> hold_within{"hold_within", "how far a servo may still move once it is to hold",
                                kg::unit("rad"), kg::between(0, 1000), kg::defaults_to(0.03)};
  kg::Param<std::optional<double>> timeout{
      "timeout",
      "the silence that stops a servo of 2.0, where that is safe; 0 for none; by default 100 ms, "
      "or three steps",
      kg::unit("s"), kg::between(0, 127 * watchdog_step)};
  kg::Param<double> return_delay{"return_delay", "to set in each servo: its pause before a reply",
                                 kg::unit("s"), kg::between(0, 254 * return_delay_step),
                                 kg::defaults_to(20e-6)};
  kg::Param<int> max_misses{"max_misses", "the cycles in a row after which a silent servo is lost",
                            kg::at_least(2), kg::defaults_to(12)};
  SkippedSamples skipped;
  Link<Talk> link;
  Bus bus;
  Survey last;
  std::optional<Goals> wanted;  // the last goals of this connection
  bool resting = false;

  void configure(kg::Setup setup) {
    link.configure(setup);
    params.check(setup);
    bus = {params.version(), *mode, {params.ids->begin(), params.ids->end()}};
    bus.most_misses = *max_misses;
    bus.return_delay = static_cast<std::int32_t>(std::lround(*return_delay / return_delay_step));
    if (const std::optional<double> most = *max_speed) {
      if (!is_positional(*mode)) {
        setup.fail(max_speed, "it is only for positions; limit a velocity on its wire");
      }
      bus.speed = static_cast<std::int32_t>(*most / step_of(bus.version, Mode::velocity));
    }
    choose_watchdog(setup);
    if (goal.wired()) {
      setup.expect_length(goal, bus.size());
      setup.expect_unit(goal, unit());
    }
    for (const auto* output : {&position, &velocity, &current, &effort, &voltage, &temperature}) {
      setup.set_length(*output, bus.size());
    }
    // A USB adapter hands over each round of replies up to 1 ms late.
    const double pauses = static_cast<double>(bus.cycle_requests()) * 1e-3 +
                          static_cast<double>(bus.cycle_replies()) * *return_delay;
    serial.expect_capacity(setup, bus.cycle_bytes(), pauses);
    const double cycle = static_cast<double>(bus.cycle_bytes()) * 10 / *serial.baud + pauses;
    if (goal.wired() && cycle > 0.03 && cycle <= setup.period()) {
      setup.warn(serial.baud,
                 "a cycle takes " + std::to_string(std::lround(cycle * 1000)) +
                     " ms, and a safe command may wait that long; raise the baud rate");
    }
  }

  void choose_watchdog(kg::Setup setup) {
    const double seconds = timeout->value_or(std::max(0.1, 3 * setup.period()));
    if (timeout->value_or(0) > 0 && bus.is_old()) {
      setup.fail(timeout, "protocol 1.0 has no timeout");
    }
    if (seconds > 0 && seconds < 2 * setup.period()) {
      setup.fail(timeout, "it would pass between two steps; allow at least two periods");
    }
    const double steps = std::ceil(seconds / watchdog_step - 1e-9);
    bus.watchdog = bus.is_old() || steps > 127 ? 0 : static_cast<std::int32_t>(steps);
  }

  const char* unit() const {
    return is_positional(*mode) ? "rad" : *mode == Mode::velocity ? "rad/s" : "A";
  }

  /// Whether to be safe is to stop, which is all that the watchdog can do.
  bool stops() const {
    if (is_positional(*mode)) {
      return !goal.has_safe();
    }
    return goal.has_safe() && goals_of(goal.safe()) == Goals{};
  }

  void start(kg::Tick tick) {
    if (!stops()) {
      if (timeout->value_or(0) > 0) {
        tick.fault("its timeout stops the servos, which is not what its wire calls safe");
      }
      bus.watchdog = 0;
    }
    const std::optional<Goals> safe =
        goal.has_safe() ? std::optional(goals_of(goal.safe())) : std::nullopt;
    link.start(serial.address(), Talk(bus, safe));
    if (safe) {
      Frame frame;
      bus.add_engagement(frame, *safe);
      link.set_safe(tick, frame);
    }
  }

  void step(kg::Tick tick) {
    link.receive(tick, [&](const Survey& survey, kg::Time measured) {
      if (survey.complete) {
        skipped.note(tick);
      }
      take(survey, measured);
    });
    const bool is_faulty = last.fault[0] != 0;
    const bool is_disarmed = !tick.armed() && !tick.tripped();
    if (is_faulty) {
      tick.trip(last.fault.data());
      if (is_disarmed) {
        tick.warn(last.fault.data());
      }
    }
    const bool holds = goal.stands_in() && !goal.has_safe() && !is_disarmed;
    // An idle value would move servos that have not been armed since they were found.
    const bool waits = is_disarmed && !wanted && goal.present() &&
                       (is_positional(*mode) || goals_of(*goal) != Goals{});
    std::optional<Order> order;
    if (goal.present() && !holds && !waits && last.connection != 0) {
      order = order_of(tick, is_faulty);
    }
    if (order) {
      wanted = order->goals;
      resting = false;
    } else if (wanted && (holds || stops())) {
      wanted = resting ? *wanted : rest_from(*wanted);
      resting = true;
      order = {Order::Kind::rest, *wanted};
    }
    if (!goal.has_safe()) {
      Frame frame;
      if (wanted) {
        bus.add_goals(frame, resting ? *wanted : rest_from(*wanted));
      }
      link.set_safe(tick, frame);
    }
    if (order) {
      link.send(tick, *order);
    } else {
      link.poll(tick);
    }
  }

  void stop() { link.stop(); }

  void take(const Survey& survey, kg::Time measured) {
    if (survey.connection != last.connection) {
      wanted.reset();  // The servos may be anywhere by now.
    }
    if (survey.fault[0] != 0 && last.fault[0] == 0) {
      resting = false;  // A servo's count may have jumped.
    }
    last = survey;
    for (std::size_t i = 0; i < bus.size() && survey.complete; ++i) {
      const Measurement& servo = survey.servos[i];
      position.write(measured)[i] = value_of(bus.version, Mode::position, servo.count);
      velocity.write(measured)[i] = servo.velocity;
      current.write(measured)[i] = servo.current;
      effort.write(measured)[i] = servo.effort;
      voltage.write(measured)[i] = servo.voltage;
      temperature.write(measured)[i] = servo.temperature;
    }
  }

  Goals goals_of(std::span<const double> values) const {
    Goals goals{};
    for (std::size_t i = 0; i < values.size(); ++i) {
      goals[i] = count_of(bus.version, *mode, values[i]);
      // The last count is one short of pi.
      goals[i] -= *mode == Mode::position && goals[i] == turn ? 1 : 0;
    }
    return goals;
  }

  /// A servo would ignore a goal beyond its limits without a word, so that trips.
  std::optional<Order> order_of(kg::Tick tick, bool is_faulty) const {
    const Goals goals = goals_of(*goal);
    for (std::size_t i = 0; i < bus.size(); ++i) {
      if (const Range range = last.ranges[i]; !range.has(goals[i])) {
        std::array<char, 200> text{};
        std::snprintf(
            text.data(), text.size(),
            "servo %d takes goals from %.4g to %.4g %s, not %.4g; narrow the wire's limits",
            bus.ids[i], value_of(bus.version, *mode, range.low),
            value_of(bus.version, *mode, range.high), unit(), goal[i]);
        if (tick.armed()) {
          tick.trip(text.data());
        } else {
          tick.warn(text.data());
        }
        return {};
      }
    }
    if (goal.stands_in()) {
      return Order{is_faulty ? Order::Kind::rest : Order::Kind::stand_in, goals};
    }
    return is_faulty ? std::nullopt : std::optional(Order{Order::Kind::drive, goals});
  }

  Goals rest_from(Goals goals) const {
    if (!is_positional(*mode)) {
      return stops() ? Goals{} : goals;
    }
    const std::int64_t slack = std::lround(*hold_within / radians_a_count);
    for (std::size_t i = 0; i < bus.size(); ++i) {
      const std::int64_t at = last.servos[i].count;
      goals[i] = last.ranges[i].nearest(std::clamp<std::int64_t>(goals[i], at - slack, at + slack));
    }
    return goals;
  }
};

KINEGRAPH_NODE(Device, "device.dynamixel", "A bus of Dynamixel MX servos, in protocol 1.0 or 2.0",
               kg::actuator, kg::device);

}  // namespace device::dynamixel
