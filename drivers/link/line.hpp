// What a protocol can do on its own thread: use the port, and tell the tick what it has learnt.
#pragma once

#include <atomic>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "drivers/link/handover.hpp"
#include "drivers/link/port.hpp"

namespace device {

/// Any function that uses the port throws a Failure if the device has gone.
class Line {
 public:
  explicit Line(std::size_t reading_bytes);

  /// For requests and settings.
  void write(Bytes bytes);
  /// For whatever moves the device. It sends nothing, and returns false, if the command has waited
  /// so long that the guardian may have overruled it. At the end of the run, the last bytes that
  /// came through here are sent again if they were a `safe` or `idle` value.
  bool command(Bytes bytes);

  /// Returns as soon as there are bytes, and with none at the deadline. They last until the next
  /// read.
  Bytes read(Instant deadline);
  /// False at the deadline.
  bool read_exactly(std::span<std::uint8_t> into, Instant deadline);
  /// Drops all that has come, and all that comes during the pause.
  void discard_input(Instant pause = 0);
  Instant time_on_wire(std::size_t bytes) const;
  int fd() const { return port_.fd(); }

  /// Passes a reading to the tick. By default it counts as measured now.
  template <class Reading>
  void deliver(const Reading& reading, std::optional<Instant> measured = {}) {
    static_assert(std::is_trivially_copyable_v<Reading>);
    deliver_bytes(Bytes(reinterpret_cast<const std::uint8_t*>(&reading), sizeof reading), measured);
  }
  void deliver_bytes(Bytes reading, std::optional<Instant> measured = {});

  // For the node's `health`.
  void good_frame();
  void bad_frames(std::size_t count = 1) { bad_frames_ += count; }
  void lost_samples(std::size_t count = 1) { lost_samples_ += count; }
  void set_errors(std::uint32_t bits) { errors_ = bits; }

  // The node does these at its next step.
  void warn(std::string_view text) { report(false, text); }
  void trip(std::string_view cause) { report(true, cause); }

 private:
  friend class Worker;

  struct Delivery {
    Instant arrived = 0;
    Instant measured = 0;
    std::vector<std::uint8_t> reading;
  };
  struct Report {
    bool trips = false;
    std::array<char, 400> text{};
  };

  void report(bool trips, std::string_view text);
  [[noreturn]] void give_up_writing() const;
  std::size_t read_some(std::span<std::uint8_t> into, Instant deadline);

  Port port_;
  std::string name_;
  std::array<std::uint8_t, 4096> buffer_{};
  Instant expiry_ = INT64_MAX;                // of the present command
  Frame commanded_;                           // by the present exchange
  const std::atomic<bool>* abort_ = nullptr;  // ends a handshake
  Ring<Delivery> deliveries_;
  Ring<Report> reports_{16, {}};
  std::atomic<bool> listening_ = false;  // the tick has begun
  std::atomic<Instant> heard_ = 0;
  std::atomic<std::uint64_t> frames_ = 0;
  std::atomic<std::uint64_t> bad_frames_ = 0;
  std::atomic<std::uint64_t> lost_samples_ = 0;
  std::atomic<std::uint64_t> skipped_cycles_ = 0;
  std::atomic<std::uint32_t> errors_ = 0;
};

/// A protocol. It runs on the link's thread, so it may wait and allocate; but a safe command
/// queues behind it, so `receive` and `exchange` wait for 30 ms at most. To throw closes the port,
/// and it is opened anew.
class Conversation {
 public:
  virtual ~Conversation() = default;

  /// After each opening of the port. It must not move the device.
  virtual void connect(Line& /*line*/) {}
  /// Bytes that came outside an exchange.
  virtual void receive(Line& line, Bytes /*bytes*/) { line.bad_frames(); }
  /// Once for each step of the node, so a tick that hangs feeds no timeout. Of the steps that pass
  /// during one exchange, the newest counts. `command` is empty if there is none.
  virtual void exchange_bytes(Line& /*line*/, Bytes /*command*/) {}
  /// What to tell the user if no good frame has come for a second; nullptr if that is normal.
  virtual const char* advice_on_silence() const {
    return "check the device's power, its wiring and the baud rate";
  }
  /// Whether the safe frame is right even after the device has been away, and needs no `connect`.
  /// One that holds a measured position is not: the joint may have been moved since.
  virtual bool safe_frame_keeps() const { return false; }
  /// Whether each exchange fetches a reading, even with no command.
  virtual bool reads_at_each_step() const { return false; }
};

/// For a protocol that only reads, or only writes.
struct Nothing {
  std::uint8_t unused = 0;
};

/// Both types are plain data.
template <class CommandType, class ReadingType>
class Protocol : public Conversation {
 public:
  using Command = CommandType;
  using Reading = ReadingType;
  static_assert(std::is_trivially_copyable_v<Command> && std::is_trivially_copyable_v<Reading>);

  /// `command` is nullptr if there is none.
  virtual void exchange(Line& /*line*/, const Command* /*command*/) {}

  void exchange_bytes(Line& line, Bytes bytes) final {
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::uint8_t*>(&command_));
    exchange(line, bytes.empty() ? nullptr : &command_);
  }

 private:
  Command command_{};
};

}  // namespace device
