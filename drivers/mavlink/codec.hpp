// MAVLink 2 frames.
#pragma once

#include <boost/crc.hpp>

#include "drivers/link/scanner.hpp"
#include "drivers/mavlink/messages.hpp"

namespace device::mavlink {

inline constexpr std::uint8_t start_byte = 0xfd;
inline constexpr std::size_t header_bytes = 10;
inline constexpr std::size_t signature_bytes = 13;
inline constexpr std::uint8_t autopilot_component = 1;

template <class Message>
inline constexpr std::size_t longest_frame = header_bytes + Message::layout.length + 2;

/// CRC-16/MCRF4XX of some bytes, and then of the message's `crc_extra`.
class Checksum {
 public:
  explicit Checksum(Bytes bytes) { crc_.process_bytes(bytes.data(), bytes.size()); }

  std::uint16_t with(std::uint8_t extra) const {
    auto whole = crc_;
    whole.process_byte(extra);
    return whole.checksum();
  }

 private:
  boost::crc_optimal<16, 0x1021, 0xffff, 0, true, true> crc_;
};

/// A frame that `match` has found.
struct Packet {
  Bytes bytes;

  std::uint8_t sequence() const { return bytes[4]; }
  std::uint8_t system() const { return bytes[5]; }
  std::uint8_t component() const { return bytes[6]; }
  std::uint32_t id() const { return little_endian<std::uint32_t>(bytes, 6) >> 8U; }
  Bytes payload() const { return bytes.subspan(header_bytes, bytes[1]); }

  /// The sender has dropped the zeros at the end, and may know of more fields than these.
  template <class Message>
  std::optional<Message> as() const {
    if (id() != Message::layout.id) {
      return {};
    }
    std::array<std::uint8_t, sizeof(Message)> whole{};
    std::copy_n(payload().begin(), std::min(payload().size(), Message::layout.length),
                whole.begin());
    return std::bit_cast<Message>(whole);
  }
};

/// The checksum ends with a byte that depends on the message's definition. For an unknown message
/// any byte will do, which still refuses 255 of 256 damaged ones. A signature is not checked.
inline Match match(Bytes bytes) {
  if (bytes[0] != start_byte || (bytes.size() > 2 && (bytes[1] == 0 || bytes[2] > 1))) {
    return Match::garbage();
  }
  if (bytes.size() < header_bytes) {
    return Match::more();
  }
  const std::size_t end = header_bytes + bytes[1];
  const std::size_t length = end + 2 + (bytes[2] == 1 ? signature_bytes : 0);
  if (bytes.size() < length) {
    return Match::more();
  }
  const Checksum body(bytes.subspan(1, end - 1));
  const std::optional<std::uint8_t> known = crc_extra_of(Packet{bytes}.id());
  for (unsigned extra = known.value_or(0); extra <= known.value_or(255); ++extra) {
    if (body.with(extra) == little_endian<std::uint16_t>(bytes, end)) {
      return Match::frame(length);
    }
  }
  return Match::garbage();
}

/// One component's end of a link, which numbers its frames.
struct Sender {
  std::uint8_t system = 1;
  std::uint8_t component = 191;  // an onboard computer
  std::uint8_t sequence = 0;

  template <class Message>
  Frame frame(const Message& message) {
    Bytes payload(reinterpret_cast<const std::uint8_t*>(&message), Message::layout.length);
    while (payload.size() > 1 && payload.back() == 0) {
      payload = payload.first(payload.size() - 1);
    }
    Frame made{start_byte, static_cast<std::uint8_t>(payload.size()), 0, 0, sequence++, system};
    made.add_little_endian<std::uint32_t>(component | Message::layout.id << 8U);
    made.add(payload);
    made.add_little_endian(Checksum(Bytes(made).subspan(1)).with(Message::layout.crc_extra));
    return made;
  }
};

}  // namespace device::mavlink
