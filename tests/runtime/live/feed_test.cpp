// What viewers get of a run's signals and nodes.
#include <algorithm>
#include <random>
#include <thread>

#include "tests/runtime/live/stepped_run.hpp"

namespace {

/// Its value is its time in ns.
constexpr const char* clock_node = R"("clock": {"type": "test.time"})";

/// 1 for the one instant at `at` ms, and else 0.
std::string spike_nodes(int at) {
  return fmt::format(R"("up": {{"type": "source.step", "params": {{"at": "{} ms"}}}},
      "down": {{"type": "source.step", "params": {{"at": "{} ms", "after": -1}}}},
      "spike": {{"type": "math.add", "inputs": {{"a": "up.out", "b": "down.out"}}}})",
                     at, at + 1);
}

}  // namespace

TEST_CASE("thinning keeps the extremes, a NaN and the last sample, and invents nothing") {
  std::mt19937 random(7);  // NOLINT(cert-msc*)
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<live::Point> all(1 + random() % 3000);
    for (std::size_t i = 0; i < all.size(); ++i) {
      all[i] = {static_cast<kinegraph::Time>(3 * i), static_cast<double>(random() % 1000)};
    }
    const std::size_t spike = random() % all.size();
    const std::size_t hole = random() % all.size();
    all[spike].value = trial % 2 == 0 ? 5000 : -5000;
    all[hole].value = NAN;
    std::vector<live::Point> kept = all;
    const std::size_t most = 4 + random() % 200;
    live::thin(kept, most);
    REQUIRE(kept.size() <= most);
    std::vector<std::size_t> indices;
    for (const live::Point& point : kept) {
      indices.push_back(point.time / 3);
      REQUIRE((point.value == all[indices.back()].value || indices.back() == hole));
    }
    CHECK(std::adjacent_find(indices.begin(), indices.end(), std::greater_equal()) ==
          indices.end());
    for (const std::size_t wanted : {spike, hole, all.size() - 1}) {
      CHECK(std::count(indices.begin(), indices.end(), wanted) == 1);
    }
  }
}

TEST_CASE("a viewer gets every sample once, however its list of signals changes") {
  SteppedRun run(clock_node + std::string(R"(, "slow": {"type": "test.time", "rate": 30})"));
  Json request{{"series", {"clock.out"}}};
  Numbers seen;
  for (int frame = 0; frame < 40; ++frame) {
    request["series"] = frame % 3 == 0 ? Json{"clock.out", "slow.out"} : Json{"clock.out"};
    const Json series = run.frame_after(1 + frame % 7, request)["series"][0];
    CHECK(series["gaps"].empty());
    CHECK(series["count"] == series["values"].size());
    seen.insert(seen.end(), series["values"].begin(), series["values"].end());
  }
  REQUIRE(seen.size() > 140);
  for (std::size_t i = 0; i < seen.size(); ++i) {
    REQUIRE(seen[i] == static_cast<double>(i * ms));
  }
}

TEST_CASE("a reply that never arrived is made up for by the next") {
  SteppedRun run(clock_node);
  Json request{{"series", {"clock.out"}}};
  run.frame_after(10, request);
  Json lost = request;
  run.frame_after(10, lost);
  const Json series = run.frame_after(10, request)["series"][0];
  CHECK(series["count"] == 20);
  CHECK(series["times"][0] == 0.01);
}

TEST_CASE("a one-sample spike survives among a hundred thousand samples") {
  SteppedRun run(spike_nodes(61'803));
  Json request{{"series", {"spike.out"}}, {"points", 16}};
  const Json series = run.frame_after(100'000, request)["series"][0];
  CHECK(series["count"] == 100'000);
  REQUIRE(series["values"].size() <= 16);
  const auto peak = std::find(series["values"].begin(), series["values"].end(), 1);
  REQUIRE(peak != series["values"].end());
  CHECK(series["times"][peak - series["values"].begin()] == 61.803);
}

TEST_CASE("when nobody empties the buffer the tick goes on, and the loss is shown to the sample") {
  SteppedRun run(clock_node);
  Json request{{"series", {"clock.out"}}};
  constexpr int instants = 200'000;
  const Json before = run.frame_after(instants, request)["series"][0];
  const Json frame = run.frame_after(5, request);
  const Json& after = frame["series"][0];
  const int kept = before["count"];
  CHECK(kept < instants);
  CHECK(after["count"] == 5);
  CHECK(after["gaps"] == Json::array({{kept / 1000.0, (instants - 1) / 1000.0}}));
  CHECK(frame["status"]["lost"] == instants - kept);
}

TEST_CASE("a viewer that falls far behind is told of the gap, and holds up no other") {
  SteppedRun run(clock_node);
  Json slow{{"viewer", "slow"}, {"series", {"clock.out"}}};
  Json quick{{"viewer", "quick"}, {"series", {"clock.out"}}};
  run.frame_after(2, slow);
  for (int frame = 0; frame < 1500; ++frame) {
    REQUIRE(run.frame_after(2, quick)["series"][0]["gaps"].empty());
  }
  const Json series = run.frame_after(2, slow)["series"][0];
  REQUIRE(series["gaps"].size() == 1);
  CHECK(series["gaps"][0][0] == 0.001);
  const double lost_ms = series["gaps"][0][1].get<double>() * 1000 - 1;
  CHECK(std::lround(lost_ms) + series["count"].get<int>() == 3002);
}

TEST_CASE("samples cross between threads whole and in order") {
  SteppedRun run(clock_node);
  Json request{
      {"viewer", "v"}, {"series", {"clock.out"}}, {"values", {"clock.out"}}, {"cursor", 0}};
  live::FrameOrder order = run.feed.order(request);
  constexpr int instants = 100'000;  // They fit in the buffer, however late this thread is.
  std::atomic<bool> done = false;
  std::thread tick([&] {
    run.step(instants);
    done = true;
  });
  std::uint64_t count = 0;
  bool whole = true;
  for (bool was_done = false; !was_done;) {
    was_done = done;
    run.feed.collect();
    const Json frame = run.feed.frame(order);
    order.cursor = frame["cursor"];
    const Json& series = frame["series"][0];
    count += series["count"].get<std::uint64_t>();
    for (std::size_t i = 0; i < series["times"].size(); ++i) {
      whole = whole && series["values"][i].get<double>() / 1e9 == series["times"][i];
    }
    const Json& newest = frame["values"][0];
    whole = whole && (newest.is_null() || newest["value"].get<double>() / 1e9 == newest["time"]);
  }
  tick.join();
  CHECK(whole);
  CHECK(count == instants);
}

TEST_CASE("values have the shape of their signal, NaN shows, and a wrong name says why") {
  SteppedRun run(R"("clock": {"type": "test.time", "params": {"nan_at": 0}},
      "never": {"type": "test.time", "params": {"from": "1 h"}},
      "pair": {"type": "source.constant", "params": {"value": [3, 4]}},
      "image": {"type": "image.test_pattern"})",
                 R"("both": "pair.out")");
  Json request{{"values", {"clock.out", "both", "both.1", "never.out", "pair.uot", "image.out"}},
               {"series", {"pair.out", "clok.out"}}};
  const Json frame = run.frame_after(1, request);
  const Json& values = frame["values"];
  CHECK(values[0]["value"] == "NaN");
  CHECK(values[1]["value"] == Json{3, 4});
  CHECK(values[2]["value"] == 4);
  CHECK(values[3].is_null());
  CHECK(contains(values[4].value("error", ""), R"(did you mean "out"?)"));
  CHECK(contains(values[5].value("error", ""), "too many"));
  CHECK(contains(frame["series"][0].value("error", ""), "not one number"));
  CHECK(contains(frame["series"][1].value("error", ""), R"(no signal "clok.out")"));
}

TEST_CASE("a name that is repeated counts each time against the limit of a frame") {
  SteppedRun run(fmt::format(R"("wide": {{"type": "source.constant", "params": {{"value": {}}}}})",
                             Json(Numbers(4096, 1)).dump()));
  CHECK_NOTHROW(run.feed.order({{"viewer", "v"}, {"values", Words(32, "wide.out")}}));
  CHECK_THROWS(run.feed.order({{"viewer", "v"}, {"values", Words(33, "wide.out")}}));
}

TEST_CASE("a large signal is copied over several instants, and never mixes two samples") {
  for (const int rate : {20, 1000}) {
    // Each of its 100,000 numbers is the sample's time.
    SteppedRun run(fmt::format(R"({}, "wide": {{"type": "source.ramp", "rate": {},
        "params": {{"slope": {}}}}})",
                               clock_node, rate, Json(Numbers(100'000, 1)).dump()));
    const auto signal = run.feed.fetch("wide.out");
    int instants = 0;
    for (; signal->published <= 0 && instants < 200; ++instants) {
      run.feed.refresh();
      run.step();
      if (signal->published == 0) {  // The next is asked for a tenth of a second later.
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
      }
    }
    CHECK(instants > 4);
    Numbers numbers(100'000);
    REQUIRE(signal->bytes.size() == numbers.size() * sizeof(double));
    std::memcpy(numbers.data(), signal->bytes.data(), signal->bytes.size());
    CHECK(std::count(numbers.begin(), numbers.end(), numbers[0]) == 100'000);
    CHECK(numbers[0] == doctest::Approx(kg::seconds(signal->published)));
  }
}

TEST_CASE("the status tells each node's rate, and which is waiting, stale or tripped") {
  SteppedRun run(R"("a_dies": {"type": "test.time", "rate": 30, "params": {"to": "100 ms"}},
      "b_never": {"type": "test.time", "params": {"from": "1 h"}},
      "c_waits": {"type": "math.abs", "inputs": {"in": "b_never.out"}},
      "d_stale": {"type": "math.abs",
                  "inputs": {"in": {"from": "a_dies.out", "max_age": "50 ms", "fallback": 0}}},
      "e_trips": {"type": "math.abs",
                  "inputs": {"in": {"from": "a_dies.out", "max_age": "80 ms", "safe": 0}}})");
  Json request = Json::object();
  const Json first = run.frame_after(300, request);
  CHECK(first["arming"] == "tripped");
  REQUIRE(first["notices"].size() == 1);
  CHECK(first["notices"][0]["kind"] == "trip");
  CHECK(first["notices"][0]["node"] == "e_trips");
  const Json frame = run.frame_after(1, request);
  CHECK(frame["notices"].empty());
  const Json& nodes = frame["status"]["nodes"];
  CHECK(nodes[0]["rate"] == 30);
  CHECK(nodes[1]["rate"] == 1000);
  CHECK(nodes[1]["cost"].is_number());
  CHECK(nodes[0]["state"] == "ok");
  CHECK(nodes[2]["state"] == "waiting");
  CHECK(nodes[3]["state"] == "stale");
  CHECK(nodes[3]["input"] == "in");
  CHECK(nodes[4]["state"] == "tripped");
}

TEST_CASE("a plot's history is the last 30 s, however long its batches are") {
  for (const int per_batch : {40, 100}) {
    live::History history;
    for (int k = 0; k < 40'000; ++k) {
      history.add({k * ms, static_cast<double>(k)});
      if ((k + 1) % per_batch == 0) {
        history.close((k + 1) / per_batch, 65536);
      }
    }
    const Json series = history.since(1, 0, 65536, {});
    CHECK(series["count"] == 30'000 + per_batch);
    CHECK(series["values"].front() == 10'000 - per_batch);
    CHECK(series["values"].back() == 39'999);
    CHECK(series["gaps"].size() == 1);
  }
}
