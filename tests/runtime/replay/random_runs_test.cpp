// Random graphs, run in real time with real overruns, must replay from the start and any snapshot.
#include <map>
#include <random>

#include "runtime/record/format.hpp"
#include "tests/runtime/replay/fixtures.hpp"

namespace {

class UnrulyGraph {
 public:
  explicit UnrulyGraph(unsigned seed) : bits_(seed) {}

  std::string text() {
    std::string nodes = R"("n0": {"type": "test.whimsy", "params": {"whims": 0.02}})";
    std::string outputs = R"("o0": "n0.out")";
    for (int i = 1; i < count; ++i) {
      nodes += fmt::format(R"(, "n{}": {})", i, node(i));
      outputs += fmt::format(R"(, "o{0}": "n{0}.out")", i);
    }
    return graph_of(
        nodes, outputs,
        fmt::format(R"("duration": "0.2 s", "overrun": "{}")", any({"skip", "catch_up"})));
  }

 private:
  static constexpr int count = 9;

  const char* any(std::initializer_list<const char*> choices) {
    return choices.begin()[bits_() % choices.size()];
  }

  std::string wire(int reader, bool triggers, const char* guard) {
    const int source = static_cast<int>(bits_() % (triggers ? reader : count));
    const char* delay = triggers || source < reader
                            ? any({"", "", R"(, "delay": "2.5 ms")"})
                            : any({R"(, "delay": true)", R"(, "delay": "7 ms")"});
    return fmt::format(R"({{"from": "n{}.out"{}{}{}}})", source, delay, guard,
                       any({"", "", R"(, "queue": 4)"}));
  }

  const char* any_guard() {
    return any({"", "", R"(, "max_age": "12 ms", "fallback": 3)",
                R"(, "max_age": "40 ms", "safe": "hold", "limits": [-1, 1])",
                R"(, "safe": 2, "idle": 1)"});
  }

  std::string node(int number) {
    const bool triggered = bits_() % 4 == 0;
    const std::string timing = triggered
                                   ? R"("trigger": "in")"
                                   : any({R"("rate": 1000)", R"("rate": 333)", R"("rate": 1300)"});
    if (number == 3) {
      const char* guard = R"(, "max_age": "4 ms", "safe": 5, "idle": 0, "limits": [-2, 2])";
      return fmt::format(R"({{"type": "test.whimsical_motor", {}, "inputs": {{"in": {}}}}})",
                         timing, wire(1, true, guard));
    }
    const bool slow = bits_() % 3 == 0;
    const char* latency = slow ? any({R"(, "latency": "2 ms")", R"(, "latency": "4.5 ms")"}) : "";
    const std::string first = wire(number, triggered, any_guard());
    if (number == 6) {
      return fmt::format(
          R"({{"type": "{}", {}{}, "params": {{"whims": 0.01}}, "inputs": {{"in": {}}}}})",
          any({"test.whimsical_map", "test.whimsical_vision"}), timing, latency, first);
    }
    const std::string second = wire(number, triggered, any_guard());
    const char* nap = slow ? "9 ms" : any({"0 ms", "0 ms", "6 ms"});
    return fmt::format(
        R"({{"type": "test.mixer", {}{}, "params": {{"nap": "{}", "trips_every": {}}},
        "inputs": {{"in": [{}, {}]}}}})",
        timing, latency, nap, any({"0", "37"}), first, second);
  }

  std::mt19937 bits_;
};

/// Counts the events by kind, and returns the times of the snapshots.
Times survey(const std::string& path, std::map<std::string, int, std::less<>>& kinds) {
  Times snapshots;
  kinegraph::Recording recording(path);
  while (const kinegraph::Span* span = recording.next()) {
    for (const kinegraph::Frame& frame : span->frames) {
      for (const kinegraph::Event& event : frame.events) {
        ++kinds[std::string(event.kind)];
      }
      if (frame.find(kinegraph::format::snapshot) != nullptr) {
        snapshots.push_back(frame.time);
      }
    }
  }
  return snapshots;
}

}  // namespace

TEST_CASE(
    "a run full of overruns, late results and trips replays from its start and its snapshots") {
  const char* const more = std::getenv("KINEGRAPH_TEST_SEEDS");
  const unsigned seeds = more != nullptr ? std::stoul(more) : 16;
  std::map<std::string, int, std::less<>> kinds;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const std::string graph = UnrulyGraph(seed).text();
    INFO("seed ", seed, ": ", graph);
    const TempDir folder;
    Take take(folder, graph);
    take.options.arm = true;
    take.options.threads = 1 + static_cast<int>(seed % 2);
    take.options.record->snapshot_every = 45 * ms;
    const kinegraph::RunReport run = take.run();
    REQUIRE(run.fault.empty());

    // Without their naps the nodes compute the same, and the replay is quick.
    Words awake;
    for (const kinegraph::Node& node : take.model->nodes) {
      if (node.type->name == "test.mixer") {
        awake.push_back(std::string(node.flat->path) + ".nap=0");
      }
    }
    const kinegraph::ReplayReport whole = take.replay(
        {.sets = seed % 8 == 0 ? Words() : awake, .threads = 2 - take.options.threads % 2});
    check_identical(whole, run.hash);
    CHECK(whole.trips == run.trips);
    for (const std::int64_t time : survey(take.path, kinds)) {
      INFO("from ", time);
      const kinegraph::ReplayReport part = take.replay({.sets = awake, .from = time});
      check_identical(part, run.hash);
      CHECK(part.from == time);
    }
  }
  for (const char* kind : {"trip", "arm", "disarm", "lag", "backlog", "skipped_job",
                           "skipped_instants", "interim", "snapshot"}) {
    INFO(kind);
    CHECK(kinds[kind] > 0);
  }
}
