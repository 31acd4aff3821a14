#pragma once

#include <cstdint>
#include <set>

namespace kinegraph::dds {

/// Cyclone listens on every interface, whichever one it is told to use, and does not give out its
/// sockets. This finds them as those that have appeared since it was made. While it lives, no
/// other can be made in the process, even by another copy of this library.
class NewSockets {
 public:
  NewSockets();
  ~NewSockets();
  NewSockets(const NewSockets&) = delete;
  NewSockets& operator=(const NewSockets&) = delete;

  /// Binds them to `lo`. Throws std::runtime_error if it finds none, or cannot bind one.
  void confine_to_loopback(std::uint32_t domain) const;

 private:
  int lock_;
  std::set<std::uint64_t> old_;
};

}  // namespace kinegraph::dds
