// How another host's monotonic clock stands to ours, from the times of a report and its echo.
#pragma once

#include <algorithm>

#include "runtime/read/fields.hpp"

namespace kinegraph::hosts {

/// The quickest exchange tells best, so it is kept until drift has made it worth less than the
/// newest. No exchange can tell how much of its time went each way.
class PeerClock {
 public:
  /// `share_back` is the part of a round trip that the way from the peer is taken to have.
  explicit PeerClock(double share_back = 0.5) : share_back_(share_back) {}

  /// A report that was `sent` on its clock `came` on ours, and the two ways took `round_trip`.
  void add(Time sent, Time came, Time round_trip) {
    constexpr Time drift = 500;  // allows for 1 part in 1,000, each way
    if (exchanges_ == 0 || round_trip <= round_trip_ + (came - kept_at_) / drift) {
      offset_ = sent + static_cast<Time>(static_cast<double>(round_trip) * share_back_) - came;
      round_trip_ = round_trip;
      kept_at_ = came;
    }
    ++exchanges_;
  }

  /// Its clock less ours.
  Time offset() const { return offset_; }
  Time round_trip() const { return round_trip_; }
  /// Enough to trust the offset: the first may have waited for all sorts of things.
  bool is_settled() const { return exchanges_ >= 5; }

 private:
  double share_back_;
  Time offset_ = 0;
  Time round_trip_ = 0;
  Time kept_at_ = 0;
  std::uint64_t exchanges_ = 0;
};

/// How far to move our origin, which is `error` from where it should be, after `elapsed`. Logical
/// time then runs at most 2% fast or slow, and never backwards.
inline Time slew(Time error, Time elapsed) {
  constexpr Time settling = 100'000'000;
  const Time span = std::min(elapsed, settling);
  const double share = static_cast<double>(span) / static_cast<double>(settling);
  return std::clamp(static_cast<Time>(static_cast<double>(error) * share), -span / 50, span / 50);
}

}  // namespace kinegraph::hosts
