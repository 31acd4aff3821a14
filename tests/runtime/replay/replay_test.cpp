#include <cstdlib>

#include "tests/runtime/replay/fixtures.hpp"

namespace {

std::string edition(const char* name) { return build_path(std::string("tests/editions/") + name); }

/// Its graph names the plugin, as a user's does.
struct EditionStudio : Studio {
  explicit EditionStudio(const char* type = "user.tally")
      : Studio(graph_of(fmt::format(R"("t": {{"type": "{}"}})", type), R"("y": "t.out")",
                        fmt::format(R"("duration": "3 s", "plugins": ["{}"])", edition("first")))) {
    record();
  }
};

}  // namespace

TEST_CASE("a replay needs no other file, and touches no device") {
  const Studio studio(graph_of(R"("part": {"graph": "lib/part.json"},
      "log": {"type": "test.logger", "params": {"file": "log"}, "inputs": {"in": ["part.y"]}})",
                               R"("y": "part.y", "size": "part.size")", R"("duration": "50 ms")"));
  studio.write("lib/part.json",
               graph_of(R"("s": {"type": "test.whimsy", "params": {"trace": "../trace"}},
      "table": {"type": "test.settings", "params": {"file": "../lib/100%\u00e9.bin"}})",
                        R"("y": "s.out", "size": "table.out.3")"));
  studio.write("lib/100%\xc3\xa9.bin", std::string("\0\xff\n", 3));
  const Json run = studio.record({"--csv", "run.csv"});
  for (const char* file : {"g.json", "lib", "trace", "log"}) {
    REQUIRE(studio.has(file));
    studio.remove(file);
  }
  const Json replay = studio.replay({"--csv", "replay.csv"});
  CHECK(replay["identical"] == true);
  CHECK(replay["complete"] == true);
  CHECK(!replay.contains("first_difference"));
  CHECK(replay["hash"] == run["hash"]);
  CHECK(studio.read("replay.csv") == studio.read("run.csv"));
  CHECK(!studio.has("trace"));
  CHECK(!studio.has("log"));
}

TEST_CASE("a graph whose name is not UTF-8 replays") {
  const Studio studio("");
  studio.write("\xe9t\xe9%41/g.json", graph_of(R"("t": {"type": "test.time"})"));
  REQUIRE(studio.run({"run", "\xe9t\xe9%41/g.json", "--for", "5ms", "--record", "r.mcap"}).status ==
          0);
  CHECK(studio.replay()["samples"] == 5);
}

TEST_CASE("every shipped graph that ends replays, with FMA switched off too") {
  const Studio studio("");
  for (const char* graph :
       {"crane/sim.json", "crane/scenarios/stick.json", "examples/imu_attitude.json",
        "examples/filters.json", "examples/sensor_dropout.json"}) {
    INFO(graph);
    const Finished run =
        studio.run({"run", source_path(std::string("graphs/") + graph), "--for", "3s", "--seed",
                    "5", "--record", "r.mcap", "--overwrite", "--json"});
    for (const char* from : {"0", "2s"}) {
      const Json replay = Studio::parsed(
          studio.run({"replay", "r.mcap", "--json", "--threads", "2", "--from", from},
                     [] { setenv("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4", 1); }),
          0);
      CHECK(replay["hash"] == Json::parse(run.out)["hash"]);
      CHECK(replay["from"] == std::stod(from));
    }
  }
}

TEST_CASE("a fault from the field happens again at the desk, and a fix is seen to avoid it") {
  const Studio studio(graph_of(R"("s": {"type": "test.whimsy"},
      "m": {"type": "test.mixer", "params": {"breaks_above": 0.99}, "inputs": {"in": ["s.out"]}})"));
  const Json run = studio.record({"--for", "100s"}, 3);
  const Json replay = studio.replay();
  CHECK(replay["identical"] == true);
  CHECK(replay["complete"] == true);
  CHECK(replay["fault"] == run["fault"]);
  const Json fixed = studio.replay({"--set", "m.breaks_above=2"}, 1);
  CHECK(fixed["first_difference"]["signal"] == "fault");
  CHECK(fixed["first_difference"]["time"] == run["time"]);
  CHECK(fixed["fault"].is_null());
  CHECK(studio.replay({"--set", "m.breaks_above=-1"}, 1)["first_difference"]["replayed"] == 1);
}

TEST_CASE("a device's fault is replayed from the recording") {
  const RigStudio studio;
  const Json run = studio.record({"--set", "motor.breaks_at=1.5"}, 3);
  const Json replay = studio.replay();
  CHECK(replay["identical"] == true);
  CHECK(replay["fault"] == run["fault"]);
}

TEST_CASE("--from starts at the snapshot before that time, and the table at that time") {
  const RigStudio studio;
  studio.record();
  CHECK(studio.replay({"--from", "1.7s", "--csv", "tail.csv"})["from"] == 1);
  CHECK(studio.read("tail.csv").starts_with("time,force\n1.7,15\n"));
  CHECK(studio.replay({"--from", "0.9"})["from"] == 0);
  CHECK(studio.replay({"--from", "3s"})["from"] == 3);
  studio.check_refuses({"--from", "4s"}, "ends at 3 s");
  studio.record({"--snapshot-every", "0"});
  CHECK(contains(studio.try_replay({"--from", "2s"}).err,
                 "no snapshots, so the replay starts from 0"));
}

TEST_CASE("a missing plugin is named, though the recording says where it lay") {
  const EditionStudio studio;
  studio.check_refuses({}, R"(needs the plugin "first_edition.so" (version )");
  const Finished same = studio.try_replay({"--plugin", edition("first")});
  CHECK(same.status == 0);
  CHECK(same.err.empty());
}

TEST_CASE("the plugin of a source is not needed") {
  CHECK(EditionStudio("user.dial").replay()["samples"] == 3000);
}

TEST_CASE("after a change to a node's state, --from starts from 0") {
  const EditionStudio studio;
  CHECK(studio.replay({"--plugin", edition("first"), "--from", "2s"})["from"] == 2);
  for (const auto& change : {std::pair{"new_state", "changed from version 1 to 2"},
                             std::pair{"larger_state", "changed size"}}) {
    const Finished replay =
        studio.try_replay({"--plugin", edition(change.first), "--from", "2s", "--json"});
    CHECK(Studio::parsed(replay, 0)["from"] == 0);
    CHECK(contains(replay.err, change.second));
    CHECK(contains(replay.err, R"(is not the one that was recorded ("first_edition.so")"));
  }
}

TEST_CASE("a refactoring that moves the last bit differs, unless a tolerance allows it") {
  const EditionStudio studio;
  const Json exact = studio.replay({"--plugin", edition("rounder")}, 1);
  CHECK(exact["first_difference"] == Json{{"time", 0.002},
                                          {"signal", "t.out"},
                                          {"recorded", 3 * 0.1},
                                          {"replayed", 0.3},
                                          {"kind", "value"}});
  const Json loose = studio.replay({"--plugin", edition("rounder"), "--tolerance", "1e-15"});
  CHECK(loose["identical"] == false);
  CHECK(loose["within_tolerance"] == true);
  studio.replay({"--plugin", edition("rounder"), "--tolerance", "1e-17"}, 1);
  studio.check_refuses({"--tolerance", "-1"}, "from 0 up");
}

TEST_CASE("an output that is too large to record is still held to its hash") {
  const Studio studio(graph_of(R"("t": {"type": "test.time"},
      "s": {"type": "test.sheet", "params": {"cheats": true}, "inputs": {"in": "t.out"}})",
                               R"("y": "s.out")", R"("duration": "5 ms")"));
  studio.record();
  CHECK(studio.replay({}, 1)["first_difference"]["signal"] == "hash");
  studio.record({"--record-signals", "y"});
  CHECK(studio.replay({}, 1)["first_difference"]["signal"] == "s.out.199");
}

TEST_CASE("NaN equals NaN, and a run with no instant replays") {
  const Studio studio(graph_of(R"("t": {"type": "test.time", "params": {"nan_at": "1 ms"}})"));
  studio.record({"--for", "3ms"});
  CHECK(studio.replay()["identical"] == true);
  CHECK(studio.replay({"--set", "t.nan_at=1"}, 1)["first_difference"]["recorded"] == "nan");
  studio.record({"--for", "0"});
  CHECK(studio.replay()["complete"] == true);
}
