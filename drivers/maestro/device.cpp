#include "drivers/link/link.hpp"
#include "drivers/maestro/params.hpp"

namespace device::maestro {

/// A Maestro never acknowledges a command, so its errors are asked for ten times a second. Any
/// request feeds its timeout, so they are asked for only along with a command.
class Talk : public Protocol<Frame, Nothing> {
 public:
  Talk(const Dialect& dialect, bool read_errors) : read_errors_(read_errors) {
    add_command(question_, dialect, get_errors);
  }

  void connect(Line& /*line*/) override { state_ = {}; }

  void exchange(Line& line, const Frame* targets) override {
    if (targets == nullptr) {
      state_.answers = 0;  // Its timeout may now pass, and that is no news.
      return;
    }
    if (read_errors_ && now() - state_.asked > interval) {
      ask(line);
    }
    line.command(*targets);
  }

  void receive(Line& line, Bytes bytes) override {
    if (state_.answer.size() + bytes.size() > 2) {
      line.bad_frames();
      return;
    }
    state_.answer.add(bytes);
    if (state_.answer.size() == 2) {
      take_errors(line, little_endian<std::uint16_t>(state_.answer, 0));
    }
  }

  const char* advice_on_silence() const override { return nullptr; }
  bool safe_frame_keeps() const override { return true; }

 private:
  static constexpr Instant interval = 100 * millisecond;
  static constexpr int most_unanswered = 5;

  void ask(Line& line) {
    if (state_.unanswered++ == most_unanswered) {
      if (state_.has_answered) {
        line.trip("it has stopped answering; check its power and wiring");
        state_.unanswered = 1;
      } else {
        line.warn(
            "it does not answer, so its errors go unseen; set its serial mode to USB Dual Port, "
            "or wire its TX pin, or set read_errors to false");
      }
    }
    line.lost_samples(state_.has_answered && state_.answer.size() < 2 ? 1 : 0);
    state_.answer.clear();
    state_.asked = now();
    line.write(question_);
  }

  void take_errors(Line& line, std::uint16_t errors) {
    if (errors >> error_names.size() != 0) {
      line.bad_frames();
      return;
    }
    line.good_frame();
    line.set_errors(errors);
    state_.unanswered = 0;
    state_.has_answered = true;
    // The first answer tells of the time before these commands.
    if (state_.answers++ > 0 && errors != 0) {
      line.trip("it reports an error (" + errors_text(errors) +
                "), on which its outputs may have stopped; check the wiring, baud and crc");
    }
  }

  bool read_errors_;
  Frame question_;
  struct {
    Instant asked = 0;
    Frame answer;
    int unanswered = 0;
    std::uint64_t answers = 0;
    bool has_answered = false;
  } state_;
};

struct Device {
  kg::Input<kg::Values> pulses{"pulses", "the width for each channel; 0 stops its pulses",
                               kg::unit("s"), kg::optional};
  SerialPort serial{115200};
  Params params;
  kg::Param<bool> read_errors{"read_errors", "whether to ask for its errors, and trip on one",
                              kg::defaults_to(true)};
  Link<Talk> link;

  void configure(kg::Setup setup) const {
    link.configure(setup);
    params.check(setup);
    if (!pulses.wired()) {
      setup.fail("its input \"pulses\" needs a wire");
    }
    setup.expect_length(pulses, params.channels->size());
    serial.expect_capacity(setup, frame_of(std::vector<double>(params.channels->size())).size());
  }

  void start(kg::Tick tick) {
    if (pulses.has_safe() && !fit(pulses.safe())) {
      tick.fault("a safe pulse lies outside 0 to 4.095 ms; write it with a unit, as \"1500 us\"");
    }
    link.start(serial.address(), Talk(params.dialect(), *read_errors));
    if (pulses.has_safe()) {
      link.set_safe(tick, frame_of(pulses.safe()));
    }
  }

  void step(kg::Tick tick) {
    link.receive(tick);
    if (!pulses.present() && pulses.has_safe()) {
      link.rest(tick);
    } else if (!pulses.present()) {
      link.poll(tick);
    } else if (!fit(*pulses)) {
      tick.trip("a pulse lies outside 0 to 4.095 ms; narrow the wire's limits");
    } else {
      const Frame frame = frame_of(*pulses);
      if (!pulses.has_safe()) {
        link.set_safe(tick, frame);
      }
      link.send(tick, frame);
    }
  }

  void stop() { link.stop(); }

  static bool fit(std::span<const double> widths) {
    return std::all_of(widths.begin(), widths.end(), [](double width) {
      return width >= 0 && width < (longest_target + 0.5) * quarter_microsecond;
    });
  }

  Frame frame_of(std::span<const double> widths) const {
    Frame frame;
    for (std::size_t i = 0; i < widths.size(); ++i) {
      add_target(frame, params.dialect(), (*params.channels)[i], target_of(widths[i]));
    }
    return frame;
  }
};

KINEGRAPH_NODE(Device, "device.maestro", "Servo and ESC pulses through a Pololu Maestro",
               kg::actuator, kg::device);

}  // namespace device::maestro
