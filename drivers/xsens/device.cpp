#include "drivers/link/link.hpp"
#include "drivers/xsens/talk.hpp"

namespace device::xsens {

struct Device {
  enum class Quantity { gyro, accelerometer, orientation, magnetic_field, temperature };

  kg::Output<kg::Vec3> gyro{"gyro", "in the sensor's frame", kg::unit("rad/s")};
  kg::Output<kg::Vec3> accelerometer{"accelerometer", "in the sensor's frame: up, at rest",
                                     kg::unit("m/s^2")};
  kg::Output<kg::Quaternion> orientation{"orientation", "from the sensor to East-North-Up"};
  kg::Output<kg::Vec3> angles{"roll_pitch_yaw", "the same as Rz(yaw) Ry(pitch) Rx(roll)",
                              kg::unit("rad")};
  kg::Output<kg::Vec3> magnetic_field{
      "magnetic_field", "in the sensor's frame; about 1 long in the Earth's field", kg::unit("1")};
  kg::Output<double> temperature{"temperature", "inside it", kg::unit("K")};
  kg::Output<double> time{"time", "of each sample on its own clock, unwrapped", kg::unit("s")};
  SerialPort serial{115200};
  kg::Param<std::vector<Quantity>> measure{
      "measure", "what it is set up to send; with nothing, it is only listened to",
      kg::choices("gyro", "accelerometer", "orientation", "magnetic_field", "temperature"),
      kg::defaults_to_json(R"(["gyro", "accelerometer", "orientation"])")};
  kg::Param<double> sample_rate{"sample_rate", "at which it is set up to send", kg::unit("Hz"),
                                kg::between(1, 2000), kg::defaults_to(100)};
  kg::Param<std::uint64_t> clock_modulus{
      "clock_modulus", "where its 10 kHz clock wraps: 864000000 on the 10- and 100-series",
      kg::between(100'000, 4'294'967'296.0), kg::defaults_to_json("4294967296")};
  kg::Param<bool> trust{"trust_orientation", "whether to pass on one that it marks as not valid",
                        kg::defaults_to(false)};
  Essential essential;
  kg::Counter invalid{"invalid_samples", "with a value that was clipped, impossible or not valid"};
  SkippedSamples skipped;
  Link<Talk> link;
  Sample sample;

  void configure(kg::Setup setup) const {
    link.configure(setup);
    if (*sample_rate != std::round(*sample_rate)) {
      setup.fail(sample_rate, "it must be a whole number of hertz");
    }
    if (measure->empty()) {
      return;
    }
    std::size_t bytes = 5;
    for (const Setting& setting : settings()) {
      bytes += item_bytes(setting.id);
    }
    serial.expect_capacity(setup, *sample_rate, bytes);
    if (setup.period() * *sample_rate > 1.001) {
      setup.warn(sample_rate, "the node's rate is lower, so it will skip samples");
    }
  }

  std::vector<Setting> settings() const {
    if (measure->empty()) {
      return {};
    }
    constexpr std::array ids{rate_id, acceleration_id, quaternion_id, magnetic_id, temperature_id};
    std::vector<Setting> all{{counter_id}, {time_id}, {status_id}};
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (std::count(measure->begin(), measure->end(), static_cast<Quantity>(i)) > 0) {
        all.push_back({ids[i], static_cast<std::uint16_t>(*sample_rate)});
      }
    }
    return all;
  }

  void start() { link.start(serial.address(), Talk(settings(), *clock_modulus), *essential); }
  void stop() { link.stop(); }

  void step(kg::Tick tick) {
    link.receive(tick, [&](const Reading& reading, kg::Time measured) {
      skipped.note(tick);
      if (reading.sample.time) {
        time.publish(reading.time, measured);
      }
      sample = reading.sample;
      keep_valid_part(tick);
      publish(measured);
    });
    link.poll(tick);
  }

  void keep_valid_part(const kg::Tick& tick) {
    const bool doubted =
        sample.orientation && sample.status && (*sample.status & orientation_valid) == 0 && !*trust;
    if (doubted) {
      sample.orientation.reset();
      tick.warn(
          "it marks its orientation as not valid, so none is published; if yours always does, set "
          "trust_orientation");
    }
    invalid.add(drop_invalid(sample) || doubted ? 1 : 0);
  }

  void publish(kg::Time measured) const {
    const auto pass = [measured](const auto& output, const auto& value) {
      if (value) {
        output.publish(*value, measured);
      }
    };
    pass(gyro, sample.rate);
    pass(accelerometer, sample.acceleration);
    pass(magnetic_field, sample.magnetic_field);
    pass(temperature, sample.temperature);
    if (sample.orientation) {
      const Attitude& q = *sample.orientation;
      const double length = length_of(q);
      orientation.publish({q[0] / length, q[1] / length, q[2] / length, q[3] / length}, measured);
      angles.publish(angles_of(q), measured);
    }
  }
};

KINEGRAPH_NODE(Device, "device.xsens", "An Xsens MTi inertial sensor that speaks MTData2",
               kg::source, kg::device);

}  // namespace device::xsens
