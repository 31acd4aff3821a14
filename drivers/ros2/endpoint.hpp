// A topic's reader or writer in DDS.
#pragma once

#include <chrono>
#include <memory>

#include "drivers/ros2/codec.hpp"
#include "runtime/dds/participant.hpp"

namespace device::ros2 {

/// In ns, on the clock that paces the tick.
inline std::int64_t monotonic() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Gives a network without a domain that of ROS_DOMAIN_ID, and honours ROS_LOCALHOST_ONLY.
/// Throws if those do not fit.
void apply_environment(kinegraph::dds::Network& network);

/// Those of a process that have the same network share a participant. Constructors throw.
class Endpoint {
 public:
  /// A writer.
  explicit Endpoint(Topic topic);
  /// A reader. The listener is called on Cyclone's threads, from now until this is destroyed.
  Endpoint(Topic topic, const dds_listener_t& listener);
  Endpoint(const Endpoint&) = delete;
  Endpoint& operator=(const Endpoint&) = delete;
  ~Endpoint();

  /// `measured` is on the monotonic clock.
  bool write(const Parts& parts, std::int64_t measured) const;
  /// Whether every reliable subscriber has confirmed all that was written, within this many ns.
  bool confirmed_within(std::int64_t patience) const;
  std::uint32_t subscribers() const;

 private:
  Endpoint(Topic topic, const dds_listener_t* listener);

  Topic topic_;
  const Codec& codec_;
  std::shared_ptr<kinegraph::dds::Participant> participant_;
  dds_entity_t dds_topic_ = 0;
  dds_entity_t entity_ = 0;
};

}  // namespace device::ros2
