#include <doctest/doctest.h>

#include <random>

#include "runtime/hosts/peer_clock.hpp"

namespace kinegraph::hosts {

TEST_CASE("a follower stays within 0.4 ms of a clock that drifts, for an hour of jitter") {
  for (const double drift : {-500e-6, 0.0, 20e-6, 500e-6}) {
    CAPTURE(drift);
    std::mt19937 random(7);
    std::exponential_distribution<double> jitter(1 / 500e3);
    const auto way = [&] { return 100'000 + static_cast<Time>(jitter(random)); };
    const auto theirs = [&](Time ours) {
      return ours + 86'400'000'000'000 + static_cast<Time>(drift * static_cast<double>(ours));
    };
    PeerClock clock;
    Time origin = 0;
    Time worst = 0;
    constexpr Time period = 10'000'000;
    for (Time now = 0; now < 3'600'000'000'000; now += period) {
      const Time there = way();
      const Time back = way();
      clock.add(theirs(now - back), now, there + back);
      origin += slew(theirs(0) - clock.offset() - origin, period);
      worst = std::max(worst, std::abs((now - origin) - (theirs(now) - theirs(0))));
    }
    CHECK(worst < 400'000);
  }
}

TEST_CASE("a slew never changes the pace of time by more than 2%") {
  CHECK(slew(1'000'000'000, 1'000'000) == 20'000);
  CHECK(slew(-1'000'000'000, 1'000'000) == -20'000);
  CHECK(slew(1000, 5'000'000'000) == 1000);
}

}  // namespace kinegraph::hosts
