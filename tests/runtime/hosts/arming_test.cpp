#include <doctest/doctest.h>

#include <deque>
#include <random>

#include "runtime/hosts/shared_arming.hpp"

namespace kinegraph::hosts {
namespace {

/// As Arming::settle, with a bit for each state that is asked for.
Armed settled(Armed state, unsigned asked) {
  const auto asks = [&](Armed what) { return (asked >> static_cast<unsigned>(what) & 1U) != 0; };
  const bool armed = state == Armed::armed;
  const bool arms = !armed && asks(Armed::armed) && !asks(Armed::disarmed);
  if (asks(Armed::tripped) && (armed || arms)) {
    return Armed::tripped;
  }
  if (asks(Armed::disarmed) && armed) {
    return Armed::disarmed;
  }
  return arms ? Armed::armed : state;
}

/// Three hosts. Operators act at random until 60, and at 120 one arms the first host.
struct ArmingTrial {
  struct Report {
    Armed state;
    Time since;
    Stops stops;
  };

  unsigned seed;
  std::mt19937 random{seed};
  std::size_t lag = 1 + seed % 5;
  std::array<SharedArming, 3> hosts{SharedArming(0), SharedArming(1), SharedArming(2)};
  std::array<std::deque<Report>, 3> said{};
  bool must_be_stopped = true;

  void listen(std::size_t i, Time now) {
    for (std::size_t from = 0; from < hosts.size(); ++from) {
      if (from != i && said.at(from).size() > lag && random() % 3 != 0) {
        const Report& report = said.at(from).front();
        hosts.at(i).hear(report.state, report.since, report.stops, now,
                         now >= 120 || seed % 2 == 0 || random() % 4 != 0);
      }
    }
  }

  void step(Time now) {
    const std::size_t actor = now < 60 && random() % 3 == 0 ? random() % 3 : hosts.size();
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      SharedArming& host = hosts.at(i);
      listen(i, now);
      unsigned asked = 1U << static_cast<unsigned>(host.asked().value_or(Armed{7}));
      if (const auto wish = static_cast<Armed>(random() % 3); i == actor) {
        asked |= 1U << static_cast<unsigned>(wish);
        must_be_stopped = wish != Armed::armed && (must_be_stopped || host.state() == Armed::armed);
      }
      asked |= now == 120 && i == 0 ? 1U << static_cast<unsigned>(Armed::armed) : 0;
      host.observe(settled(host.state(), asked), now);
      said.at(i).push_back({host.state(), host.since(), host.stops()});
      if (said.at(i).size() > lag + 1) {
        said.at(i).pop_front();
      }
    }
  }
};

}  // namespace

TEST_CASE("hosts agree on the arming, and a last trip holds, through delays and losses") {
  for (unsigned seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    ArmingTrial trial{seed};
    auto& hosts = trial.hosts;
    for (SharedArming& host : hosts) {
      host.begin(Armed::disarmed, 0);
    }
    for (Time now = 0; now < 120; ++now) {
      trial.step(now);
    }
    for (const SharedArming& host : hosts) {
      REQUIRE((host.state() == Armed::armed) == (hosts[0].state() == Armed::armed));
      REQUIRE_FALSE((trial.must_be_stopped && host.state() == Armed::armed));
    }
    // Once all is quiet, one arming arms them all.
    for (Time now = 120; now < 160; ++now) {
      trial.step(now);
    }
    for (const SharedArming& host : hosts) {
      REQUIRE(host.state() == Armed::armed);
    }
  }
}

TEST_CASE("an arming does not undo a trip that its host had not heard of, though it is later") {
  SharedArming robot(0);
  SharedArming ground(1);
  robot.begin(Armed::armed, 0);
  ground.begin(Armed::armed, 0);
  robot.observe(Armed::tripped, 10);
  ground.observe(Armed::disarmed, 11);
  ground.observe(Armed::armed, 12);
  CHECK_FALSE(robot.hear(ground.state(), ground.since(), ground.stops(), 13, true));
  CHECK(ground.hear(robot.state(), robot.since(), robot.stops(), 14, true));
  CHECK(ground.asked() == Armed::tripped);
  // Nor does what it reports before its next instant.
  CHECK_FALSE(robot.hear(ground.state(), ground.since(), ground.stops(), 15, true));
}

TEST_CASE("an arming that may not count is overruled on the host that made it") {
  SharedArming near(0);
  SharedArming far(1);
  far.observe(Armed::armed, 10);
  CHECK_FALSE(near.hear(far.state(), far.since(), far.stops(), 500, false));
  CHECK(far.hear(near.state(), near.since(), near.stops(), 501, true));
  CHECK(far.asked() == Armed::disarmed);
}

}  // namespace kinegraph::hosts
