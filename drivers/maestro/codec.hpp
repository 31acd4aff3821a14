// The serial commands of the Pololu Maestro servo controller.
#pragma once

#include <boost/crc.hpp>
#include <cmath>
#include <optional>
#include <string>

#include "drivers/link/scanner.hpp"

namespace device::maestro {

inline constexpr std::size_t most_channels = 24;
inline constexpr double quarter_microsecond = 0.25e-6;
inline constexpr std::uint16_t longest_target = 0x3fff;

enum Opcode : std::uint8_t {
  set_target = 0x84,
  set_speed = 0x87,
  set_acceleration = 0x89,
  get_position = 0x90,
  set_targets = 0x9f,
  get_errors = 0xa1,
  go_home = 0xa2,
  addressed = 0xaa,
};

enum ErrorBit : std::uint16_t {
  crc_error = 1U << 3U,
  protocol_error = 1U << 4U,
  timeout = 1U << 5U
};

/// How the device is set up to be spoken to.
struct Dialect {
  std::optional<int> number;  // without one, the compact protocol
  bool crc = false;
};

inline std::uint8_t crc7(Bytes bytes) {
  return boost::crc<7, 0x09, 0, 0, true, true>(bytes.data(), bytes.size());
}

/// 0 stops the pulses.
inline std::uint16_t target_of(double seconds) {
  return static_cast<std::uint16_t>(
      std::lround(std::clamp<double>(seconds / quarter_microsecond, 0, longest_target)));
}

inline void add_command(Frame& frame, const Dialect& dialect, Opcode opcode, Bytes data = {}) {
  const std::size_t start = frame.size();
  if (dialect.number) {
    frame.add(addressed);
    frame.add(static_cast<std::uint8_t>(*dialect.number));
  }
  frame.add(opcode & (dialect.number ? 0x7fU : 0xffU));
  frame.add(data);
  if (dialect.crc) {
    frame.add(crc7(Bytes(frame).subspan(start)));
  }
}

/// One command a channel, since the Micro Maestro lacks the one that sets several.
inline void add_target(Frame& frame, const Dialect& dialect, int channel, std::uint16_t target) {
  const std::array data{static_cast<std::uint8_t>(channel),
                        static_cast<std::uint8_t>(target & 0x7fU),
                        static_cast<std::uint8_t>(target >> 7U)};
  add_command(frame, dialect, set_target, data);
}

inline std::uint16_t fourteen_bits(Bytes data, std::size_t at) {
  return data[at] | data[at + 1] << 7U;
}

/// A command as the device sees it.
struct Request {
  std::optional<int> number;
  std::uint8_t opcode = 0;
  Bytes data;  // with the checksum, if there is one
};

/// At least three bytes, if it is addressed.
inline Request request_of(Bytes bytes) {
  if (bytes[0] == addressed) {
    return {bytes[1], static_cast<std::uint8_t>(bytes[2] | 0x80U), bytes.subspan(3)};
  }
  return {{}, bytes[0], bytes.subspan(1)};
}

inline std::optional<std::size_t> data_length(const Request& request) {
  switch (request.opcode) {
    case set_target:
    case set_speed:
    case set_acceleration:
      return 3;
    case set_targets:
      return 2 + (request.data.empty() ? 0 : 2 * request.data[0]);
    case get_position:
      return 1;
    case get_errors:
    case go_home:
      return 0;
    default:
      return {};
  }
}

/// Only the first byte of a command has its top bit set.
inline Match match_request(Bytes bytes, bool crc) {
  const std::size_t head = bytes[0] == addressed ? 3 : 1;
  const auto low = [](std::uint8_t byte) { return byte < 0x80; };
  const std::size_t whole = std::find_if_not(bytes.begin() + 1, bytes.end(), low) - bytes.begin();
  const Match unfinished = whole < bytes.size() ? Match::garbage() : Match::more();
  if (whole < head) {
    return unfinished;
  }
  const std::optional<std::size_t> data = data_length(request_of(bytes));
  if (!data) {
    return Match::garbage();
  }
  const std::size_t length = head + *data + (crc ? 1 : 0);
  if (whole < length) {
    return unfinished;
  }
  return crc && crc7(bytes.first(length)) != 0 ? Match::garbage() : Match::frame(length);
}

inline constexpr std::array error_names{"signal",       "overrun",           "buffer full",
                                        "CRC",          "protocol",          "timeout",
                                        "script stack", "script call stack", "script counter"};

inline std::string errors_text(std::uint16_t bits) {
  std::string text;
  for (std::size_t i = 0; i < error_names.size(); ++i) {
    if ((bits >> i & 1U) != 0) {
      text += (text.empty() ? "" : ", ") + std::string(error_names[i]);
    }
  }
  return text;
}

}  // namespace device::maestro
