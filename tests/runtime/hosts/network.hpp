// Two network namespaces, joined by a line that can delay, reorder, lose and cut.
#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <thread>

namespace kgtest {

/// Not every kernel has netem, so a thread carries the packets between two TAP devices. Side 0 is
/// 10.77.0.1 and side 1 is 10.77.0.2, each on an interface named "line".
class Network {
 public:
  /// It needs root, and /dev/net/tun.
  static bool is_possible();

  Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  /// For a Process to be prepared with.
  std::function<void()> enter(int side) const;

  std::array<std::atomic<int>, 2> delay_ms{};  // from that side
  std::atomic<int> jitter_ms = 0;
  std::atomic<int> loss_percent = 0;
  std::atomic<int> muted = -1;   // the side from which nothing gets through
  std::atomic<int> packets = 0;  // of IPv4, that either side has sent

 private:
  struct Side {
    int space = -1;
    int device = -1;
  };

  static Side make_side(int side);
  void carry();

  std::array<Side, 2> sides_;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace kgtest
