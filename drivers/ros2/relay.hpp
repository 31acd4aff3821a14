// A command node's side of its kg-ros2-relay.
#pragma once

#include <sys/types.h>

#include "drivers/ros2/parts.hpp"
#include "drivers/ros2/relay_protocol.hpp"
#include "drivers/ros2/topic.hpp"

namespace device::ros2 {

class Relay {
 public:
  /// Starts the program, which lies beside the plugin, and waits until it is ready. Throws.
  explicit Relay(const Topic& topic);
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay() { finish(); }

  /// Lets it send what is left and end. Returns what went wrong, or nothing.
  std::string finish();

  // For the tick. None waits or allocates.

  int socket() const { return socket_; }
  /// False if the relay has gone, or takes no more.
  bool order(Order::Kind kind, std::span<const double> numbers = {}) const;
  /// Reads its reports. False if it has gone.
  bool attend();
  /// Whether it has not reported for a second. Call it after each `attend`, with the logical time.
  bool stands_still(std::int64_t now);
  const Report& report() const { return report_; }
  /// Puts it just below the caller, which has no priority yet while nodes start.
  void follow_priority() const;

 private:
  bool await(int milliseconds) const;

  int socket_ = -1;
  pid_t pid_ = 0;
  Report report_;
  bool heard_ = false;  // since the last look
  std::int64_t silence_ = 0;
  std::int64_t looked_ = 0;  // on the monotonic clock
  std::int64_t looked_at_instant_ = 0;
};

}  // namespace device::ros2
