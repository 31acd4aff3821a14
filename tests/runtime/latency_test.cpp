#include "runtime/plan/latency.hpp"
#include "runtime/check/load.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("slow work publishes exactly its latency later, in order, however long it takes") {
  const Outcome outcome = run_for(7, R"("t": {"type": "test.time"}, "slow": {"type": "test.trouble",
      "latency": "2.5 ms", "params": {"deed": "sleep", "at": "1 ms", "nap": "20 ms"}, "inputs": {"in": "t.out"}})",
                                  R"("sum": "slow.out")");
  CHECK(outcome.trace("sum").published ==
        Times{2'500'000, 3'500'000, 4'500'000, 5'500'000, 6'500'000});
  CHECK(outcome.trace("sum").measured == Times{0, ms, 2 * ms, 3 * ms, 4 * ms});
  CHECK(in_ms(outcome["sum"]) == Numbers{0, 1, 3, 6, 10});
  CHECK(outcome.counts.empty());
}

TEST_CASE("slow work gets its queue, and on_arm") {
  const Outcome outcome =
      run_for(8, R"("t": {"type": "test.time"}, "p": {"type": "test.probe", "period": "3 ms",
      "latency": "1 ms", "inputs": {"in": {"from": "t.out", "queue": 4}}})",
              R"("q": "p.queued", "n": "p.armings")");
  CHECK(outcome["q.0"] == Numbers{1, 3, 3});
  CHECK(in_ms(outcome["q.2"]) == Numbers{0, 2, 5});
  CHECK(outcome["n"] == Numbers{1, 1, 1});
}

TEST_CASE("slow work that throws is a fault of the instant that started it") {
  const Outcome outcome = run_for(20, R"("slow": {"type": "test.trouble", "latency": "5 ms",
      "params": {"deed": "throw", "at": "2 ms"}})",
                                  R"("n": "slow.steps")");
  check_says(outcome, 3,
             R"(fault: node "slow" (test.trouble) at t = 0.002 s: the gearbox is on fire)");
  CHECK(outcome["n"] == Numbers{1, 2});
}

TEST_CASE("a paced run drops late results, keeps their state, and skips jobs that find no room") {
  const Outcome outcome = run_graph(
      graph_of(
          R"("t": {"type": "test.time", "rate": 100}, "slow": {"type": "test.trouble", "rate": 100,
          "latency": "30 ms", "params": {"deed": "sleep", "nap": "200 ms"}})",
          R"("n": "slow.steps", "t": "t.out")"),
      {.seconds = 0.8, .realtime = true});
  CHECK(outcome["t"].size() == 80);
  const std::uint64_t late = outcome.counts.at("slow.late_results");
  const std::uint64_t skipped = outcome.counts.at("slow.skipped_jobs");
  REQUIRE_FALSE(outcome["n"].empty());
  CHECK(outcome["n"].front() > 1);  // The dropped first job still counted its step.
  // Each of the 80 jobs is accounted for, but for those whose time comes after the end.
  CHECK(outcome["n"].size() + late + skipped >= 77);
  CHECK(outcome["n"].size() + late + skipped <= 80);
}

TEST_CASE("the latency that check reports is the worst that a run shows") {
  for (const auto& [period, delay] : std::vector<std::pair<const char*, const char*>>{
           {"4 ms", "true"}, {"6 ms", "\"3 ms\""}, {"5 ms", "false"}, {"1 ms", "\"2.5 ms\""}}) {
    const std::string name = fmt::format("{}, {}", period, delay);
    INFO(name);
    const TempDir folder;
    const std::string path = folder.write(
        "graph.json",
        graph_of(fmt::format(R"("t": {{"type": "test.time", "period": "12 ms", "latency": "2 ms"}},
          "p": {{"type": "test.probe", "period": "{}", "inputs": {{"in": {{"from": "t.out", "delay": {}, "safe": 0}}}}}})",
                             period, delay),
                 R"("x": "p.out", "fresh": "p.fresh")"));
    const Outcome outcome = run_file(path, {0.3});
    std::int64_t worst = 0;
    for (std::size_t i = 0; i < outcome["x"].size(); ++i) {
      if (outcome["fresh"][i] != 0) {
        worst = std::max(
            worst, outcome.trace("x").published[i] - static_cast<std::int64_t>(outcome["x"][i]));
      }
    }
    const auto model = kinegraph::load_model(path, {{}, 0, {build_path("tests/plugins")}});
    const auto paths = kinegraph::sensor_to_actuator(*model, 10);
    REQUIRE(paths.size() == 1);
    CHECK(paths[0].latency == worst);
  }
}

TEST_CASE("jobs that are under way at the end are finished") {
  const Outcome outcome = run_for(5, R"("slow": {"type": "test.trouble", "latency": "1 s",
      "params": {"deed": "throw", "at": "4 ms"}})");
  check_says(outcome, 3, "at t = 0.004 s: the gearbox is on fire");
}
