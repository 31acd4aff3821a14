// The packets of the Dynamixel protocols 1.0 and 2.0.
#pragma once

#include <boost/crc.hpp>
#include <optional>

#include "drivers/link/scanner.hpp"

namespace device::dynamixel {

enum class Version { one = 1, two };

enum Instruction : std::uint8_t {
  do_ping = 0x01,
  do_read = 0x02,
  do_write = 0x03,
  do_reboot = 0x08,
  is_status = 0x55,
  do_sync_read = 0x82,
  do_sync_write = 0x83,
  do_bulk_read = 0x92,
};

inline constexpr std::uint8_t broadcast = 0xfe;
inline constexpr std::array<std::uint8_t, 4> header{0xff, 0xff, 0xfd, 0x00};

/// What a servo's buffer holds.
constexpr std::size_t longest_packet(Version version) {
  return version == Version::one ? 143 : 1024;
}
/// Of a reply with no data.
constexpr std::size_t reply_overhead(Version version) { return version == Version::one ? 6 : 11; }

inline std::uint8_t checksum(Bytes bytes) {
  unsigned sum = 0;
  for (const std::uint8_t byte : bytes) {
    sum += byte;
  }
  return ~sum & 0xffU;
}

/// CRC-16/UMTS.
inline std::uint16_t crc16(Bytes bytes) {
  return boost::crc<16, 0x8005, 0, 0, false, false>(bytes.data(), bytes.size());
}

/// Whether 2.0 puts an extra FD after these bytes, lest they look like a header.
inline bool needs_stuffing(Bytes bytes) {
  return bytes.size() >= 3 && std::equal(bytes.end() - 3, bytes.end(), header.begin());
}

/// `code` is the instruction; in a reply of 1.0, the error byte.
inline void add_packet(Frame& frame, Version version, std::uint8_t id, std::uint8_t code,
                       Bytes parameters = {}) {
  const std::size_t start = frame.size();
  if (version == Version::one) {
    frame.add(std::array<std::uint8_t, 5>{0xff, 0xff, id,
                                          static_cast<std::uint8_t>(parameters.size() + 2), code});
    frame.add(parameters);
    frame.add(checksum(Bytes(frame).subspan(start + 2)));
    return;
  }
  frame.add(header);
  frame.add(std::array<std::uint8_t, 4>{id, 0, 0, code});
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    frame.add(parameters[i]);
    if (needs_stuffing(parameters.first(i + 1))) {
      frame.add(header[2]);
    }
  }
  const std::size_t length = frame.size() - start - 5;
  frame[start + 5] = length & 0xffU;
  frame[start + 6] = length >> 8U;
  frame.add_little_endian(crc16(Bytes(frame).subspan(start)));
}

inline void add_reply(Frame& frame, Version version, std::uint8_t id, std::uint8_t error,
                      Bytes data = {}) {
  if (version == Version::one) {
    add_packet(frame, version, id, error, data);
    return;
  }
  Frame parameters{error};
  parameters.add(data);
  add_packet(frame, version, id, is_status, parameters);
}

/// The whole length that the packet at the front claims; 0 if that has not come yet, and nothing
/// if no packet starts there.
inline std::optional<std::size_t> claimed_length(Version version, Bytes bytes) {
  const bool old = version == Version::one;
  const std::size_t marks = old ? 2 : 4;
  const Bytes front = bytes.first(std::min(marks, bytes.size()));
  if (!std::equal(front.begin(), front.end(), header.begin()) ||
      (bytes.size() > marks && bytes[marks] == 0xff)) {
    return {};
  }
  if (bytes.size() < (old ? 4U : 7U)) {
    return 0;
  }
  const std::size_t length = old ? 4 + bytes[3] : 7 + little_endian<std::uint16_t>(bytes, 5);
  if (length < (old ? 6U : 10U) || length > longest_packet(version)) {
    return {};
  }
  return length;
}

inline Match match_packet(Version version, Bytes bytes) {
  const std::optional<std::size_t> length = claimed_length(version, bytes);
  if (!length) {
    return Match::garbage();
  }
  if (*length == 0) {
    return Match::more();
  }
  const Bytes packet = bytes.first(std::min(*length, bytes.size()));
  if (version == Version::two) {
    // Stuffing keeps headers out of the parameters, so one there shows a damaged length at once.
    const Bytes inside = packet.first(std::min(packet.size(), *length - 2)).subspan(7);
    if (std::search(inside.begin(), inside.end(), header.begin(), header.end()) != inside.end()) {
      return Match::garbage();
    }
  }
  if (packet.size() < *length) {
    return Match::more();
  }
  const bool sound =
      version == Version::one
          ? checksum(packet.subspan(2)) == 0
          : crc16(packet.first(*length - 2)) == little_endian<std::uint16_t>(packet, *length - 2);
  return sound ? Match::frame(*length) : Match::garbage();
}

struct Packet {
  std::uint8_t id = 0;
  std::uint8_t code = 0;
  Frame parameters;
};

/// Of bytes that have matched.
inline Packet packet_of(Version version, Bytes bytes) {
  Packet packet;
  if (version == Version::one) {
    packet.id = bytes[2];
    packet.code = bytes[4];
    packet.parameters.add(bytes.subspan(5, bytes.size() - 6));
    return packet;
  }
  packet.id = bytes[4];
  packet.code = bytes[7];
  const Bytes stuffed = bytes.subspan(8, bytes.size() - 10);
  for (std::size_t i = 0; i < stuffed.size(); ++i) {
    if (stuffed[i] != header[2] || !needs_stuffing(stuffed.first(i))) {
      packet.parameters.add(stuffed[i]);
    }
  }
  return packet;
}

struct Reply {
  std::uint8_t error = 0;
  Bytes data;  // lies in the packet
};

/// Nothing for an instruction of 2.0. In 1.0 the two look alike.
inline std::optional<Reply> reply_of(Version version, const Packet& packet) {
  if (version == Version::one) {
    return Reply{packet.code, packet.parameters};
  }
  if (packet.code != is_status || packet.parameters.empty()) {
    return {};
  }
  return Reply{packet.parameters[0], Bytes(packet.parameters).subspan(1)};
}

/// A stretch of the control table.
struct Block {
  std::uint16_t address = 0;
  std::uint16_t size = 0;

  bool operator==(const Block&) const = default;
  std::size_t end() const { return address + size; }
};

inline void add_block(Frame& parameters, Version version, Block block) {
  for (const std::uint16_t number : {block.address, block.size}) {
    if (version == Version::one) {
      parameters.add(static_cast<std::uint8_t>(number));
    } else {
      parameters.add_little_endian(number);
    }
  }
}

/// Each servo replies in turn.
inline void add_read(Frame& frame, Version version, Bytes ids, Block block) {
  Frame parameters;
  if (ids.size() == 1) {
    add_block(parameters, version, block);
    add_packet(frame, version, ids[0], do_read, parameters);
  } else if (version == Version::two) {
    add_block(parameters, version, block);
    parameters.add(ids);
    add_packet(frame, version, broadcast, do_sync_read, parameters);
  } else {
    parameters.add(std::uint8_t{0});
    for (const std::uint8_t id : ids) {
      parameters.add(std::array{static_cast<std::uint8_t>(block.size), id,
                                static_cast<std::uint8_t>(block.address)});
    }
    add_packet(frame, version, broadcast, do_bulk_read, parameters);
  }
}

/// Gives servo `ids[i]` the lowest bytes of `value(i)`, in as few packets as fit. None replies.
template <class Value>
void add_sync_write(Frame& frame, Version version, Bytes ids, Block block, const Value& value) {
  const std::size_t most = (longest_packet(version) - 8) / (block.size + 1);
  for (std::size_t first = 0; first < ids.size(); first += most) {
    Frame parameters;
    add_block(parameters, version, block);
    for (std::size_t i = first; i < std::min(first + most, ids.size()); ++i) {
      const auto bytes = std::bit_cast<std::array<std::uint8_t, 8>>(std::int64_t{value(i)});
      parameters.add(ids[i]);
      parameters.add(Bytes(bytes).first(block.size));
    }
    add_packet(frame, version, broadcast, do_sync_write, parameters);
  }
}

}  // namespace device::dynamixel
