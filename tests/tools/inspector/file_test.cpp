// `inspect GRAPH`, and running it from the page.
#include <csignal>

#include "tests/tools/inspector/viewer.hpp"

TEST_CASE("a graph file runs from the page, again after it ends, and says why it cannot") {
  const Room room;
  Viewer viewer(room, {"inspect", room.write("g.json", endless_graph), "--set", "k=3"});
  CHECK(viewer.call("/api/graph")["params"][0]["value"] == 3);
  CHECK(viewer.post("/api/live/frame", {{"viewer", "v"}}).status == 409);
  for (int round = 0; round < 2; ++round) {
    CHECK(viewer.call("/api/run")["ended"].is_null());
    CHECK(viewer.post("/api/run").status == 409);
    const Json values = viewer.frame_where([](const Json& one) { return one["time"] > 0; },
                                           {"clock.out", "twice"})["values"];
    CHECK(values[1]["value"] == 3 * values[0]["value"].get<double>());
    viewer.command("end");
    viewer.frame_where([](const Json& frame) { return !frame["ended"].is_null(); });
    CHECK(viewer.call("/api/session")["run"]["ended"]["ending"] == "stopped");
  }
  room.write("g.json", graph_of(R"("a": {"type": "math.gian"})"));
  const Answer refused = viewer.post("/api/run");
  CHECK(refused.status == 400);
  CHECK(contains(refused.body, "math.gain"));
  CHECK(viewer.call("/api/graph")["problems"].size() > 0);
}

TEST_CASE("a run that is over at once still tells the page its graph and its checks") {
  const Room room;
  room.write("g.json",
             graph_of(R"("clock": {"type": "test.time"})", "",
                      R"("duration": "1 ms", "checks": [{"signal": "clock.out", "min": 1}])"));
  Viewer viewer(room, {"inspect", "g.json"});
  viewer.call("/api/run");
  const Json ended =
      viewer.frame_where([](const Json& one) { return !one["ended"].is_null(); })["ended"];
  CHECK(ended["status"] == 1);
  CHECK(ended["checks"][0]["passed"] == false);
  CHECK(viewer.call("/api/graph", {{"run", true}})["nodes"].size() == 1);
}

TEST_CASE("a run from the page starts disarmed, and is made safe when the inspector is killed") {
  const Room room;
  room.write("g.json", graph_of(R"("push": {"type": "source.constant", "params": {"value": "2 N"}},
      "motor": {"type": "test.motor", "params": {"port": "port.txt"},
                "inputs": {"in": {"from": "push.out", "limits": [-9, 9], "max_age": "1 min", "safe": -7}}})"));
  Viewer viewer(room, {"inspect", "g.json"});
  CHECK(viewer.call("/api/run")["hasActuatorDevice"] == true);
  CHECK(viewer.frame_where([](const Json& frame) { return frame["time"] > 0.02; })["arming"] ==
        "disarmed");
  CHECK(room.read("port.txt").empty());
  viewer.command("arm");
  REQUIRE(eventually([&] { return contains(room.read("port.txt"), " 2\n"); }));
  viewer.process->signal(SIGKILL);
  CHECK(eventually([&] { return room.read("port.txt").ends_with(" -7\nclosed\n"); }));
}

TEST_CASE("what cannot be opened is refused by name") {
  const Room room;
  for (const std::string& file : Words{"missing.json", ".", room.write("empty.mcap", "")}) {
    const Finished finished = room.finish({"inspect", file});
    CHECK(finished.status == 2);
    CHECK(contains(finished.err, file));
  }
}
