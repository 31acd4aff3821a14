// The conversation with a RoboClaw: one request at a time, each with its reply.
#pragma once

#include "drivers/link/line.hpp"
#include "drivers/roboclaw/codec.hpp"

namespace device::roboclaw {

/// One reply's values, in SI units, or in counts for an encoder.
struct Reply {
  Opcode opcode = get_encoders;
  Pair values{};
};

class Talk : public Protocol<Frame, Reply> {
 public:
  struct Settings {
    std::uint8_t address = 0;
    std::uint8_t timeout = 0;  // in steps of timeout_step
    bool read_velocity = false;
    int max_misses = 0;
    Frame stop;                // the safe command, if it is zeros
    std::optional<Pair> play;  // if the motors hold: by how many counts they may still give
  };

  /// These take turns, one in an exchange at most.
  static constexpr std::array slow_reads{get_status, get_currents, get_status, get_voltage,
                                         get_status, get_currents, get_status, get_temperature};
  static constexpr Instant slow_interval = 20 * millisecond;

  explicit Talk(const Settings& settings) : settings_(settings) {}

  /// The handshake feeds the timeout, so motors that may have missed their safe command get it
  /// before and after, whether they answer or not.
  void connect(Line& line) override {
    line.discard_input(pause);
    stop_again(line);
    try {
      shake_hands(line);
    } catch (const Failure&) {
      stop_again(line);
      throw;
    }
    stop_again(line);
  }

  bool safe_frame_keeps() const override { return !settings_.stop.empty(); }

  bool reads_at_each_step() const override { return true; }

  void exchange(Line& line, const Frame* command) override {
    line.discard_input();
    if (astray_ && command != nullptr) {
      command = &settings_.stop;  // An arming may slip in between two trips.
    }
    // Reads feed the timeout, so a command that is too old to be sent takes them with it.
    if (command != nullptr && !line.command(*command)) {
      return;
    }
    if (command != nullptr) {
      note(*command);
    }
    const bool moved = (command == nullptr || await(line, *command)) && read_motion(line);
    line.lost_samples(moved ? 0 : 1);
    if (moved && read_slowly(line)) {
      misses_ = 0;
    } else if (++misses_ >= settings_.max_misses) {
      throw Failure("it has stopped answering; check its power and wiring");
    }
    if ((status_ & error_bits) != 0) {
      line.trip("it reports an error (" + errors_text(status_) + "), and has stopped its motors");
    }
    if (astray_) {
      line.trip(
          "its encoders have jumped while it was away, as they do when it loses power; "
          "bring the machine home, switch the RoboClaw off and on, and start again");
    }
  }

 private:
  static constexpr Instant patience = 15 * millisecond;
  static constexpr Instant pause = 12 * millisecond;  // longer than packet_gap
  static constexpr const char* damaged = "its replies are damaged; check the wiring";

  /// The timeout is written even if it is 0, since the device may have another one stored.
  void shake_hands(Line& line) {
    insist([&] { return set_up(line); },
           "it does not answer; check its power and wiring, that it is in packet serial mode, and "
           "its address and baud rate");
    if (reply_[0] != settings_.timeout) {
      throw Failure("it does not keep the timeout that it was given; update its firmware");
    }
    insist([&] { return read(line, get_status); },
           "it does not give a status of 32 bits; update its firmware");
    const Pair before = position_;
    const Pair allowed = allowed_;
    insist([&] { return read(line, get_encoders); }, damaged);
    for (std::size_t i = 0; i < 2 && settings_.play && has_commanded_; ++i) {
      astray_ = astray_ ||
                std::abs(position_.at(i) - before.at(i)) > allowed.at(i) + settings_.play->at(i);
    }
    insist(
        [&] {
          return read(line, get_voltage) && read(line, get_temperature) &&
                 read(line, get_currents) && read_motion(line);
        },
        damaged);
    misses_ = 0;
  }

  void stop_again(Line& line) {
    if (has_commanded_ && !settings_.stop.empty()) {
      line.write(settings_.stop);
      await(line, settings_.stop);
    }
  }

  void note(Bytes command) {
    has_commanded_ = true;
    for (std::size_t i = 0; i < 2; ++i) {
      const bool bounded = command[1] == set_speed_and_distance;
      reach_.at(i) = bounded ? big_endian<std::uint32_t>(command, 6 + 8 * i) : 0;
      allowed_.at(i) += reach_.at(i);
    }
  }

  template <class Attempt>
  void insist(const Attempt& attempt, const char* cause) const {
    for (int tries = 0; tries < std::max(settings_.max_misses, 20); ++tries) {
      if (attempt()) {
        return;
      }
    }
    throw Failure(cause);
  }

  bool set_up(Line& line) {
    const Frame packet = write_packet(settings_.address, set_timeout, settings_.timeout);
    line.write(packet);
    return await(line, packet) && ask(line, get_timeout);
  }

  /// After a miss both ends start afresh, so that a late reply does not answer the next request.
  bool await(Line& line, Bytes request) {
    const auto reply = std::span(reply_).first(shape_of(request[1]).reply());
    const Instant deadline = now() + patience + line.time_on_wire(request.size() + reply.size());
    const bool whole = line.read_exactly(reply, deadline);
    if (whole && answers(request, reply)) {
      line.good_frame();
      return true;
    }
    line.bad_frames(whole ? 1 : 0);
    line.discard_input(pause);
    return false;
  }

  bool ask(Line& line, Opcode opcode) {
    const std::array<std::uint8_t, 2> request{settings_.address, opcode};
    line.write(request);
    return await(line, request);
  }

  bool read_motion(Line& line) {
    return read(line, get_encoders) && (!settings_.read_velocity || read(line, get_speeds));
  }

  bool read_slowly(Line& line) {
    if (now() - asked_ < slow_interval) {
      return true;
    }
    asked_ = now();
    return read(line, slow_reads.at(turn_++ % slow_reads.size()));
  }

  bool read(Line& line, Opcode opcode) {
    if (!ask(line, opcode)) {
      return false;
    }
    if (opcode == get_status) {
      status_ = big_endian<std::uint32_t>(reply_, 0);
      line.set_errors(status_);
      return true;
    }
    const Reply reply{opcode, {value(opcode, 0), value(opcode, 1)}};
    if (opcode == get_encoders) {
      position_ = reply.values;
      allowed_ = reach_;
    }
    line.deliver(reply);
    return true;
  }

  double value(Opcode opcode, std::size_t motor) {
    switch (opcode) {
      case get_encoders:
        return static_cast<double>(
            counts_.at(motor).read(big_endian<std::uint32_t>(reply_, 4 * motor)));
      case get_speeds:
        return big_endian<std::int32_t>(reply_, 4 * motor);
      case get_currents:
        return big_endian<std::int16_t>(reply_, 2 * motor) / 100.0;
      default:
        return big_endian<std::int16_t>(reply_, 0) / 10.0;
    }
  }

  Settings settings_;
  std::array<std::uint8_t, 10> reply_{};
  std::array<Count, 2> counts_;
  std::uint32_t status_ = 0;
  Pair position_{};
  Pair reach_{};    // of the last command
  Pair allowed_{};  // by all the commands since position_ was read
  bool has_commanded_ = false;
  bool astray_ = false;  // for good: the counts no longer tell where the load is
  int misses_ = 0;
  Instant asked_ = 0;
  std::size_t turn_ = 0;
};

}  // namespace device::roboclaw
