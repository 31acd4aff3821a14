#include "drivers/link/device_clock.hpp"
#include "tests/drivers/xsens/bench.hpp"

using device::DeviceClock;
using device::Instant;
using device::millisecond;

TEST_CASE("a device's clock goes on across its wrap, also one that a silence hides") {
  for (const std::uint64_t modulus : {864'000'000ULL, 1ULL << 32U, 1ULL << 16U}) {
    DeviceClock clock(10'000, modulus);
    const std::uint64_t first = modulus - 50;
    for (const std::uint64_t ticks : {0, 25, 50, 75, 200'075}) {
      const Instant arrived = static_cast<Instant>(ticks) * 100'000 + 7 * millisecond;
      const DeviceClock::Stamp stamp = clock.read((first + ticks) % modulus, arrived);
      CHECK(std::llround(stamp.time * 1e4) == first + ticks);
      CHECK(std::abs(stamp.measured - arrived) < 1000);
    }
  }
}

TEST_CASE("samples that come in late bursts are dated to when they were taken, despite drift") {
  for (const double drift : {-100e-6, 100e-6}) {
    DeviceClock clock(10'000, 1ULL << 32U);
    Instant worst = 0;
    for (int i = 0; i < 40'000; ++i) {
      const Instant taken = std::llround(i * 2.5e6 * (1 + drift));
      const Instant arrived = (taken / (16 * millisecond) + 1) * 16 * millisecond;
      const Instant measured = clock.read(25ULL * i, arrived).measured;
      worst = std::max(worst, i < 100 ? 0 : std::abs(measured - taken));
    }
    CHECK(worst < millisecond);
  }
}

TEST_CASE("a backlog keeps its age, and a restart is bridged") {
  DeviceClock clock(1000, 1ULL << 32U);
  clock.read(50'000, 0);
  CHECK(clock.read(50'010, 3000 * millisecond).measured < 12 * millisecond);
  CHECK(clock.read(52'999, 3000 * millisecond).time == doctest::Approx(52.999));
  const DeviceClock::Stamp restarted = clock.read(7, 4000 * millisecond);
  CHECK(restarted.time == doctest::Approx(53.999));
  CHECK(restarted.measured > 3998 * millisecond);
}

TEST_CASE("a clock that has stood still is trusted again after a quarter of a second") {
  DeviceClock clock(1000, 0);
  clock.read(0, 0);
  Instant age = 0;
  for (int ms = 10; ms <= 300; ms += 10) {
    const Instant arrived = (5000 + ms) * millisecond;
    age = arrived - clock.read(ms, arrived).measured;
  }
  CHECK(age < millisecond);
}

TEST_CASE("missing packets are counted across the counter's wrap, and repeats are not") {
  device::PacketCounter counter(65536);
  CHECK(counter.missed(65534) == 0);
  CHECK(counter.missed(2) == 3);
  CHECK(counter.missed(2) == 0);
  CHECK(counter.missed(3) == 0);
  counter.forget();
  CHECK(counter.missed(100) == 0);
}
