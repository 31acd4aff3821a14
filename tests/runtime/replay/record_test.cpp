#include "runtime/record/format.hpp"
#include "runtime/record/pattern.hpp"
#include "tests/runtime/replay/fixtures.hpp"

namespace {

Words recorded_names(const Studio& studio) {
  const kinegraph::Recording recording(studio.path("r.mcap"));
  Words names;
  for (const kinegraph::RecordedSignal& signal : recording.manifest().signals) {
    names.push_back(signal.name);
  }
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace

TEST_CASE("recording changes no result, and equal runs give equal files") {
  const Studio studio(graph_of(R"("n": {"type": "source.noise", "params": {"std": 1}},
      "slow": {"type": "test.mixer", "latency": "3 ms", "inputs": {"in": ["n.out"]}})",
                               R"("y": "slow.out")", R"("duration": "2.5 s")"));
  const Json plain = Studio::parsed(studio.run({"run", "g.json", "--json"}), 0);
  CHECK(studio.record()["hash"] == plain["hash"]);
  const std::string first = studio.read("r.mcap");
  studio.record({"--threads", "2", "--record-buffer", "0.01"});
  CHECK(studio.read("r.mcap") == first);
}

TEST_CASE("the tick allocates nothing while it records") {
  const Studio studio(read_file(source_path("graphs/examples/sensor_dropout.json")));
  CHECK(studio.record(
            {"--count-allocations", "--snapshot-every", "10ms"})["allocations"]["total"] == 0);
}

TEST_CASE("an existing recording is overwritten only on request") {
  const RigStudio studio;
  studio.record();
  const std::string before = studio.read("r.mcap");
  for (const char* flag : {"--record", "--csv"}) {
    const Finished again = studio.run({"run", "g.json", "--for", "1s", flag, "r.mcap"});
    CHECK(again.status == 2);
    CHECK(contains(again.err, "is not overwritten"));
  }
  CHECK(studio.try_replay({"--csv", "r.mcap"}).status == 2);
  CHECK(studio.run({"export", "r.mcap", "--csv", "r.mcap"}).status == 2);
  CHECK(studio.run({"run", "g.json", "--record", "stick.csv", "--overwrite"}).status == 2);
  // A run that cannot start leaves it too.
  CHECK(studio
            .run({"run", "g.json", "--record", "r.mcap", "--overwrite", "--set",
                  "motor.port=/none/x"})
            .status == 2);
  CHECK(studio.read("r.mcap") == before);
  studio.record({"--for", "1s"});
  CHECK(studio.replay()["time"] == 1);
}

TEST_CASE("the recording describes the run, with every parameter in SI") {
  const RigStudio studio;
  studio.record({"--seed", "18446744073709551615", "--set", "k=0.5"});
  const kinegraph::Recording recording(studio.path("r.mcap"));
  const kinegraph::Manifest& run = recording.manifest();
  CHECK(run.seed == UINT64_MAX);
  CHECK(run.overrides == Words{"k=0.5"});
  CHECK(run.files.by_name.at("g.json")->bytes == rig());
  CHECK(run.files.by_name.size() == 1);
  CHECK(run.params.at(1) == R"({"gain":[0.5]})");
  CHECK(run.params.at(2) == R"({"breaks_at":-1,"port":"port.txt"})");
  REQUIRE(run.plugins.size() == 3);
  CHECK(run.plugins[1].name == "math.so");
  CHECK(contains(studio.run({"--version"}).out, run.plugins[1].version + ","));
  CHECK(run.plugins[1].checksum.size() == 8);
}

TEST_CASE("small signals are recorded by default, and what a replay needs always") {
  const Studio studio(graph_of(R"("a": {"type": "test.whimsy"},
      "b": {"type": "math.gain", "params": {"gain": 2}, "inputs": {"in": "a.out"}},
      "c": {"type": "math.abs", "inputs": {"in": "b.out"}},
      "sheet": {"type": "test.sheet", "inputs": {"in": "a.out"}},
      "log": {"type": "test.logger", "params": {"file": "log"}, "inputs": {"in": ["a.out", "c.out"]}})",
                               R"("y": "c.out")", R"("duration": "20 ms")"));
  const Words always{"a.out", "c.out", "log.in.0", "log.in.1"};
  const auto check_adds = [&](const Words& flags, Words added) {
    studio.record(flags);
    added.insert(added.end(), always.begin(), always.end());
    std::sort(added.begin(), added.end());
    CHECK(recorded_names(studio) == added);
    CHECK(studio.replay()["identical"] == true);
  };
  check_adds({}, {"b.out"});
  check_adds({"--record-signals", "none"}, {});
  check_adds({"--record-signals", "sheet"}, {"sheet.out"});
  check_adds({"--record-signals", "small, sh*.out"}, {"b.out", "sheet.out"});
  const Finished typo =
      studio.run({"run", "g.json", "--record", "x.mcap", "--record-signals", "shet.out"});
  CHECK(typo.status == 2);
  CHECK(contains(typo.err, R"(did you mean "sheet.out"?)"));
  CHECK(!studio.has("x.mcap"));
}

TEST_CASE("a pattern matches whole names, or all before a dot") {
  using kinegraph::matches;
  CHECK(matches("pid", "pid.out"));
  CHECK(matches("*.out", "crane.pid.out"));
  CHECK(matches("c*e.p*", "crane.pid.out"));
  CHECK(matches("*", "x"));
  CHECK(!matches("pi", "pid.out"));
  CHECK(!matches("out", "pid.out"));
  CHECK(!matches("pid.out.0", "pid.out"));
  CHECK(!matches("", "pid"));
}

TEST_CASE("no chunk covers more than half a second") {
  const RigStudio studio;
  studio.record();
  kinegraph::mcap::Reader reader(studio.path("r.mcap"));
  int chunks = 0;
  for (auto item = reader.next(); item != kinegraph::mcap::Item::end; item = reader.next()) {
    if (item == kinegraph::mcap::Item::chunk) {
      ++chunks;
      CHECK(reader.chunk().end_time - reader.chunk().start_time < 500 * ms);
      CHECK(reader.chunk().compression == "zstd");
    }
  }
  CHECK(chunks >= 6);
  CHECK(reader.has_summary());
}

TEST_CASE("a sample measured before the start keeps that time, and other tools see 0") {
  const Studio studio(graph_of(R"("t": {"type": "test.time", "params": {"age": "1.5 ms"}})"));
  studio.record({"--for", "3ms"});
  CHECK(studio.replay()["identical"] == true);
  CHECK(studio.replay({"--set", "t.age=1ms"}, 1)["first_difference"]["recorded"] == -0.0015);
  kinegraph::mcap::Reader reader(studio.path("r.mcap"));
  while (reader.next() != kinegraph::mcap::Item::chunk) {
    REQUIRE(reader.status().message.empty());
  }
  REQUIRE(reader.open_chunk());
  for (const kinegraph::mcap::Message message : reader.messages()) {
    CHECK(message.publish_time <= message.log_time);
  }
}
