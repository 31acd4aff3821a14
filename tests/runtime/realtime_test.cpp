#include <algorithm>
#include <kinegraph/random.hpp>

#include "runtime/realtime/pacer.hpp"
#include "tests/support/small_graph.hpp"

namespace {

/// The instant at 20 ms takes at least 55 ms, in a graph at 100 Hz.
Outcome run_stalled(const char* policy, bool realtime = true) {
  return run_graph(graph_of(R"("t": {"type": "test.time", "rate": 100},
      "p": {"type": "test.probe", "rate": 100, "inputs": {"in": "t.out"}},
      "s": {"type": "test.trouble", "rate": 100, "params": {"deed": "sleep", "at": "20 ms", "nap": "55 ms"}})",
                            R"("dt": "p.dt")", fmt::format(R"("overrun": "{}")", policy)),
                   {.seconds = 0.5, .realtime = realtime});
}

}  // namespace

TEST_CASE("catching up after an overrun changes no sample") {
  const Outcome paced = run_stalled("catch_up");
  CHECK(paced.overruns >= 5);
  CHECK(paced.hash == run_stalled("fault", false).hash);
}

TEST_CASE("skipping leaves out the missed instants, and dt covers them") {
  const Outcome outcome = run_stalled("skip");
  const Times& times = outcome.trace("dt").published;
  CHECK(outcome.overruns >= 1);
  CHECK(times.size() <= 45);
  for (std::size_t i = 1; i < times.size(); ++i) {
    CHECK(times[i] % (10 * ms) == 0);
    CHECK(outcome["dt"][i] == static_cast<double>(times[i] - times[i - 1]) / 1e9);
  }
}

TEST_CASE("an overrun can be a fault") { check_says(run_stalled("fault"), 3, "an overrun"); }

TEST_CASE("the pacer never returns early, and gives way to a stop") {
  std::atomic<bool> stop = false;
  for (const std::int64_t spin : {0, 300'000}) {
    kinegraph::Pacer pacer(spin, stop);
    for (std::int64_t instant = 0; instant < 20 * ms; instant += ms) {
      REQUIRE(pacer.wait_until(instant));
      REQUIRE(pacer.wall() >= instant);
    }
  }
  stop = true;
  CHECK_FALSE(kinegraph::Pacer(0, stop).wait_until(1000'000 * ms));
}

TEST_CASE("percentiles are those of the sorted durations, to 1 part in 64") {
  kg::Random random(3);
  kinegraph::Histogram histogram;
  Times all;
  for (int i = 0; i < 10'000; ++i) {
    all.push_back(static_cast<std::int64_t>(random.bits() >> (1 + random.below(63))));
    histogram.add(all.back());
  }
  std::sort(all.begin(), all.end());
  for (const int percent : {1, 10, 50, 99, 100}) {
    const std::int64_t exact = all[percent * 100 - 1];
    CHECK(histogram.percentile(percent / 100.0) >= exact);
    CHECK(histogram.percentile(percent / 100.0) - exact <= exact / 64);
  }
}
