// `inspect FILE.mcap`.
#include <filesystem>
#include <random>

#include "tests/tools/inspector/viewer.hpp"

namespace {

/// `clock.out` is the time in ns, `rare.out` the same every 7 s, and `spike.out` is 1 at 31.416 s.
const std::string recorded_graph = graph_of(R"(
    "clock": {"type": "test.time"},
    "rare": {"type": "test.time", "params": {"every": 7000}},
    "never": {"type": "test.time", "params": {"from": "1 h"}},
    "up": {"type": "source.step", "params": {"at": "31416 ms"}},
    "down": {"type": "source.step", "params": {"at": "31417 ms", "after": -1}},
    "spike": {"type": "math.add", "inputs": {"a": "up.out", "b": "down.out"}},
    "gain": {"type": "math.gain", "params": {"gain": 2},
             "inputs": {"in": {"from": "up.out", "max_age": "1 s", "safe": 0}}},
    "image": {"type": "image.test_pattern", "rate": 1},
    "alarm": {"type": "test.trouble", "params": {"deed": "trip", "at": "39 s"}})");

struct Recorded : Room {
  explicit Recorded(const Words& more = {}) {
    Words run{"run", write("g.json", recorded_graph), "--for", "40s", "--record", "run.mcap"};
    run.insert(run.end(), more.begin(), more.end());
    REQUIRE(finish(run).status == 3);  // It ends tripped.
    std::filesystem::remove(path("g.json"));
  }
};

Json series_of(const Viewer& viewer, const char* signal, double from, double to, int buckets,
               bool what_if = false) {
  return viewer.call("/api/recording/series", {{"signals", {signal}},
                                               {"from", from},
                                               {"to", to},
                                               {"buckets", buckets},
                                               {"whatIf", what_if}})["series"][0];
}

Json finished_what_if(const Viewer& viewer, const char* set) {
  Json state = viewer.call("/api/recording/what-if", {{"sets", {set}}})["whatIf"];
  REQUIRE(eventually([&] {
    state = viewer.call("/api/recording/what-if")["whatIf"];
    return state["state"] != "running";
  }));
  return state;
}

}  // namespace

TEST_CASE("any range of a recording is thinned with its spike kept and its samples counted") {
  const Recorded room;
  const Viewer viewer(room, {"inspect", "run.mcap"});
  CHECK(viewer.call("/api/session")["recording"]["end"] == 39.999);
  CHECK(viewer.call("/api/graph")["nodes"].size() == 9);
  std::mt19937 random(5);  // NOLINT(cert-msc*)
  for (int trial = 0; trial < 25; ++trial) {
    const int from = trial == 0 ? 31'416 : 31'416 - static_cast<int>(random() % 31'000);
    const int to = trial == 1 ? 31'416 : 31'416 + static_cast<int>(random() % 8000);
    const int buckets = 1 + static_cast<int>(random() % (trial % 4 == 0 ? 4096 : 50));
    const Json series = series_of(viewer, "spike.out", from / 1000.0, to / 1000.0, buckets);
    const Numbers times = series["times"];
    const Numbers values = series["values"];
    CHECK(series["count"] == to - from + 1);
    CHECK(times.size() <= 4 * static_cast<std::size_t>(buckets) + 2);
    CHECK(times.front() == (from - 1) / 1000.0);
    CHECK(times.back() == (to + 1) / 1000.0);
    CHECK(std::adjacent_find(times.begin(), times.end(), std::greater_equal()) == times.end());
    CHECK(times[std::max_element(values.begin(), values.end()) - values.begin()] == 31.416);
  }
  CHECK(series_of(viewer, "rare.out", 8, 9, 10)["times"] == Json{7, 14});
  CHECK(series_of(viewer, "rare.out", -1e300, 1e300, 4096)["count"] == 6);
  CHECK(contains(series_of(viewer, "image.out.pixels.0", 0, 1, 1).value("error", ""),
                 "not recorded"));
  CHECK(viewer.post("/api/recording/series", {{"from", 0}, {"to", 1}, {"buckets", 1e9}}).status ==
        400);
}

TEST_CASE("a recording gives the values at a time, the next and last instant, and its events") {
  const Recorded room({"--record-signals", "*"});
  const Viewer viewer(room, {"inspect", "run.mcap"});
  const Json values =
      viewer.call("/api/recording/values",
                  {{"signals", {"clock.out", "rare.out", "never.out"}}, {"time", 20.9995}});
  CHECK(values["values"] == Json::parse(R"([{"time": 20.999, "value": 20999e6},
                                            {"time": 14, "value": 14e9}, null])"));
  const auto step = [&](double time, int direction, const Json& signals = Json::array()) {
    return viewer.call("/api/recording/step",
                       {{"time", time}, {"direction", direction}, {"signals", signals}})["time"];
  };
  CHECK(step(0.499, 1) == 0.5);
  CHECK(step(0.5, -1) == 0.499);
  CHECK(step(0, -1).is_null());
  CHECK(step(39.999, 1).is_null());
  CHECK(step(14, 1, {"rare.out"}) == 21);
  CHECK(step(14, -1, {"rare.out"}) == 7);
  const Answer image = viewer.post("/api/bytes", {{"signal", "image.out"}, {"time", 3.5}});
  CHECK(image.body.size() == 160 * 120 * 3);
  CHECK(contains(image.head, "X-Time: 3"));
  const Json trip = viewer.call("/api/recording/events")["notices"].back();
  CHECK(trip ==
        Json{{"time", 39}, {"kind", "trip"}, {"node", "alarm"}, {"text", "the cable slipped"}});
}

TEST_CASE("a what-if gives its first difference and its own signals, and writes no file") {
  const Recorded room;
  const Viewer viewer(room, {"inspect", "run.mcap"});
  CHECK(contains(finished_what_if(viewer, "gain.gian=5").value("error", ""), "did you mean"));
  CHECK(viewer.post("/api/recording/values", {{"time", 1}, {"whatIf", true}}).status == 409);
  const Json state = finished_what_if(viewer, "gain.gain=5");
  CHECK(state["firstDifference"]["time"] == 31.416);
  CHECK(state["firstDifference"]["signal"] == "gain.out");
  CHECK(state["strays"][0]["largest"] == 3);
  for (const bool what_if : {true, false}) {
    const Numbers values = series_of(viewer, "gain.out", 0, 40, 100, what_if)["values"];
    CHECK(*std::max_element(values.begin(), values.end()) == (what_if ? 5 : 2));
  }
  CHECK(series_of(viewer, "clock.out", 20, 20.002, 10, true)["count"] == 3);
  CHECK(std::distance(std::filesystem::directory_iterator(room.path()), {}) == 1);
  for (const char* route : {"/api/run", "/api/edit/save", "/api/tune"}) {
    CHECK(viewer.post(route).status == 404);
  }
}

TEST_CASE("a recording that is cut and damaged opens, with a gap and warnings") {
  const Recorded room;
  std::string bytes = room.read("run.mcap");
  bytes.resize(bytes.size() * 3 / 4);
  std::fill_n(bytes.begin() + bytes.size() / 2, bytes.size() / 40, 'x');
  const Viewer viewer(room, {"inspect", room.write("run.mcap", bytes)});
  const Json info = viewer.call("/api/session")["recording"];
  CHECK(info["warnings"].size() >= 2);
  const Json series = series_of(viewer, "clock.out", 0, 40, 100);
  REQUIRE(series["gaps"].size() == 1);
  const double lost = series["gaps"][0][1].get<double>() - series["gaps"][0][0].get<double>();
  CHECK(series["count"].get<double>() ==
        doctest::Approx((info["end"].get<double>() - lost) * 1000).epsilon(1e-4));
}

TEST_CASE("a plugin at a path that a recording names is not loaded, and it still opens") {
  const Room room;
  std::filesystem::copy(build_path("tests/plugins"), room.path("own"));
  room.write("g.json", graph_of(R"("clock": {"type": "test.time"})", "", R"("plugins": ["own"])"));
  const auto hide_plugins = [] { unsetenv("KINEGRAPH_PLUGIN_PATH"); };
  REQUIRE(room.run({"run", "g.json", "--for", "1s", "--record", "run.mcap"}, hide_plugins).status ==
          0);
  const Viewer viewer(std::make_unique<Process>(kinegraph_with({"inspect", "run.mcap"}),
                                                room.path(), hide_plugins));
  CHECK(contains(viewer.call("/api/session")["recording"]["warnings"].dump(), "no what-if"));
  CHECK(series_of(viewer, "clock.out", 0, 1, 10)["count"] == 1000);
  CHECK(finished_what_if(viewer, "clock.every=2")["state"] == "failed");
}
