// Holds each instant back until its time on the monotonic clock.
#pragma once

#include <atomic>

#include "runtime/realtime/histogram.hpp"

namespace kinegraph {

/// Deadlines are absolute, so lateness never adds up. It sleeps until `spin` before each, since the
/// kernel wakes a thread tens of microseconds late, and reads the clock for the rest.
class Pacer {
 public:
  /// Logical time 0 is a moment from now.
  Pacer(Time spin, const std::atomic<bool>& stop);

  /// False if `stop` was set first.
  bool wait_until(Time instant);

  /// Sleeps for that long, which is under a second, or until a signal comes.
  static void doze(Time length);

  Time origin() const { return origin_; }
  void set_origin(Time origin) { origin_ = origin; }
  Time spin() const { return spin_; }
  /// What the logical time should be by now.
  Time wall() const;
  /// Of the instants that had to be waited for.
  const Histogram& lateness() const { return lateness_; }

 private:
  Time spin_;
  const std::atomic<bool>& stop_;
  Histogram lateness_;
  Time origin_;
};

}  // namespace kinegraph
