// How branches are laid out on threads, and when threads are used at all.
#include <algorithm>
#include <atomic>
#include <kinegraph/random.hpp>
#include <thread>

#include "runtime/execute/contest.hpp"
#include "runtime/execute/lanes.hpp"
#include "tests/support/small_graph.hpp"
#include "tests/support/trials.hpp"

namespace {

/// The share of 20,000 instants that run in parallel, if these are the ns that each way takes.
double parallel_share(kinegraph::Contest& contest, double in_turn, double in_parallel,
                      double waking = 0) {
  constexpr int instants = 20'000;
  int parallel = 0;
  bool awake = false;
  for (int i = 0; i < instants; ++i) {
    const bool now = contest.is_parallel();
    contest.add(now ? in_parallel + (awake ? 0 : waking) : in_turn, in_turn);
    awake = now;
    parallel += now ? 1 : 0;
  }
  return static_cast<double>(parallel) / instants;
}

std::string napping_node(const char* nap, const char* input) {
  return fmt::format(
      R"({{"type": "test.trouble", "params": {{"deed": "sleep", "to": 1, "nap": "{}"}},
          "inputs": {{"in": "{}"}}}})",
      nap, input);
}

}  // namespace

TEST_CASE("lanes run each task once, after those that it needs, on any number of threads") {
  kg::Random random(11);
  for (int trial = 0; trial < kgtest::trials(60); ++trial) {
    kinegraph::Lanes::Needs needs(1 + random.below(40));
    for (std::uint32_t task = 1; task < needs.size(); ++task) {
      needs[task].resize(random.below(4));
      std::generate(needs[task].begin(), needs[task].end(), [&] { return random.below(task); });
    }
    kinegraph::Lanes lanes(needs, 1 + random.below(8));
    for (int threads = 1; threads <= 3; ++threads) {
      std::vector<double> costs(needs.size());
      std::generate(costs.begin(), costs.end(),
                    [&] { return random.below(2) * 1e4 * random.uniform(); });
      lanes.plan(costs);
      lanes.rewind();
      std::vector<int> runs(needs.size());  // Plain, so that the thread sanitizer checks the order.
      std::atomic<int> early = 0;
      const auto work = [&] {
        lanes.work([&](std::uint32_t task) {
          for (const std::uint32_t need : needs[task]) {
            early += runs[need] == 1 ? 0 : 1;
          }
          std::this_thread::sleep_for(std::chrono::microseconds(task % 8 == 0 ? 1 : 0));
          ++runs[task];
        });
      };
      std::vector<std::jthread> others;
      for (int i = 1; i < threads; ++i) {
        others.emplace_back(work);
      }
      work();
      others.clear();
      REQUIRE(early == 0);
      REQUIRE(runs == std::vector<int>(needs.size(), 1));
    }
  }
}

TEST_CASE("a heavy branch gets a lane of its own, whatever its depth and its light forks") {
  // 0 feeds 1, and also 2, which forks into 3 and 4; 5 joins those, and 6 joins 1 and 5.
  kinegraph::Lanes lanes({{}, {0}, {0}, {2}, {2}, {3, 4}, {1, 5}}, 8);
  const double whole = lanes.plan(std::vector<double>{10, 1e5, 5e4, 10, 10, 5e4, 10});
  CHECK(whole >= 1e5);
  CHECK(whole < 1.02e5);
  CHECK(lanes.lane_of(1) != lanes.lane_of(2));
  for (const std::uint32_t task : {3, 4, 5}) {
    CHECK(lanes.lane_of(task) == lanes.lane_of(2));
  }
}

TEST_CASE("the faster way gets nearly all instants, and the choice follows the machine") {
  kinegraph::Contest contest;
  CHECK(parallel_share(contest, 50e3, 27e3, 100e3) > 0.97);  // One cold instant would lose.
  CHECK(parallel_share(contest, 50e3, 500e3) < 0.02);
  CHECK(parallel_share(contest, 50e3, 27e3, 100e3) > 0.85);
}

TEST_CASE("branches of unlike depth run side by side, and a fault is the one that comes first") {
  // "late" comes after "early" in the order, but in parallel it is reached sooner.
  const std::string nodes = fmt::format(
      R"("n": {{"type": "source.noise", "params": {{"std": 1}}}},
      "a": {},
      "early": {{"type": "test.trouble", "params": {{"deed": "throw", "at": "$at"}}, "inputs": {{"in": "a.out"}}}},
      "left": {{"type": "math.abs", "inputs": {{"in": "n.out"}}}},
      "fork": {{"type": "math.add", "inputs": {{"a": "left.out", "b": "n.out"}}}},
      "b": {},
      "late": {{"type": "test.trouble", "params": {{"deed": "throw", "at": "$at"}}, "inputs": {{"in": "b.out"}}}},
      "join": {{"type": "math.add", "inputs": {{"a": "early.out", "b": "late.out"}}}})",
      napping_node("1 ms", "n.out"), napping_node("100 us", "fork.out"));
  const std::string graph = graph_of(nodes, R"("x": "join.out")", R"("params": {"at": 1})");
  const Outcome parallel = run_graph(graph, {.seconds = 0.02, .threads = 2});
  CHECK(parallel.parallel_levels > 0);
  CHECK(parallel.hash == run_graph(graph, {.seconds = 0.02}).hash);
  for (const int threads : {1, 2}) {
    check_says(run_graph(graph, {.seconds = 0.02, .sets = {"at=6 ms"}, .threads = threads}), 3,
               R"(fault: node "early")");
  }
}
