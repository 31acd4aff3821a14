#include <map>

#include "runtime/tune/tuner.hpp"
#include "tests/runtime/replay/fixtures.hpp"

namespace {

/// Acts after the instants that it has a deed for. Unlike a real one, it does so on the tick.
class Script : public kinegraph::Watcher {
 public:
  std::map<std::int64_t, std::function<void()>> deeds;

  void begin(const kinegraph::Plan& /*plan*/, kinegraph::Instance& /*instance*/) override {}
  void after_instant(std::int64_t now, std::uint64_t /*overruns*/) override {
    if (const auto deed = deeds.find(now); deed != deeds.end()) {
      deed->second();
    }
  }
};

class FirstColumn : public kinegraph::RowSink {
 public:
  explicit FirstColumn(const kinegraph::Model& model) : column_(columns_of(model).front()) {}
  void add(const kinegraph::Row& row) override { values.push_back(row.number(column_)); }
  Numbers values;

 private:
  kinegraph::Column column_;
};

std::string tunable_graph(const char* latency) {
  return graph_of(fmt::format(R"("one": {{"type": "source.constant", "params": {{"value": "1 m"}}}},
      "amp": {{"type": "math.gain", "params": {{"gain": "= 2 * $k"}}, {} "inputs": {{"in": "one.out"}}}},
      "lag": {{"type": "filter.low_pass", "params": {{"tau": "1 s"}},
        "inputs": {{"in": {{"from": "amp.out", "limits": [0, "$top"]}}}}}},
      "extra": {{"type": "test.whimsy", "when": "$more"}})",
                              latency),
                  R"("y": "amp.out")",
                  R"("duration": "12 ms", "params": {"k": 1, "top": 99, "more": true})");
}

}  // namespace

TEST_CASE("a tuned parameter changes between two instants, and replays from anywhere") {
  for (const bool slow : {false, true}) {
    const TempDir folder;
    Take take(folder, tunable_graph(slow ? R"("latency": "2 ms",)" : ""));
    std::filesystem::remove(folder.path("g.json"));
    kinegraph::Tuner tuner(*take.model);
    Script script;
    script.deeds[2 * ms] = [&] { CHECK(tuner.set("k=3") == ""); };
    script.deeds[5 * ms] = [&] { CHECK(tuner.set("k=1") + tuner.set("extra.silence=1") == ""); };
    script.deeds[7 * ms] = [&] { CHECK(tuner.set("amp.gain=-5") == ""); };
    FirstColumn column(*take.model);
    take.options.tuner = &tuner;
    take.options.watchers = {&script};
    take.options.sinks = {&column};
    take.options.record->snapshot_every = ms;
    const kinegraph::RunReport run = take.run();
    column.values.resize(10);
    CHECK(column.values == Numbers{2, 2, 2, 6, 6, 6, 2, 2, -5, -5});
    for (std::int64_t from = 0; from < 12 * ms; from += ms) {
      check_identical(take.replay({.from = from}), run.hash);
    }
    // The user's value holds where the run's was tuned.
    CHECK(take.replay({.sets = {"k=1"}}).first_difference.value().time == (slow ? 5 : 3) * ms);
  }
}

TEST_CASE("old changes are freed, but not while a job or the recorder needs them") {
  const TempDir folder;
  Take take(folder, tunable_graph(R"("latency": "3 ms",)"));
  kinegraph::Tuner tuner(*take.model);
  for (int k = 0; k < 5; ++k) {
    REQUIRE(tuner.set(fmt::format("k={}", k)) == "");
  }
  CHECK(tuner.kept() == 1);
  Script script;
  for (int k = 0; k < 11; ++k) {
    script.deeds[k * ms] = [&, k] { CHECK(tuner.set(fmt::format("k={}", k + 5)) == ""); };
  }
  FirstColumn column(*take.model);
  take.options.tuner = &tuner;
  take.options.watchers = {&script};
  take.options.sinks = {&column};
  take.options.record->snapshot_every = ms;
  const kinegraph::RunReport run = take.run();
  CHECK(column.values == Numbers{8, 10, 12, 14, 16, 18, 20, 22, 24});
  check_identical(take.replay(), run.hash);
  REQUIRE(tuner.set("k=1") == "");
  CHECK(tuner.kept() == 2);  // That one, and the last that the tick took.
}

TEST_CASE("a change that is more than a tunable value is refused, and leaves the rest in force") {
  const TempDir folder;
  const Take take(folder, tunable_graph(""));
  kinegraph::Tuner tuner(*take.model);
  REQUIRE(tuner.set("lag.tau=2 s") == "");
  const kinegraph::Retuning* const before = tuner.newest();
  for (const auto& refusal : {std::pair{"lag.tau=-1", "at least 0"},
                              {"lag.tau=3 m", "lag"},
                              {"lag.initial=1", "is not tunable"},
                              {"amp.gain=[1, 2]", "must keep its shape"},
                              {"amp.gain=2 N", "its outputs have changed"},
                              {"top=5", "its wires have changed"},
                              {"more=false", "nodes"},
                              {"nobody.gain=1", "has no node"}}) {
    const std::string why = tuner.set(refusal.first);
    INFO(std::string(refusal.first), ": ", why);
    CHECK(contains(why, refusal.second));
  }
  CHECK(tuner.newest() == before);
  CHECK(tuner.in_force() == Words{"lag.tau=2 s"});
}

TEST_CASE("an operator's trip and arming are recorded") {
  const TempDir folder;
  Take take(folder, graph_of(R"("s": {"type": "safety.status"})", R"("y": "s.tripped")",
                             R"("duration": "7 ms")"));
  kinegraph::Requests requests;
  Script script;
  script.deeds[1 * ms] = [&] { requests.trip(); };
  script.deeds[3 * ms] = [&] { requests.arm(); };
  FirstColumn column(*take.model);
  take.options.requests = &requests;
  take.options.watchers = {&script};
  take.options.sinks = {&column};
  const kinegraph::RunReport run = take.run();
  CHECK(column.values == Numbers{0, 0, 0, 1, 1, 0, 0});
  check_identical(take.replay(), run.hash);
}
