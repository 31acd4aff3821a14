#include "runtime/hosts/post.hpp"

#include <pthread.h>

#include <future>

#include "runtime/execute/clock.hpp"

namespace kinegraph::hosts {
namespace {

std::size_t capacity_for(std::size_t largest_message) {
  return std::max(std::clamp<std::size_t>(64 * largest_message, 4U << 20U, 64U << 20U),
                  4 * largest_message);
}

}  // namespace

std::byte* Mailbox::open(std::size_t most) {
  opened_ = most < ring_.capacity() / 2 ? ring_.reserve(RingItem::room_for(most)) : nullptr;
  return opened_ != nullptr ? opened_ + sizeof(RingItem) : nullptr;
}

void Mailbox::close(const std::byte* end, Time time) {
  const RingItem item{0, static_cast<std::uint32_t>(end - opened_ - sizeof(RingItem)), time};
  std::memcpy(opened_, &item, sizeof item);
  ring_.commit(opened_ + RingItem::room_for(item.bytes));
}

Post::Post(const std::function<OpenCarrier>& open, const Network& network,
           std::size_t largest_message, int priority)
    : inbox(capacity_for(largest_message)),
      senders_{Sender{Mailbox(capacity_for(largest_message))},
               Sender{Mailbox(capacity_for(largest_message))}} {
  // Threads inherit the priority of the one that starts them.
  std::async(std::launch::async, [&] {
    if (const sched_param wanted{priority}; priority > 0) {
      pthread_setschedparam(pthread_self(), SCHED_FIFO, &wanted);  // The tick warns of a refusal.
    }
    carrier_ = open(network, [this](std::span<const std::byte> message) { receive(message); });
    for (Sender& sender : senders_) {
      sem_init(&sender.work, 0, 0);
    }
    senders_.front().thread = std::thread([this] { send_all(Lane::prompt); });
    senders_.back().thread = std::thread([this] { send_all(Lane::sure); });
  }).get();
}

Post::~Post() {
  closing_ = true;
  for (Sender& sender : senders_) {
    sem_post(&sender.work);
    sender.thread.join();
    sem_destroy(&sender.work);
  }
  carrier_.reset();
}

void Post::receive(std::span<const std::byte> message) {
  const std::lock_guard lock(receiving_);
  if (std::byte* const room = inbox.open(message.size())) {
    inbox.close(std::copy(message.begin(), message.end(), room), monotonic_now());
  }
}

void Post::send_all(Lane lane) {
  Sender& sender = senders_.at(static_cast<std::size_t>(lane));
  for (bool last = false; !last;) {
    sem_wait(&sender.work);
    last = closing_;
    // At the end only reports matter, and a dead peer would make each of the others wait.
    sender.box.drain([&](std::span<const std::byte> message, Time /*closed*/) {
      if (lane == Lane::prompt || !closing_) {
        carrier_->send(lane, message);
      }
    });
    if (lane == Lane::prompt) {
      sem_post(&senders_.back().work);
    }
  }
}

}  // namespace kinegraph::hosts
