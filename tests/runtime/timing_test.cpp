#include "runtime/execute/clock.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("a node steps at floor(k 1e9 / rate), for ever") {
  struct Case {
    double hertz;
    std::int64_t numerator;
    std::int64_t denominator;
  };
  for (const auto& [hertz, numerator, denominator] :
       std::vector<Case>{{29.97, 2997, 100},
                         {1300, 1300, 1},
                         {1 / 0.03, 100, 3},
                         {30000 / 1001.0, 30000, 1001},
                         {0.1, 1, 10},
                         {1 / 0.0035, 2000, 7},
                         {1e9, 1'000'000'000, 1}}) {
    const double rate = hertz;
    INFO(rate);
    kinegraph::Clock clock(kinegraph::Rate::from_hertz(hertz), {});
    __extension__ using Wide = __int128;
    for (const std::int64_t first : {0, 40'000'000}) {
      const auto instant = [&, n = numerator, d = denominator](std::int64_t k) {
        return static_cast<std::int64_t>(Wide{k} * 1'000'000'000 * d / n);
      };
      clock.skip_to(instant(first));
      int wrong = 0;
      for (std::int64_t k = first; k < first + 20'000; ++k) {
        wrong += clock.next != instant(k) ? 1 : 0;
        kg_tick tick{};
        tick.now = clock.next;
        clock.begin(tick);
      }
      CHECK(wrong == 0);
    }
  }
}

TEST_CASE("a run covers 0 <= t < T, and dt is the time since the last step") {
  const Outcome outcome = run_for(1000, R"("t": {"type": "test.time"},
      "p": {"type": "test.probe", "rate": 3, "inputs": {"in": "t.out"}})",
                                  R"("dt": "p.dt", "t": "t.out")");
  CHECK(outcome["t"].size() == 1000);
  CHECK(outcome.trace("dt").published == Times{0, 333'333'333, 666'666'666});
  CHECK(outcome["dt"] == Numbers{1 / 3.0, 0.333333333, 0.333333333});
}

TEST_CASE("a node waits for its required inputs, but not for optional ones") {
  const Outcome outcome = run_for(5, R"("t": {"type": "test.time", "params": {"from": "2 ms"}},
      "u": {"type": "test.time", "params": {"from": "4 ms"}},
      "p": {"type": "test.probe", "inputs": {"in": "t.out", "other": "u.out"}})",
                                  R"("has": "p.has_other", "dt": "p.dt")");
  CHECK(outcome.trace("has").published == Times{2 * ms, 3 * ms, 4 * ms});
  CHECK(outcome["has"] == Numbers{0, 0, 1});
  CHECK(outcome["dt"].at(0) == 0.001);
}

TEST_CASE("a sample is as old as the oldest undelayed input") {
  const auto measured = [](const char* other) {
    return run_for(3,
                   fmt::format(R"("t": {{"type": "test.time", "params": {{"age": "1 ms"}}}},
        "u": {{"type": "test.time", "params": {{"age": "5 ms"}}}},
        "p": {{"type": "test.probe", "inputs": {{"in": "t.out", "other": {}}}}})",
                               other),
                   R"("x": "p.out")")
        .trace("x")
        .measured;
  };
  CHECK(measured(R"("u.out")") == Times{-5 * ms, -4 * ms, -3 * ms});
  CHECK(measured(R"({"from": "u.out", "delay": true})") == Times{-ms, 0, ms});
}

TEST_CASE("a delayed wire reads the previous instant, and its initial value is not fresh") {
  const Outcome outcome = run_for(5, R"("t": {"type": "test.time", "rate": 500},
      "p": {"type": "test.probe", "inputs": {"in": {"from": "t.out", "delay": true, "initial": -1e6}}})",
                                  R"("x": "p.out", "fresh": "p.fresh")");
  CHECK(in_ms(outcome["x"]) == Numbers{-1, 0, 0, 2, 2});
  CHECK(outcome["fresh"] == Numbers{0, 1, 0, 1, 0});
}

TEST_CASE("a timed delay triggers at instants of its own, where dt starts at 0") {
  const Outcome outcome = run_for(5, R"("t": {"type": "test.time"},
      "p": {"type": "test.probe", "trigger": "in", "inputs": {"in": {"from": "t.out", "delay": "2.5 ms"}}})",
                                  R"("x": "p.out", "dt": "p.dt")");
  CHECK(outcome.trace("x").published == Times{2'500'000, 3'500'000, 4'500'000});
  CHECK(in_ms(outcome["x"]) == Numbers{0, 1, 2});
  CHECK(outcome["dt"] == Numbers{0, 0.001, 0.001});
}

TEST_CASE("a queue gives every sample in order, and loses and counts the oldest when full") {
  const auto run = [](int size) {
    return run_for(7,
                   fmt::format(R"("t": {{"type": "test.time"}}, "p": {{"type": "test.probe",
        "period": "3 ms", "inputs": {{"in": {{"from": "t.out", "queue": {}}}}}}})",
                               size),
                   R"("q": "p.queued")");
  };
  const Outcome roomy = run(3);
  CHECK(roomy["q.0"] == Numbers{1, 3, 3});
  CHECK(in_ms(roomy["q.1"]) == Numbers{0, 1, 4});
  CHECK(in_ms(roomy["q.3"]) == Numbers{0, 3, 6});
  CHECK(roomy.counts.empty());
  const Outcome tight = run(2);
  CHECK(in_ms(tight["q.1"]) == Numbers{0, 2, 5});
  CHECK(tight.counts.at("p.in.overflowed") == 2);
}

TEST_CASE("a trigger must be a wired input that can trigger") {
  const auto refused = [](const char* rest, const char* text) {
    check_refused(
        fmt::format(R"("t": {{"type": "test.time"}}, "p": {{"type": "test.probe", {}}})", rest),
        text);
  };
  refused(R"("trigger": "in", "inputs": {"in": {"from": "t.out", "delay": true}})",
          "cannot trigger");
  refused(R"("trigger": "other", "inputs": {"in": "t.out"})", "would never step");
  refused(R"("trigger": "inn", "inputs": {"in": "t.out"})", R"(did you mean "in"?)");
  refused(R"("trigger": "in", "rate": 5, "inputs": {"in": "t.out"})", "both a rate and a trigger");
}

TEST_CASE("noise follows the seed and the node's path, and nothing else") {
  const char* const noise = R"("b": {"type": "source.noise", "params": {"std": 1}})";
  const auto run = [](const std::string& nodes, std::uint64_t seed) {
    return run_graph(graph_of(nodes, R"("x": "b.out")"), {.seconds = 0.01, .seed = seed});
  };
  const Outcome alone = run(noise, 1);
  const std::string crowded =
      std::string(noise) + R"(, "a": {"type": "source.noise", "params": {"std": 1}})";
  CHECK(run(crowded, 1).hash == alone.hash);
  CHECK(run(noise, 2).hash != alone.hash);
  CHECK(run_graph(graph_of(crowded, R"("x": "a.out")"), {.seconds = 0.01, .seed = 1})["x"] !=
        alone["x"]);
}

TEST_CASE("a run ends at the first of its duration and its until, unless --for says otherwise") {
  const std::string graph =
      graph_of(R"("s": {"type": "source.step", "params": {"at": "$at"}})", R"("done": "s.out")",
               R"("params": {"at": "3 ms"}, "until": "done", "duration": "6 ms")");
  CHECK(run_graph(graph)["done"] == Numbers{0, 0, 0, 1});
  CHECK(run_graph(graph, {.sets = {"at=1"}})["done"].size() == 6);
  CHECK(run_graph(graph, {.seconds = 0.008})["done"].size() == 8);
}
