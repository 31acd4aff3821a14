#include "drivers/link/link.hpp"
#include "drivers/tfmini/params.hpp"

namespace device::tfmini {

/// The device streams from power-up, and is sent nothing.
class Talk : public Protocol<Nothing, Reading> {
 public:
  explicit Talk(const Settings& settings) : settings_(settings) {}

  void connect(Line& /*line*/) override { scanner_.clear(); }

  void receive(Line& line, Bytes bytes) override {
    line.bad_frames(scanner_.feed(bytes, match, [&](Bytes frame) {
      line.good_frame();
      line.deliver(decode(settings_, frame), now() - line.time_on_wire(frame_size));
    }));
  }

 private:
  Settings settings_;
  Scanner scanner_;
};

struct Device {
  kg::Output<double> distance{"distance", "along the beam; only valid readings", kg::unit("m")};
  kg::Output<double> strength{"strength", "of the echo, in the device's counts", kg::unit("1")};
  kg::Output<double> temperature{"temperature", "of its chip; not on the original", kg::unit("K")};
  SerialPort serial{115200};
  Params params;
  Essential essential;
  kg::Counter invalid{"invalid_readings", "frames with no distance: too weak, bright, near or far"};
  SkippedSamples skipped;
  Link<Talk> link;

  void configure(kg::Setup setup) const {
    link.configure(setup);
    serial.expect_capacity(setup, *params.frame_rate, frame_size);
  }

  void start() { link.start(serial.address(), Talk(params.settings()), *essential); }
  void stop() { link.stop(); }

  void step(kg::Tick tick) {
    link.receive(tick, [&](const Reading& reading, kg::Time measured) {
      skipped.note(tick);
      strength.publish(reading.strength, measured);
      if (reading.temperature) {
        temperature.publish(*reading.temperature, measured);
      }
      if (reading.distance) {
        distance.publish(*reading.distance, measured);
      } else {
        invalid.add();
      }
    });
  }
};

KINEGRAPH_NODE(Device, "device.tfmini", "A Benewake TFmini, TFmini-S or TFmini Plus range finder",
               kg::source, kg::device);

}  // namespace device::tfmini
