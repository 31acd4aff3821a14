#include "drivers/link/link.hpp"
#include "drivers/sbus/params.hpp"

namespace device::sbus {

class Talk : public Protocol<Nothing, Packet> {
 public:
  void connect(Line& /*line*/) override {
    decoder_ = {};
    last_read_ = now();
  }

  void receive(Line& line, Bytes bytes) override {
    const Instant quiet = now() - last_read_ - line.time_on_wire(bytes.size());
    last_read_ = now();
    line.bad_frames(decoder_.feed(bytes, quiet > 2 * millisecond, [&](Packet packet, bool trusted) {
      if (trusted) {
        line.good_frame();
        line.set_errors(packet.flags & (frame_lost | failsafe));
        line.lost_samples(packet.is_live() ? 0 : 1);
        line.deliver(packet);
      }
    }));
  }

  const char* advice_on_silence() const override {
    return "switch the transmitter on, and check that the signal passes an inverter";
  }

 private:
  Decoder decoder_;
  Instant last_read_ = 0;
};

/// The link is lost on failsafe, and when no live frame has come for `timeout`, whether the
/// receiver marks its frames as lost or sends none.
struct Device {
  kg::Output<std::array<double, channel_count>> channels{
      "channels", "from -1 to 1, with channel 1 first; only from live frames", kg::unit("1")};
  kg::Output<std::array<bool, 2>> switches{"switches", "channels 17 and 18"};
  kg::Output<bool> linked{"linked", "whether the transmitter is heard"};
  SerialPort serial{usual_baud};
  Range range;
  kg::Param<kg::Duration> timeout{"timeout", "the time without a live frame that loses the link",
                                  kg::positive, kg::defaults_to("100 ms")};
  kg::Param<bool> essential{"essential", "whether losing the link or the port trips the graph",
                            kg::defaults_to(true)};
  SkippedSamples skipped;
  Link<Talk> link;
  std::optional<kg::Time> heard;
  bool in_failsafe = false;

  void configure(kg::Setup setup) {
    link.configure(setup);
    range.check(setup);
    serial.parity = Parity::even;
    serial.stop_bits = 2;
  }

  void start() { link.start(serial.address(), Talk(), *essential); }
  void stop() { link.stop(); }

  void step(kg::Tick tick) {
    link.receive(tick, [&](const Packet& packet, kg::Time measured) {
      in_failsafe = (packet.flags & failsafe) != 0 || (in_failsafe && !packet.is_live());
      if (packet.is_live()) {
        heard = tick.now;
        skipped.note(tick);
        publish(packet, measured);
      }
    });
    const bool overdue = tick.now - heard.value_or(0) > timeout->ns;
    linked.publish(heard && !overdue && !in_failsafe, tick.now);
    if (*essential && (in_failsafe || overdue)) {
      tick.trip(in_failsafe ? "the radio link is lost: the receiver is in failsafe"
                            : "the radio link is lost: no live frame has come in time");
    }
  }

  void publish(const Packet& packet, kg::Time measured) const {
    std::array<double, channel_count> values{};
    for (std::size_t i = 0; i < channel_count; ++i) {
      values[i] = range.travel().value(packet.counts[i]);
    }
    channels.publish(values, measured);
    switches.publish({(packet.flags & channel_17) != 0, (packet.flags & channel_18) != 0},
                     measured);
  }
};

KINEGRAPH_NODE(Device, "device.sbus", "The channels of a radio control receiver, through SBUS",
               kg::source, kg::device);

}  // namespace device::sbus
