#include "drivers/link/link.hpp"
#include "drivers/serial/talk.hpp"

namespace device::serial {

/// What the reader and the writer share.
struct Connection {
  kg::Outputs<kg::Values> outputs{"reading", "one for each field of `read`, by its name"};
  SerialPort serial{115200};
  DialogueParams params;
  kg::Param<kg::Duration> startup{"startup", "the wait after opening, for a device that restarts",
                                  kg::between(0, 30), kg::defaults_to(0)};
  kg::Param<kg::Duration> answer_time{"answer_time", "after this, a request is sent again",
                                      kg::between(0, 30), kg::defaults_to("25 ms")};
  Maybe<kg::Duration> timeout{
      "timeout",
      "the silence after which it counts as lost, or 0 for none; by default 0.5 s if it is sent "
      "requests or commands",
      kg::between(0, 3600)};
  Maybe<double> frame_rate{"frame_rate", "at which it sends unasked, for `check` to weigh",
                           kg::unit("Hz"), kg::positive};
  kg::Counter invalid{"invalid_readings", "good frames in which a field had no reading"};
  SkippedSamples skipped;
  Link<Talk> link;
  Dialogue dialogue;

  void configure(kg::Setup setup, const Maybe<LayoutParams>* write = nullptr) {
    link.configure(setup);
    dialogue = params.checked(setup, *serial.baud, write);
    serial.parity = *params.parity;
    serial.stop_bits = *params.stop_bits;
    const std::size_t sent = dialogue.write ? least_size(*dialogue.write) : 0;
    std::size_t received = 0;
    if (dialogue.read) {
      add_outputs(setup, outputs, params.read, *dialogue.read);
      received = least_size(*dialogue.read);
    }
    if (*frame_rate && !dialogue.read) {
      setup.fail(frame_rate, "it needs \"read\", the layout of what the device sends");
    } else if (*frame_rate) {
      serial.expect_capacity(setup, **frame_rate, received);
    }
    if (!dialogue.request.empty()) {
      serial.expect_capacity(setup, sent + dialogue.request.size() + received);
    } else if (dialogue.write) {
      serial.expect_capacity(setup, sent);
    }
  }

  void start(bool essential) {
    const bool prompted = dialogue.write || !dialogue.request.empty();
    const Instant silence = *timeout ? (*timeout)->ns : prompted ? 500 * millisecond : 0;
    link.start(serial.address(), Talk(dialogue, {startup->ns, answer_time->ns, silence}),
               essential);
  }

  void receive(const kg::Tick& tick) {
    link.receive(tick, [&](const Reading& reading, kg::Time measured) {
      skipped.note(tick);
      invalid.add(reading.invalid != 0 ? 1 : 0);
      std::size_t port = 0;
      std::uint64_t bits = reading.invalid;
      dialogue.read->each_field([&](const Field& field, std::size_t at) {
        if (is_output(field) && (bits & 1U) == 0) {
          outputs[port].publish(std::span(reading.values).subspan(at, field.count), measured);
        }
        port += is_output(field) ? 1 : 0;
        bits >>= 1U;
      });
    });
  }
};

struct Reader {
  Connection connection;
  Essential essential;

  void configure(kg::Setup setup) {
    if (!*connection.params.read) {
      setup.fail("it needs the parameter \"read\", the layout of what the device sends");
    }
    connection.configure(setup);
  }

  void start() { connection.start(*essential); }
  void stop() { connection.link.stop(); }

  void step(kg::Tick tick) {
    connection.receive(tick);
    connection.link.poll(tick);
  }
};

KINEGRAPH_NODE(Reader, "device.serial_reader",
               "Reads text lines or binary frames that the graph file describes", kg::source,
               kg::device);

struct Writer {
  kg::Inputs<kg::Values> inputs{"command", "one for each field of `write`, by its name", kg::named,
                                kg::optional};
  Connection connection;
  Maybe<LayoutParams> write{"write", "the layout of what the device is sent; required"};
  Raw last{};
  std::uint64_t count = 0;
  Frame frame;

  const Layout& layout() const { return *connection.dialogue.write; }

  void configure(kg::Setup setup) {
    if (!*write) {
      setup.fail("it needs the parameter \"write\", the layout of what the device is sent");
    }
    connection.configure(setup, &write);
    for (const Field& field : layout().fields) {
      if (field.role == Role::status || field.role == Role::fault) {
        setup.fail(write, "a status or a fault is only for \"read\"");
      }
    }
    add_inputs(setup, inputs, write, layout());
    if (inputs.size() == 0) {
      setup.fail(write, "it has no value to send");
    }
  }

  void start(kg::Tick tick) {
    Raw safe{};
    if (const Field* const misfit = fill(safe, true)) {
      tick.fault(("the safe value of \"" + misfit->name + "\" does not fit its field").c_str());
    }
    connection.start(true);
    if (all_inputs([](const auto& input) { return input.has_safe(); })) {
      set_safe(tick);
    }
  }

  void stop() { connection.link.stop(); }

  /// A frame needs every field. One whose wire falls idle gets its safe value, so that a disarm
  /// leaves nothing running. That is `Link::rest`, but field by field, and with a new stamp.
  void step(kg::Tick tick) {
    connection.receive(tick);
    const bool all = all_inputs([](const auto& input) { return input.present(); });
    const bool none =
        all_inputs([](const auto& input) { return !input.present() && !input.has_safe(); });
    Raw raw = last;
    fill(raw, true);
    stamp(layout(), count, tick.time, raw);
    if (none || !(all || connection.link.has_commanded())) {
      connection.link.poll(tick);
    } else if (const Field* const misfit = fill(raw, false)) {
      std::array<char, 200> cause{};
      std::snprintf(cause.data(), cause.size(),
                    "\"%.100s\" does not fit its field; narrow the wire's limits",
                    misfit->name.c_str());
      tick.trip(cause.data());
    } else {
      send(tick, raw);
    }
  }

  void send(const kg::Tick& tick, const Raw& raw) {
    Frame command;
    if (!encode(layout(), raw, command)) {
      tick.trip("a number has too many digits for a line; narrow the wire's limits");
      return;
    }
    last = raw;
    ++count;
    set_safe(tick);
    connection.link.send(tick, command);
  }

  /// It bears the next count, so a device that drops repeated frames takes it.
  void set_safe(const kg::Tick& tick) {
    Raw safe = last;
    fill(safe, true);
    stamp(layout(), count, tick.time, safe);
    if (!encode(layout(), safe, frame)) {
      tick.fault("a safe value has too many digits for a line");
    }
    connection.link.set_safe(tick, frame);
  }

  template <class Test>
  bool all_inputs(const Test& test) const {
    bool all = true;
    for (const auto& input : inputs) {
      all = all && test(input);
    }
    return all;
  }

  /// Takes the inputs that have a sample, or a safe value. Returns a field that cannot hold it.
  const Field* fill(Raw& raw, bool safe) const {
    const Field* misfit = nullptr;
    std::size_t port = 0;
    layout().each_field([&](const Field& field, std::size_t at) {
      const auto* const input = is_input(field) ? &inputs[port++] : nullptr;
      if (input != nullptr && (safe ? input->has_safe() : input->present())) {
        for (const double value : safe ? input->safe() : **input) {
          const double number = raw[at++] = field.to_raw(value);
          misfit = field.holds(number) && field.accepts(number) ? misfit : &field;
        }
      }
    });
    return misfit;
  }
};

KINEGRAPH_NODE(Writer, "device.serial_writer",
               "Writes, and may read, text lines or binary frames that the graph file describes",
               kg::actuator, kg::device);

}  // namespace device::serial
