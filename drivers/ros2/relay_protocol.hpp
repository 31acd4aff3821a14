// What passes between a command node and its kg-ros2-relay, as packets on a socket.
// The relay is a process of its own, so that it outlives a runtime that has crashed.
#pragma once

#include <array>
#include <cstdint>

namespace device::ros2 {

/// Its number in the relay.
inline constexpr int relay_socket = 3;

/// The numbers of the message's Parts follow, unless it is `go_safe`.
struct Order {
  enum class Kind : std::int64_t {
    define_safe,  // parts that are absent hold their last value
    command,      // of an armed graph
    stand_in,     // a safe or idle value
    go_safe,
  };

  Kind kind = Kind::go_safe;
  std::int64_t given = 0;  // on the monotonic clock
};

/// The relay sends one when it is ready, whenever something changes, and every 100 ms.
struct Report {
  std::uint32_t subscribers = 0;
  std::uint32_t unsent = 0;         // messages that came too late, or that DDS refused
  std::array<char, 500> failure{};  // if not empty, the relay ends
};

}  // namespace device::ros2
