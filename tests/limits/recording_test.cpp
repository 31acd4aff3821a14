// docs/recording-format.md.
#include "tests/limits/edge.hpp"

namespace edge::recordings {

/// What is recorded at the edge must replay, too.
void check_recorded(const Limit& limit, const Trial& trial) {
  const Trial recording = [&](const Desk& desk, std::size_t size) {
    Words words = trial(desk, size);
    words.insert(words.end(), {"--record", "a.mcap"});
    return words;
  };
  check_past(limit, recording);
  check_at(limit, [&](const Desk& desk, std::size_t size) {
    const kgtest::Finished done = run_capped(desk, recording(desk, size), limit.caps);
    INFO(done.err);
    CHECK(done.status == 0);
    CHECK(!contains(done.err, limit.refusal));
    return Words{"replay", "a.mcap"};
  });
}

LONG_TEST_CASE("the limits of a recording") {
  check_recorded({65'000, "65000 signals", {1024, 30}, 0}, [](const Desk& desk, std::size_t count) {
    return run_of(desk, repeated(count, R"("n{0}": {{"type": "source.ramp"}})"));
  });
  // A grey image of 8192 x 8192 takes 64 MiB.
  check_recorded({2, "128 MiB", {3072, 60}}, [](const Desk& desk, std::size_t count) {
    Words words = run_of(
        desk,
        node_of("image.test_pattern", R"("width": 8192, "height": 8192)") + ',' +
            repeated(count, R"("grey{0}": {{"type": "image.grey", "inputs": {{"in": "a.out"}}}})"));
    words.insert(words.end(), {"--record-signals", "grey*"});
    return words;
  });
}

LONG_TEST_CASE("a graph with more state than a snapshot holds is recorded without any") {
  for (const int mebibytes : {100, 140}) {
    const Desk desk;
    const std::string graph = desk.write(
        "graph.json", graph_of(node_of("image.test_pattern", R"("width": 512, "height": 683)") +
                               fmt::format(R"(, "b": {{"type": "image.grey", "inputs": {{"in":
                                {{"from": "a.out", "delay": "{} ms"}}}}}})",
                                           10 * mebibytes)));
    const Caps caps{2048, 30};
    const kgtest::Finished done = run_capped(
        desk,
        {"run", graph, "--for", "1.6s", "--snapshot-every", "1.5s", "--record", "a.mcap", "--json"},
        caps);
    INFO(done.err, done.out);
    CHECK(done.status == 0);
    CHECK(contains(done.err, "too large for snapshots") == (mebibytes > 128));
    CHECK(contains(done.out, R"("snapshots":0)") == (mebibytes > 128));
    CHECK(run_capped(desk, {"replay", "a.mcap"}, caps).status == 0);
  }
}

}  // namespace edge::recordings
