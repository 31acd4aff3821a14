// The members that a device node is made of. docs/writing-a-driver.md shows their use.
#pragma once

#include <cmath>
#include <kinegraph/node.hpp>

#include "drivers/link/serial.hpp"
#include "drivers/link/worker.hpp"

namespace device {

/// The parameters `port` and `baud`.
struct SerialPort {
  kg::Param<kg::Path> port;
  kg::Param<int> baud;
  Parity parity = Parity::none;
  int stop_bits = 1;

  explicit SerialPort(int usual_baud)
      : port("port", "such as /dev/serial/by-id/...; `kinegraph devices` lists them"),
        baud("baud", "bits a second", kg::between(50, 12'000'000), kg::defaults_to(usual_baud)) {}

  Framing framing() const { return {*baud, parity, stop_bits}; }
  Address address() const {
    return {port->text, [path = port->text, own = framing()] { return open_serial(path, own); }};
  }

  /// Warns if the line cannot carry `bytes` and `pauses` seconds of waiting, `rate` times a second.
  void expect_capacity(kg::Setup setup, double rate, std::size_t bytes, double pauses = 0) const {
    const double bits = static_cast<double>(bytes) * framing().bits();
    const double most = 1 / (bits / *baud + pauses);
    if (rate <= most) {
      return;
    }
    const auto whole = [](double value) { return std::to_string(std::llround(value)); };
    const double spare = 1 / rate - pauses;
    setup.warn(baud,
               "the bus cannot carry " + whole(rate) + " Hz: at " + whole(*baud) + " baud, " +
                   std::to_string(bytes) + " bytes a cycle allow at most " +
                   whole(std::floor(most)) + " Hz; lower the rate" +
                   (spare > 0 ? ", or use at least " + whole(std::ceil(bits / spare)) + " baud"
                              : ", or split the bus"));
  }
  /// The same at the node's own rate.
  void expect_capacity(kg::Setup setup, std::size_t bytes, double pauses = 0) const {
    expect_capacity(setup, 1 / setup.period(), bytes, pauses);
  }
};

/// Connects a node to its protocol P, and declares the output `health`.
template <class P>
class Link {
 public:
  using Command = typename P::Command;
  using Reading = typename P::Reading;

  /// First in `configure`.
  void configure(kg::Setup setup) const {
    if (setup.period() == 0) {
      setup.fail("a device needs a rate, not a trigger, so that its loss is noticed");
    }
  }

  /// Opens the port and connects, or throws. If it is `essential`, its loss trips the graph.
  void start(Address address, P protocol, bool essential = true) {
    worker_.emplace(std::make_unique<P>(std::move(protocol)), std::move(address),
                    Worker::Options{sizeof(Command), sizeof(Reading), essential});
  }
  /// Last in `stop`. Throws if the safe command could not be sent, and no trip has said so.
  void stop() {
    const std::string failure = worker_ ? worker_->finish() : "";
    worker_.reset();
    if (!failure.empty()) {
      throw Failure(failure);
    }
  }

  /// First in each step. Calls `take(reading, measured)` for each new reading, oldest first.
  template <class Taker>
  void receive(const kg::Tick& tick, const Taker& take) {
    worker_->attend(tick);
    kg::Time measured = 0;
    while (worker_->take(tick, {reinterpret_cast<std::uint8_t*>(&reading_), sizeof reading_},
                         measured)) {
      take(std::as_const(reading_), measured);
    }
    const Health state = worker_->health();
    bad_frames_.add(state.bad_frames - *bad_frames_);
    lost_samples_.add(state.lost_samples - *lost_samples_);
    skipped_cycles_.add(worker_->skipped_cycles() - *skipped_cycles_);
    reconnections_.add(state.reconnections - *reconnections_);
    health_.publish(state, tick.now);
  }
  void receive(const kg::Tick& tick) {
    receive(tick, [](const Reading&, kg::Time) {});
  }

  /// As of the last `receive`.
  bool connected() const { return worker_->health().connected; }

  /// Last in a step: asks for an exchange with a command, or with none.
  void send(const kg::Tick& tick, const Command& command) {
    worker_->post(tick, {reinterpret_cast<const std::uint8_t*>(&command), sizeof command});
    has_commanded_ = true;
  }
  void poll(const kg::Tick& tick) { worker_->post(tick, {}); }

  /// In place of `send`, for an actuator that has no command, as after a disarm with no `idle`.
  /// Once it has had one, it gets its safe frame: left alone it would keep that command, and mere
  /// polls would feed its timeout.
  void rest(const kg::Tick& tick) {
    static_assert(std::is_same_v<Command, Frame>, "the safe frame must be a command");
    if (has_commanded_) {
      send(tick, worker_->safe());
    } else {
      poll(tick);
    }
  }
  bool has_commanded() const { return has_commanded_; }

  /// For an actuator, before `send`: the bytes that make the device safe, in whatever state it is.
  /// They may be written more than once.
  void set_safe(const kg::Tick& tick, Bytes frame) { worker_->set_safe(tick, frame); }

 private:
  kg::Output<Health> health_{"health", "of the connection"};
  kg::Counter bad_frames_{"bad_frames", "damaged frames and stretches of garbage"};
  kg::Counter lost_samples_{"lost_samples", "readings that were due and did not come"};
  kg::Counter skipped_cycles_{"skipped_cycles",
                              "commands or requests left out, since the line was behind"};
  kg::Counter reconnections_{"reconnections", "times that the port was opened again"};
  Reading reading_{};
  bool has_commanded_ = false;
  std::optional<Worker> worker_;
};

/// Only the last reading of a step is published. This counts the others.
class SkippedSamples {
 public:
  /// For each reading.
  void note(const kg::Tick& tick) {
    count_.add(std::exchange(last_, tick.now) == tick.now ? 1 : 0);
  }

 private:
  kg::Counter count_{"samples_skipped", "that a later one of the same step replaced"};
  kg::Time last_ = -1;
};

/// The parameter of a sensor that the robot may be able to do without.
struct Essential {
  kg::Param<bool> param{"essential", "whether unplugging it trips the graph",
                        kg::defaults_to(true)};

  bool operator*() const { return *param; }
};

}  // namespace device
