// Writes a topic's messages on a thread of its own.
#pragma once

#include <semaphore.h>

#include <thread>

#include "drivers/link/handover.hpp"
#include "drivers/ros2/endpoint.hpp"

namespace device::ros2 {

class Publication {
 public:
  struct Letter {
    Parts parts;
    std::int64_t measured = 0;  // on the monotonic clock
  };

  explicit Publication(const Topic& topic);
  Publication(const Publication&) = delete;
  Publication& operator=(const Publication&) = delete;
  /// Sends what still waits.
  ~Publication();

  // For the tick. None waits or allocates.

  /// The letter to fill in and post; nullptr if too many wait.
  Letter* vacant() { return letters_.vacant(); }
  void post();
  /// How many DDS has refused since the last call.
  std::uint64_t take_refused() { return refused_.exchange(0); }

 private:
  void run();

  Endpoint writer_;
  Ring<Letter> letters_;
  sem_t bell_{};
  std::atomic<std::uint64_t> refused_ = 0;
  std::thread thread_;
};

}  // namespace device::ros2
