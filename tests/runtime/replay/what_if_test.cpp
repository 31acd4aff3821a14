#include "tests/runtime/replay/fixtures.hpp"

TEST_CASE("a changed gain shows first where its input is first not zero") {
  const RigStudio studio;
  studio.record();
  studio.remove("stick.csv");
  studio.write("other.json", rig("4"));
  for (const Words& change :
       {Words{"--set", "k=4"}, Words{"--set", "amp.gain=4"}, Words{"--graph", "other.json"}}) {
    const Json replay = studio.replay(change, 1);
    CHECK(replay["identical"] == false);
    CHECK(replay["first_difference"] == Json{{"time", 0.25},
                                             {"signal", "amp.out"},
                                             {"recorded", 6},
                                             {"replayed", 8},
                                             {"kind", "value"}});
    // 20 against 15 at a stick of 5. The guard holds the motor's to 7.
    REQUIRE(replay["strays"].size() == 2);
    CHECK(replay["strays"][0]["largest"] == 5);
    CHECK(replay["strays"][0]["largest_at"] == 1.5);
    CHECK(replay["strays"][1]["signal"] == "motor.in");
    CHECK(replay["strays"][1]["largest"] == 1);
    CHECK(replay["from_recording"][0]["node"] == "motor");
    CHECK(replay["from_recording"][0]["inputs_differ_from"] == 0.25);
    CHECK(replay["from_recording"][1]["node"] == "stick");
    CHECK(replay["from_recording"][1]["inputs_differ_from"].is_null());
  }
  CHECK(contains(studio.try_replay({"--set", "k=4"}).out, "its inputs differ from t = 0.25 s"));
  CHECK(studio.replay({"--set", "k=3"})["identical"] == true);
}

TEST_CASE("an actuator's inputs differ only once its guard lets the change through") {
  const RigStudio studio;
  studio.record({"--set", "k=4"});
  const Json replay = studio.replay({"--set", "k=5"}, 1);
  CHECK(replay["first_difference"]["time"] == 0.25);
  CHECK(replay["from_recording"][0]["inputs_differ_from"] == 3);
}

TEST_CASE("a change to a node that comes from the recording is refused") {
  const Studio studio(graph_of(R"("s": {"type": "test.whimsy", "params": {"silence": "$quiet"}},
      "map": {"type": "test.whimsical_map", "inputs": {"in": "s.out"}},
      "log": {"type": "test.logger", "params": {"file": "log"}, "inputs": {"in": ["s.out"]}})",
                               "", R"("duration": "20 ms", "params": {"quiet": 0.5})"));
  studio.record();
  for (const char* change :
       {"s.silence=0.1", "s.silence=0.5", "quiet=0.1", "map.whims=1", "log.file=x"}) {
    studio.check_refuses({"--set", change}, "cannot change, since a replay does not run that node");
  }
  studio.check_refuses({"--set", "mpa.whims=1"}, R"(did you mean "map"?)");
  CHECK(studio.replay()["from_recording"][1]["reason"] == "own state");
}

TEST_CASE("a graph that needs a source that was not recorded is refused, and never touches it") {
  const RigStudio studio;
  studio.record();
  studio.write("more.json",
               rig("3", R"(, "wind": {"type": "test.whimsy", "params": {"trace": "trace"}})"));
  studio.check_refuses({"--graph", "more.json"}, R"(cannot run node "wind" (test.whimsy))");
  CHECK(!studio.has("trace"));
  std::string other_file = rig();
  studio.write("file.json", other_file.insert(other_file.find("stick.csv"), "tuesday/"));
  studio.write("tuesday/stick.csv", studio.read("stick.csv"));
  CHECK(studio.replay({"--graph", "file.json"})["identical"] == true);
  studio.write("tuesday/stick.csv", "time,x\n0,0\n0.25,2\n1.5,5\n3,2\n");
  studio.check_refuses({"--graph", "file.json"}, R"(parameter "file" of node "stick")");
}

TEST_CASE("a changed graph may lie elsewhere, add a sink, and replace or rename nodes") {
  const RigStudio studio;
  studio.record({"--set", "k=2"});
  studio.write("desk/sink.json", rig(R"("$k")", R"(, "log": {"type": "test.logger",
      "params": {"file": "log"}, "inputs": {"in": ["amp.out"]}})"));
  const Finished same = studio.try_replay({"--graph", "desk/sink.json"});
  CHECK(same.status == 0);
  CHECK(contains(same.err, R"(as in the recorded run: --set "k=2")"));
  CHECK(!studio.has("desk/log"));

  const auto renamed = [](const char* gain) {
    return graph_of(
        fmt::format(
            R"("stick": {{"type": "source.csv", "params": {{"file": "../stick.csv", "scale": 1}}}},
        "twice": {{"type": "math.gain", "params": {{"gain": {}}}, "inputs": {{"in": "stick.out"}}}})",
            gain),
        R"("force": "twice.out")");
  };
  studio.write("desk/renamed.json", renamed("2"));
  const Finished kept = studio.try_replay({"--graph", "desk/renamed.json", "--json"});
  CHECK(Studio::parsed(kept, 0)["not_compared"] == Json{"amp.out", "motor.in"});
  CHECK(contains(kept.err, R"(--set "k=2" is left out)"));
  studio.write("desk/renamed.json", renamed("1"));
  CHECK(studio.replay({"--graph", "desk/renamed.json"}, 1)["first_difference"]["signal"] ==
        "force");

  studio.write("desk/unrelated.json", graph_of(R"("t": {"type": "test.time"})"));
  studio.check_refuses({"--graph", "desk/unrelated.json"}, "nothing to compare");
}

TEST_CASE("a node at another rate differs by the samples that it lacks") {
  const auto graph = [](int rate) {
    return fmt::format(R"({{"kinegraph": 1, "rate": {}, "duration": "20 ms", "nodes": {{
        "s": {{"type": "test.whimsy", "params": {{"silence": 0}}}},
        "a": {{"type": "math.abs", "inputs": {{"in": "s.out"}}}}}}}})",
                       rate);
  };
  const Studio studio(graph(1000));
  studio.record();
  studio.write("slow.json", graph(500));
  const Finished slow = studio.try_replay({"--graph", "slow.json", "--json"});
  CHECK(contains(slow.err, "keeps the rate and latency with which it was recorded"));
  const Json replay = Studio::parsed(slow, 1);
  CHECK(replay["first_difference"]["time"] == 0.001);
  CHECK(replay["first_difference"]["replayed"].is_null());
  CHECK(replay["strays"][0]["samples"] == 10);
}

TEST_CASE("a what-if tells whether a check would have passed, and a trip have come") {
  const Studio studio(read_file(source_path("graphs/examples/pi_loop.json")));
  CHECK(studio.record()["checks"][0]["passed"] == true);
  CHECK(studio.replay({"--set", "pid.ki=0"}, 1)["checks"][0]["passed"] == false);

  const Studio trips(graph_of(R"("t": {"type": "test.trouble", "params": {"at": "4 ms"}})", "",
                              R"("duration": "9 ms")"));
  trips.record();
  CHECK(trips.replay({"--set", "t.deed=trip"}, 1)["first_difference"] == Json{{"time", 0.004},
                                                                              {"signal", "arming"},
                                                                              {"recorded", 1},
                                                                              {"replayed", 2},
                                                                              {"kind", "arming"}});
}

TEST_CASE("a file given with --set is read from the disk") {
  const Studio studio(graph_of(R"("s": {"type": "test.settings", "params": {"file": "table"}})", "",
                               R"("duration": "1 ms")"));
  studio.write("table", "abc");
  studio.record();
  studio.write("table", "abcde");
  CHECK(studio.replay()["identical"] == true);
  CHECK(studio.replay({"--set", "s.file=table"}, 1)["first_difference"]["replayed"] == 5);
}

TEST_CASE("a what-if says what could be hiding its change") {
  const RigStudio studio;
  studio.record({"--set", "amp.gain=2"});
  const std::string masked = studio.try_replay({"--set", "k=9"}).err;
  CHECK(contains(masked, R"(as in the recorded run: --set "amp.gain=2")"));
  CHECK(contains(masked, "--set changes no node's parameters"));
  const std::string late = studio.try_replay({"--set", "amp.gain=9", "--from", "2s"}).err;
  CHECK(late ==
        "warning: the state at 2 s is that of the unchanged run, so the change acts only from then "
        "on\n");
}

TEST_CASE("a change to an output that was too large to record is not called identical") {
  const Studio studio(graph_of(
      R"("t": {"type": "test.time"}, "s": {"type": "test.sheet", "inputs": {"in": "t.out"}})",
      R"("y": "s.out")", R"("duration": "5 ms")"));
  studio.record();
  CHECK(studio.replay({"--set", "s.cheats=true"}, 1)["first_difference"]["kind"] == "hash");
  CHECK(studio.replay({"--set", "s.cheats=true", "--tolerance", "1e-9"}, 1)["identical"] == false);
  CHECK(studio.replay({"--set", "t.every=2"}, 1)["not_compared"] == Json{"y"});
}

TEST_CASE("the sign of a zero is the first difference only if there is no other") {
  const RigStudio studio;
  studio.record();
  CHECK(studio.replay({"--set", "k=-3"}, 1)["first_difference"]["time"] == 0.25);
  studio.record({"--for", "0.2s"});
  CHECK(studio.replay({"--set", "k=-3"}, 1)["first_difference"]["time"] == 0);
}
