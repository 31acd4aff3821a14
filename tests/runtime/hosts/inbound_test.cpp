#include "runtime/hosts/inbound.hpp"

#include <doctest/doctest.h>

#include <map>
#include <random>

namespace kinegraph::hosts {

TEST_CASE("each sample is delivered at its instant if any copy came in time, and is else counted") {
  constexpr Time transit = 20;
  constexpr Time last = 400;
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::multimap<Time, Entry> mail;
    std::map<Time, std::uint64_t> expected;  // by instant
    std::uint64_t late = 0;
    std::uint64_t lost = 0;
    Entry entry;
    for (; entry.published < last; entry.published += 1 + static_cast<Time>(random() % 4)) {
      ++entry.number;
      entry.measured = entry.published - 3;
      Time first = end_of_time;
      for (unsigned copies = random() % 3; copies > 0; --copies) {
        const Time comes = entry.published + static_cast<Time>(random() % (10 + seed % 30));
        first = std::min(first, mail.emplace(comes, entry)->first);
      }
      if (first <= entry.published + transit) {
        expected[entry.published + transit] = entry.number;
      } else {
        ++(first == end_of_time ? lost : late);
      }
    }
    mail.insert({last, {0, 1, entry.number, entry.measured + 3, 0}});

    Inbound inbound(sizeof(std::uint64_t), transit, transit + 2);
    std::map<Time, std::uint64_t> delivered;
    for (Time now = 0; now < 2 * last; ++now) {
      for (auto [at, end] = mail.equal_range(now); at != end; ++at) {
        inbound.take(at->second, std::as_bytes(std::span(&at->second.number, 1)), now - 1);
      }
      if (inbound.settle(now - 1) == now) {
        kg_stamp stamp{};
        inbound.deliver(now, {&stamp, reinterpret_cast<std::byte*>(&delivered[now])});
        REQUIRE(stamp.published == now);
        REQUIRE(stamp.measured == now - transit - 3);
      }
    }
    CHECK(delivered == expected);
    CHECK(inbound.late() == late);
    CHECK(inbound.missed() == late + lost);
  }
}

TEST_CASE("a long outage is counted at once, and a host that starts again numbers afresh") {
  Inbound inbound(1, 10, 4);
  const std::array<std::byte, 1> value{};
  inbound.take({0, 0, 1'000'000'000'000, 100, 0}, value, 200);
  CHECK(inbound.missed() == 1'000'000'000'000);
  inbound.restart();
  inbound.take({0, 0, 1, 300, 0}, value, 300);
  CHECK(inbound.settle(300) == 310);
}

}  // namespace kinegraph::hosts
