// `run --inspect`: watching, driving, tuning and stopping.
#include <csignal>
#include <filesystem>
#include <fstream>

#include "tests/tools/inspector/viewer.hpp"

namespace {

bool has_ended(const Json& frame) { return !frame["ended"].is_null(); }

auto arming_is(const char* state) {
  return [state](const Json& frame) { return frame["arming"] == state; };
}

/// The inspector that a run has started.
int child_of(int pid) {
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    std::string line;
    std::getline(std::ifstream(entry.path() / "stat"), line);
    const std::size_t name_end = line.rfind(") ");
    if (name_end != std::string::npos && std::stoi(line.substr(name_end + 3)) == pid) {
      return std::stoi(line);
    }
  }
  throw std::runtime_error("the run has no child");
}

}  // namespace

TEST_CASE("a viewer gets each sample up to the last and is told the ending, and the run exits") {
  const Room room;
  Viewer viewer(room, {"run", room.write("g.json", endless_graph), "--inspect"});
  Json request{{"viewer", "v"}, {"series", {"clock.out"}}, {"points", 100'000}};
  Numbers seen;
  Json frame;
  for (bool told = false; frame.is_null() || !has_ended(frame);) {
    frame = viewer.call("/api/live/frame", request);
    request["cursor"] = frame["cursor"];
    seen.insert(seen.end(), frame["series"][0]["values"].begin(),
                frame["series"][0]["values"].end());
    if (seen.size() > 200 && !std::exchange(told, true)) {
      viewer.command("end");
    }
  }
  CHECK(frame["ended"]["ending"] == "stopped");
  CHECK(seen.back() / 1e9 == frame["ended"]["time"]);
  CHECK(seen.back() - seen.front() == static_cast<double>((seen.size() - 1) * ms));
  CHECK(viewer.process->wait().status == 0);
}

TEST_CASE("a viewer that watches, stalls or dies changes no hash, and the tick does not allocate") {
  const Room room;
  // Paced for real, this would drop the late result and end at the overrun.
  const std::string graph =
      room.write("g.json", graph_of(R"(
      "noise": {"type": "source.noise", "params": {"std": 1}},
      "image": {"type": "image.test_pattern", "rate": 20},
      "slow": {"type": "test.trouble", "latency": "1 ms", "inputs": {"in": "noise.out"},
               "params": {"deed": "sleep", "at": "100 ms", "nap": "20 ms"}})",
                                    R"("sum": "slow.out")", R"("overrun": "fault")"));
  const Words run{"run", graph, "--for", "2s", "--json", "--count-allocations"};
  const Json alone = Json::parse(room.finish(run).out);
  Words inspected = run;
  inspected.emplace_back("--inspect");
  std::vector<Viewer> viewers;
  for (const int signal : {SIGCONT, SIGSTOP, SIGKILL}) {
    const Viewer& viewer = viewers.emplace_back(room, inspected);
    const int inspector = child_of(viewer.call("/api/session")["run"]["pid"]);
    viewer.post("/api/live/frame",
                {{"viewer", "v"}, {"series", {"noise.out", "sum"}}, {"values", {"sum"}}});
    viewer.post("/api/bytes", {{"signal", "image.out"}});
    kill(inspector, signal);
  }
  for (const Viewer& viewer : viewers) {
    const Finished finished = viewer.process->wait();
    REQUIRE(finished.status == 0);
    const Json report = Json::parse(finished.out);
    CHECK(report["hash"] == alone["hash"]);
    CHECK(report["instants"] == alone["instants"]);
    CHECK(report["allocations"]["total"] == 0);
    CHECK(viewer.post("/api/session").status == 0);
  }
}

TEST_CASE("an image comes as its bytes") {
  const Room room;
  const Viewer viewer(
      room, {"run", "--inspect", room.write("g.json", graph_of(R"("clock": {"type": "test.time"},
      "image": {"type": "image.test_pattern", "rate": 10, "params": {"width": 640, "height": 480}})"))});
  Answer answer;
  REQUIRE(eventually([&] {
    answer = viewer.post("/api/bytes", {{"signal", "image.out"}});
    return answer.status != 204;
  }));
  REQUIRE(answer.body.size() == 640 * 480 * 3);
  CHECK(contains(answer.head, "X-Time: "));
  CHECK(answer.body.substr((479 * 640 + 400) * 3, 3) == std::string("\xff\0\0", 3));  // the red bar
  CHECK(viewer.post("/api/bytes", {{"signal", "image.out"}, {"after", 1e6}}).status == 204);
}

TEST_CASE("a tuned parameter takes effect, and one that is out of bounds or not tunable does not") {
  const Room room;
  Viewer viewer(room, {"run", room.write("g.json", endless_graph), "--inspect"});
  CHECK(contains(viewer.post("/api/tune", {{"key", "k"}, {"value", 11}}).body, "at most 10"));
  CHECK(contains(viewer.post("/api/tune", {{"key", "clock.every"}, {"value", 2}}).body,
                 "not tunable"));
  CHECK(viewer.post("/api/tune", {{"key", "k=1"}, {"value", 2}}).status == 400);
  CHECK(viewer.post("/api/tune", {{"key", "k"}, {"value", std::string(20'000, '1')}}).status ==
        413);
  viewer.call("/api/tune", {{"key", "k"}, {"value", 5}});
  const Json frame = viewer.frame_where(
      [](const Json& one) {
        return one["time"] > 0 &&
               one["values"][1]["value"] == 5 * one["values"][0]["value"].get<double>();
      },
      {"clock.out", "twice"});
  CHECK(frame["tuned"] ==
        Json::parse(R"([{"key": "k", "value": 5}, {"key": "gain.gain", "value": 5}])"));
}

TEST_CASE("a device moves only once armed, Stop gives it its safe value, and the run replays") {
  const Room room;
  room.write("g.json", graph_of(R"("op": {"type": "source.operator"},
      "push": {"type": "math.gain", "params": {"gain": "4 N"},
               "inputs": {"in": {"from": "op.stick.0", "max_age": "1 s"}}},
      "motor": {"type": "test.motor", "params": {"port": "port.txt"},
                "inputs": {"in": {"from": "push.out", "limits": [-9, 9], "max_age": "1 min", "safe": -7}}})",
                                R"("push": "push.out")"));
  Viewer viewer(room, {"run", "g.json", "--inspect", "--record", "run.mcap", "--priority", "0",
                       "--hang-after", "60s"});
  CHECK(viewer.call("/api/session")["run"]["stopEndsRun"] == false);
  int sequence = 0;
  const auto drive = [&] {
    viewer.post("/api/live/drive", {{"viewer", "test"},
                                    {"node", "op"},
                                    {"sequence", ++sequence},
                                    {"seen", viewer.seen},
                                    {"axes", {0.5}}});
  };
  viewer.frame_where([](const Json& frame) { return frame["values"][0]["value"] == 2; }, {"push"},
                     drive);
  CHECK(room.read("port.txt").empty());

  const Json old{{"action", "arm"}, {"seen", viewer.seen.get<double>() - 5}};
  CHECK(viewer.post("/api/live/command", old).status == 409);
  viewer.call("/api/tune", {{"key", "push.gain"}, {"value", "6 N"}});
  viewer.command("arm");
  viewer.frame_where([&](const Json&) { return contains(room.read("port.txt"), " 3\n"); }, {"push"},
                     drive);
  viewer.frame_where([](const Json& frame) { return frame["values"][0]["value"] == 0; }, {"push"});
  const Json overtaken{{"action", "arm"}, {"seen", viewer.seen}};
  viewer.command("stop");
  CHECK(viewer.post("/api/live/command", overtaken).status == 409);
  viewer.frame_where(arming_is("tripped"));
  CHECK(room.read("port.txt").ends_with(" -7\n"));
  viewer.command("arm");
  viewer.frame_where(arming_is("armed"));
  viewer.command("disarm");
  viewer.frame_where(arming_is("disarmed"));
  viewer.command("end");
  CHECK(viewer.process->wait().status == 0);
  const Finished replayed = room.finish({"replay", "run.mcap", "--json"});
  INFO(replayed.err);
  CHECK(Json::parse(replayed.out)["identical"] == true);
}

TEST_CASE("where a trip would stop nothing, Stop ends the run") {
  const Room room;
  const Viewer viewer(room, {"run", room.write("g.json", endless_graph), "--inspect", "--json"});
  CHECK(viewer.call("/api/session")["run"]["stopEndsRun"] == true);
  viewer.command("stop");
  CHECK(Json::parse(viewer.process->wait().out)["ending"] == "stopped");
}

TEST_CASE("a run whose inspector is killed says so, and goes on") {
  const Room room;
  const Viewer viewer(room, {"run", room.write("g.json", endless_graph), "--inspect"});
  kill(child_of(viewer.call("/api/session")["run"]["pid"]), SIGKILL);
  CHECK(eventually([&] { return contains(viewer.process->err(), "the inspector has gone"); }));
  CHECK(room.finish({"echo", "twice", "-n", "1"}).status == 0);
}

TEST_CASE("the inspector goes when its run is killed") {
  const Room room;
  const Viewer viewer(room, {"run", room.write("g.json", endless_graph), "--inspect"});
  viewer.call("/api/session");
  viewer.process->signal(SIGKILL);
  CHECK(eventually([&] { return viewer.post("/api/session").status == 0; }));
}

TEST_CASE("driving the live crane to the right brings it to rest short of the pipe") {
  const Room room;
  Viewer viewer(room,
                {"run", source_path("graphs/crane/live.json"), "--inspect", "--priority", "0"});
  int sequence = 0;
  const Json frame = viewer.frame_where(
      [](const Json& one) { return one["values"][0]["value"] > 0.48; }, {"payload.0", "clearance"},
      [&] {
        viewer.post("/api/live/drive", {{"viewer", "test"},
                                        {"node", "operator"},
                                        {"sequence", ++sequence},
                                        {"seen", viewer.seen},
                                        {"axes", {1, 0}}});
      });
  CHECK(frame["values"][1]["value"] > 0.07);
  CHECK(frame["values"][1]["value"] < 0.1);
  CHECK(frame["arming"] == "armed");
}
