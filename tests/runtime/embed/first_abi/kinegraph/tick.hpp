// What a running node is told, and how it answers.
#pragma once

#include <cstddef>
#include <kinegraph/declare.hpp>
#include <span>
#include <stdexcept>

namespace kg {

/// Given to start, on_arm, step and stop. Only a fault allocates.
class Tick {
 public:
  Tick(const kg_tick* raw, const void* node)
      : now(raw->now), time(raw->time), dt(raw->dt), raw_(raw), node_(node) {}

  Time now;     // ns
  double time;  // the same in s
  double dt;    // s since the last step; at the first, one period, or 0 if triggered

  bool armed() const { return (raw_->flags & KG_TICK_ARMED) != 0; }
  bool tripped() const { return (raw_->flags & KG_TICK_TRIPPED) != 0; }
  /// Whether the run follows the clock, and so must not wait. A pure node does not ask.
  bool paced() const { return (raw_->flags & KG_TICK_PACED) != 0; }

  /// Ends the run, as any exception does.
  [[noreturn]] void fault(const char* cause) const { throw std::runtime_error(cause); }
  /// The run goes on. A node's first warning is shown, and all are counted.
  void warn(const char* text) const { report(KG_EVENT_WARNING, text); }

  // These take effect at the end of the instant. A trip beats a disarm, which beats an arm;
  // it does nothing to a graph that is neither armed nor about to be.
  void trip(const char* cause) const { report(KG_EVENT_TRIP, cause); }
  void disarm() const { report(KG_EVENT_DISARM, ""); }
  void arm() const { report(KG_EVENT_ARM, ""); }

  /// The node has published its last sample. See Setup::will_finish.
  void finish() const { report(KG_EVENT_FINISHED, ""); }

  /// For an actuator: the bytes that make its device safe, which the runtime writes to `fd` if the
  /// node can no longer do it. No bytes withdraw the last ones.
  void safe_frame(int fd, std::span<const std::byte> bytes) const {
    if (raw_->safe_frame(raw_, node_, fd, bytes.data(), bytes.size()) != 0) {
      fault("only an actuator can have a safe frame, and of at most 4096 bytes");
    }
  }

 private:
  void report(std::uint32_t event, const char* text) const {
    raw_->report(raw_, node_, event, text);
  }

  const kg_tick* raw_;
  const void* node_;
};

}  // namespace kg
