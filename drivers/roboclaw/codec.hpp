// The packet serial protocol of Basicmicro's RoboClaw motor controllers.
#pragma once

#include <boost/crc.hpp>
#include <cmath>
#include <limits>
#include <string>

#include "drivers/link/scanner.hpp"

namespace device::roboclaw {

using Pair = std::array<double, 2>;  // for M1 and M2

inline constexpr std::uint8_t acknowledgement = 0xff;
inline constexpr double full_duty = 32767;
inline constexpr double timeout_step = 0.1;  // s
inline constexpr double packet_gap = 0.01;   // s of silence, after which half a packet is forgotten

enum Opcode : std::uint8_t {
  set_timeout = 14,
  get_timeout = 15,
  reset_encoders = 20,
  get_voltage = 24,
  set_duty = 34,
  set_speed = 37,
  set_speed_and_distance = 43,
  get_currents = 49,
  get_encoders = 78,
  get_speeds = 79,
  get_temperature = 82,
  get_status = 90,
};

/// The bytes of data in a write, or in the reply to a read.
struct Shape {
  bool writes = false;
  std::size_t data = 0;

  std::size_t request() const { return writes ? data + 4 : 2; }
  std::size_t reply() const { return writes ? 1 : data + 2; }
};

/// A read of no data stands for an unknown command.
inline Shape shape_of(std::uint8_t opcode) {
  switch (opcode) {
    case reset_encoders:
      return {true, 0};
    case set_timeout:
      return {true, 1};
    case set_duty:
      return {true, 4};
    case set_speed:
      return {true, 8};
    case set_speed_and_distance:
      return {true, 17};
    case get_timeout:
      return {false, 1};
    case get_voltage:
    case get_temperature:
      return {false, 2};
    case get_currents:
    case get_status:
      return {false, 4};
    case get_encoders:
    case get_speeds:
      return {false, 8};
    default:
      return {};
  }
}

/// CRC-16/XMODEM. Over bytes that end with their own CRC, it is 0.
inline std::uint16_t crc16(Bytes bytes, std::uint16_t so_far = 0) {
  boost::crc_optimal<16, 0x1021, 0, 0, false, false> crc(so_far);
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

/// The nearest whole number that T holds, the same either way. NaN gives 0.
template <class T>
T nearest(double value) {
  constexpr double most = std::numeric_limits<T>::max();
  return std::isnan(value) ? 0 : static_cast<T>(std::llround(std::clamp(value, -most, most)));
}

template <class... Values>
Frame write_packet(std::uint8_t address, Opcode opcode, Values... values) {
  Frame frame{address, opcode};
  (frame.add_big_endian(values), ...);
  frame.add_big_endian(crc16(frame));
  return frame;
}

inline Frame duty_packet(std::uint8_t address, const Pair& duty) {
  return write_packet(address, set_duty, nearest<std::int16_t>(duty[0] * full_duty),
                      nearest<std::int16_t>(duty[1] * full_duty));
}

/// In counts a second. With a `life` in seconds, each motor goes only as far as it would in that
/// time, and then holds.
inline Frame speed_packet(std::uint8_t address, const Pair& speed, double life = 0) {
  const auto first = nearest<std::int32_t>(speed[0]);
  const auto second = nearest<std::int32_t>(speed[1]);
  if (life == 0 || (first == 0 && second == 0)) {
    return write_packet(address, set_speed, first, second);
  }
  const auto reach = [&](double rate) {
    return nearest<std::int32_t>(std::ceil(std::abs(rate) * life));
  };
  constexpr std::uint8_t at_once = 1;
  return write_packet(address, set_speed_and_distance, first, reach(first), second, reach(second),
                      at_once);
}

/// The CRC of a read's reply covers the request too.
inline bool answers(Bytes request, Bytes reply) {
  const Shape shape = shape_of(request[1]);
  return reply.size() == shape.reply() &&
         (shape.writes ? reply[0] == acknowledgement : crc16(reply, crc16(request)) == 0);
}

/// As the device sees the stream. A bad packet swallows as many bytes as a good one.
inline Match match_request(Bytes bytes, std::uint8_t address) {
  if (bytes[0] != address) {
    return Match::garbage();
  }
  if (bytes.size() < 2) {
    return Match::more();
  }
  const Shape shape = shape_of(bytes[1]);
  const std::size_t length = shape.request();
  if (bytes.size() < length) {
    return Match::more();
  }
  const bool sound = shape.writes ? crc16(bytes.first(length)) == 0 : shape.data > 0;
  return sound ? Match::frame(length) : Match::garbage(length);
}

/// An encoder's count, carried across the wraps of its 32 bits.
class Count {
 public:
  std::int64_t read(std::uint32_t raw) {
    return total_ += static_cast<std::int32_t>(raw - static_cast<std::uint32_t>(total_));
  }

 private:
  std::int64_t total_ = 0;
};

/// The low half of the status stops the motors. The high half holds warnings.
inline constexpr std::uint32_t error_bits = 0xffff;

inline std::string errors_text(std::uint32_t status) {
  constexpr std::array names{
      "emergency stop",     "temperature",       "temperature 2",     "main battery high",
      "logic battery high", "logic battery low", "M1 driver fault",   "M2 driver fault",
      "M1 speed error",     "M2 speed error",    "M1 position error", "M2 position error",
      "M1 current",         "M2 current",        "main battery low",  "overvoltage"};
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if ((status >> i & 1U) != 0) {
      text += (text.empty() ? "" : ", ") + std::string(names.at(i));
    }
  }
  return text;
}

}  // namespace device::roboclaw
