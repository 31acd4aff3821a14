#pragma once

#include "runtime/dds/network.hpp"

#include <dds/dds.h>

namespace kinegraph::dds {

/// A member of a DDS domain. Only this computer can reach it, unless `network` or CYCLONEDDS_URI
/// names an interface or a peer beyond loopback. All else in CYCLONEDDS_URI applies either way.
///
/// Each has its own sockets and threads, so those of one process may differ in their networks.
/// The threads inherit the priority and affinity of the caller.
class Participant {
 public:
  /// Throws std::runtime_error with the cause.
  explicit Participant(const Network& network);
  /// Deletes every topic, reader and writer that was made from it.
  ~Participant();
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;

  [[nodiscard]] dds_entity_t get() const { return participant_; }
  [[nodiscard]] bool on_loopback() const { return on_loopback_; }

 private:
  dds_entity_t domain_ = 0;
  dds_entity_t participant_ = 0;
  bool on_loopback_ = true;
};

}  // namespace kinegraph::dds
