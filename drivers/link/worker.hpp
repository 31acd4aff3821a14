// The thread that holds a device's conversation, and the tick's side of it.
#pragma once

#include <functional>
#include <kinegraph/tick.hpp>
#include <memory>
#include <thread>

#include "drivers/link/health.hpp"
#include "drivers/link/line.hpp"

namespace device {

/// Where a device is. `open` is called again after each loss, and throws a Failure.
struct Address {
  std::string name;
  std::function<Port()> open;
};

class Worker {
 public:
  struct Options {
    std::size_t command_bytes = 0;
    std::size_t reading_bytes = 0;
    bool essential = true;  // its loss trips the graph
  };

  /// Opens the port and connects, or throws.
  Worker(std::unique_ptr<Conversation> conversation, Address address, const Options& options);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// Sends what is still to be sent. Returns what went wrong with that, unless a trip has told it.
  std::string finish();

  // The rest is for the tick. It neither waits nor allocates.

  /// First in each step: acts on what has happened to the device.
  void attend(const kg::Tick& tick);
  /// The oldest reading that had come by this instant. False if there is none.
  bool take(const kg::Tick& tick, std::span<std::uint8_t> reading, kg::Time& measured);
  void post(const kg::Tick& tick, Bytes command);
  void set_safe(const kg::Tick& tick, Bytes frame);
  const Frame& safe() const { return safe_; }
  Health health() const;
  std::uint64_t skipped_cycles() const { return line_.skipped_cycles_; }

 private:
  /// The thread sets `lost` and `back`. It closes the port only once the tick has `released` it,
  /// so no loss goes unseen, and the guardian never gets a descriptor that means something else.
  enum class State { online, lost, released, back };

  struct Post {
    Instant expiry = 0;
    bool armed = false;
    bool has_command = false;
    std::vector<std::uint8_t> command;
    Frame safe;
  };

  void hand_over_safe(const kg::Tick& tick) const;
  void follow_tick_priority();
  void wake() const;

  // On the thread.
  void run();
  void converse();
  bool line_is_clear();
  void serve();
  void watch_silence();
  void note_loss(const char* cause) noexcept;
  bool say_twice(Bytes frame, Instant first_pause) noexcept;
  void have_last_word(bool lost) noexcept;
  void pay_debt() noexcept;
  void join();
  void sleep_until(Instant deadline) const;
  bool reconnect();

  std::unique_ptr<Conversation> conversation_;
  Address address_;
  bool essential_;
  bool reads_at_each_step_ = conversation_->reads_at_each_step();
  Line line_;
  Mailbox<Post> mail_;
  Port bell_;  // wakes the thread
  std::atomic<State> state_ = State::online;
  std::atomic<bool> stopping_ = false;
  std::array<char, 400> loss_{};  // the thread's, until it sets `lost`

  // The tick's own.
  bool online_ = true;
  bool tripping_ = false;  // in this step
  bool loss_has_tripped_ = false;
  std::array<char, 400> known_loss_{};
  std::uint64_t reconnections_ = 0;
  Instant origin_ = INT64_MAX;  // of logical time
  bool has_safe_ = false;       // it has ever had a safe frame
  Frame safe_;

  // The thread's own.
  bool moving_ = false;     // the device has had a real command, and no stand-in since
  bool owes_safe_ = false;  // it was lost while moving, and has had no command since
  bool warned_ = false;
  Frame last_safe_;
  Frame rest_;  // the stand-in that the last whole exchange sent, if any
  std::size_t unsent_ = 0;
  Instant unsent_since_ = 0;

  std::thread thread_;
};

}  // namespace device
