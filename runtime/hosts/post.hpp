// Stands between the tick and the carrier, so that the tick touches only memory.
#pragma once

#include <semaphore.h>

#include <array>
#include <mutex>
#include <thread>

#include "runtime/hosts/carrier.hpp"
#include "runtime/record/ring.hpp"

namespace kinegraph::hosts {

/// Messages from one thread to another.
class Mailbox {
 public:
  explicit Mailbox(std::size_t capacity) : ring_(capacity) {}

  /// Room for a message of at most that size; nullptr if there is none.
  std::byte* open(std::size_t most);
  void close(const std::byte* end, Time time);

  /// Calls `take` with each message that is there now, and the time that it was closed with.
  template <class Take>
  void drain(Take take) {
    for (const std::uint64_t committed = ring_.committed(); read_ < committed;) {
      const std::byte* const at = ring_.data() + read_ % ring_.capacity();
      RingItem item{};
      std::memcpy(&item, at, sizeof item);
      if (item.tag == RingItem::wrap) {
        read_ += ring_.capacity() - read_ % ring_.capacity();
      } else {
        take(std::span(at + sizeof item, item.bytes), item.time);
        read_ += RingItem::room_for(item.bytes);
      }
      ring_.release(read_);
    }
  }

 private:
  Ring ring_;
  std::byte* opened_ = nullptr;
  std::uint64_t read_ = 0;
};

class Post {
 public:
  /// Its threads, and the carrier's, get that SCHED_FIFO priority if they may. Throws
  /// std::runtime_error.
  Post(const std::function<OpenCarrier>& open, const Network& network, std::size_t largest_message,
       int priority);
  Post(const Post&) = delete;
  Post& operator=(const Post&) = delete;
  /// Sends what is left.
  ~Post();

  Mailbox& outbox(Lane lane) { return senders_.at(static_cast<std::size_t>(lane)).box; }
  /// Has what is in the outboxes sent. It does not wait.
  void flush() { sem_post(&senders_.front().work); }

  /// Each message's time is when it came, on the monotonic clock.
  Mailbox inbox;

 private:
  struct Sender {
    Mailbox box;
    sem_t work{};
    std::thread thread{};
  };

  void receive(std::span<const std::byte> message);
  void send_all(Lane lane);

  std::array<Sender, 2> senders_;
  std::mutex receiving_;  // among the carrier's threads
  std::unique_ptr<Carrier> carrier_;
  std::atomic<bool> closing_ = false;
};

}  // namespace kinegraph::hosts
