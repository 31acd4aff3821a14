#include "drivers/link/link.hpp"
#include "drivers/roboclaw/params.hpp"
#include "drivers/roboclaw/talk.hpp"

namespace device::roboclaw {

enum class OnSilence { release, hold };

struct Device {
  kg::Input<Pair> duty{"duty", "of M1 and M2, from -1 to 1", kg::unit("1"), kg::optional};
  kg::Input<Pair> speed{"speed", "in place of duty, for its own speed loops", kg::unit("rad/s"),
                        kg::optional};
  kg::Output<Pair> angle{"angle", "of each shaft since the device was switched on",
                         kg::unit("rad")};
  kg::Output<Pair> velocity{"velocity", "of each shaft, with read_velocity", kg::unit("rad/s")};
  kg::Output<Pair> current{"current", "in each motor; about every 80 ms", kg::unit("A")};
  kg::Output<double> voltage{"voltage", "of the main battery; about every 160 ms", kg::unit("V")};
  kg::Output<double> temperature{"temperature", "of the board; about every 160 ms", kg::unit("K")};
  SerialPort serial{factory_baud};
  Params params;
  kg::Param<OnSilence> on_silence{
      "on_silence",
      "when commands cease: its own timeout stops driving the motors, or they stop and hold",
      kg::choices("release", "hold"), kg::defaults_to("release")};
  kg::Param<double> timeout{"timeout", "how long a command lasts, if `safe` is zeros",
                            kg::unit("s"), kg::between(0.02, 25.5), kg::defaults_to(0.2)};
  kg::Param<bool> read_velocity{"read_velocity", "whether to ask for the speeds in each cycle",
                                kg::defaults_to(false)};
  kg::Param<int> max_misses{"max_misses", "failed cycles in a row at which it counts as lost",
                            kg::between(2, 1000), kg::defaults_to(5)};
  SkippedSamples skipped;
  Link<Talk> link;

  const kg::Input<Pair>& command() const { return speed.wired() ? speed : duty; }
  bool holds() const { return *on_silence == OnSilence::hold; }

  void configure(kg::Setup setup) const {
    link.configure(setup);
    params.check(setup);
    if (duty.wired() == speed.wired()) {
      setup.fail(R"(wire exactly one of its inputs "duty" and "speed")");
    }
    if (holds() && duty.wired()) {
      setup.fail(on_silence, R"(only its speed loops can hold a load; wire "speed", not "duty")");
    }
    if (*timeout < 2 * setup.period()) {
      setup.fail(timeout, "a command must last for two of the node's periods; raise its rate");
    }
    expect_capacity(setup);
  }

  /// Every request is taken to wait half a millisecond for its reply.
  void expect_capacity(kg::Setup setup) const {
    const Opcode write = duty.wired() ? set_duty : holds() ? set_speed_and_distance : set_speed;
    std::vector<Opcode> cycle{write, get_encoders, get_status};
    if (*read_velocity) {
      cycle.push_back(get_speeds);
    }
    std::size_t bytes = 0;
    for (const Opcode opcode : cycle) {
      bytes += shape_of(opcode).request() + shape_of(opcode).reply();
    }
    serial.expect_capacity(setup, bytes, 0.5e-3 * static_cast<double>(cycle.size()));
  }

  void start(kg::Tick tick) {
    const bool stops = command().has_safe() && command().safe() == Pair{};
    if (holds() && !stops) {
      tick.fault(R"(with on_silence "hold", the safe speed must be [0, 0])");
    }
    const double steps = stops && !holds() ? std::ceil(*timeout / timeout_step - 1e-9) : 0;
    const Pair quarter_turn{params.counts_per_turn[0] / 4, params.counts_per_turn[1] / 4};
    link.start(serial.address(),
               Talk({static_cast<std::uint8_t>(*params.address), static_cast<std::uint8_t>(steps),
                     *read_velocity, *max_misses, stops ? packet_of({}) : Frame(),
                     holds() ? std::optional(quarter_turn) : std::nullopt}));
    if (command().has_safe()) {
      link.set_safe(tick, packet_of(command().safe()));
    }
  }

  void step(kg::Tick tick) {
    link.receive(tick, [&](const Reply& reply, kg::Time measured) {
      if (reply.opcode == get_encoders) {
        skipped.note(tick);
      }
      publish(reply, measured);
    });
    if (command().present()) {
      link.set_safe(tick, packet_of(command().has_safe() ? command().safe() : *command()));
      link.send(tick, packet_of(*command()));
    } else {
      link.rest(tick);
    }
  }

  void stop() { link.stop(); }

  Frame packet_of(const Pair& values) const {
    const auto address = static_cast<std::uint8_t>(*params.address);
    if (duty.wired()) {
      return duty_packet(address, values);
    }
    return speed_packet(
        address, {values[0] * params.counts_per_radian(0), values[1] * params.counts_per_radian(1)},
        holds() ? *timeout : 0);
  }

  void publish(const Reply& reply, kg::Time measured) const {
    constexpr double zero_celsius = 273.15;
    const Pair& values = reply.values;
    if (reply.opcode == get_voltage) {
      voltage.publish(values[0], measured);
    } else if (reply.opcode == get_temperature) {
      temperature.publish(values[0] + zero_celsius, measured);
    } else if (reply.opcode == get_currents) {
      current.publish(values, measured);
    } else {
      (reply.opcode == get_encoders ? angle : velocity)
          .publish(
              {values[0] / params.counts_per_radian(0), values[1] / params.counts_per_radian(1)},
              measured);
    }
  }
};

KINEGRAPH_NODE(Device, "device.roboclaw", "Two DC motors with encoders, through a RoboClaw",
               kg::actuator, kg::device);

}  // namespace device::roboclaw
