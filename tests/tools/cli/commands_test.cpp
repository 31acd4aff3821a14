#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "runtime/read/keys.hpp"
#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("every command has help") {
  const Desk desk;
  const std::string overview = desk.run({"--help"}).out;
  for (const char* command : {"run", "check", "nodes", "schema"}) {
    const Finished help = desk.run({command, "--help"});
    CHECK(help.status == 0);
    CHECK(contains(help.out, fmt::format("Usage: kinegraph {}", command)));
    CHECK(contains(overview, fmt::format("  {} ", command)));
  }
}

TEST_CASE("check prints the schedule and the latency, and opens no device") {
  const Desk desk;
  desk.write("g.json", graph_of(R"(
      "motor": {"type": "test.motor", "rate": 100, "params": {"port": "port"},
                "inputs": {"in": {"from": "law.out", "limits": [0, 1], "max_age": 1, "safe": 0}}},
      "law": {"type": "test.probe", "trigger": "in", "latency": "3 ms", "inputs": {"in": {"from": "sensor.out", "max_age": 1}}},
      "sensor": {"type": "test.thermometer", "rate": 50})"));
  const Finished finished = desk.run({"check", "g.json"});
  CHECK(finished.status == 0);
  CHECK(finished.out == R"(g.json is valid: 3 nodes, 0 checks; it runs until it is stopped
schedule, in the order of each instant:
  sensor  test.thermometer  50 Hz
  law     test.probe        on in, latency 3 ms  in: guard
  motor   test.motor        100 Hz               in: guard
latency from sensor to actuator, at most:
  13 ms  sensor -> law -> motor
)");
  CHECK_FALSE(std::filesystem::exists(desk.path("port")));
  CHECK(desk.run({"check", "g.json", "--set", "motor.prot=x"}).status == 2);
}

TEST_CASE("nodes lists the types, and describes one from its declarations") {
  const Desk desk;
  CHECK(contains(desk.run({"nodes"}).out, "control.pid"));
  CHECK_FALSE(contains(desk.run({"nodes", "filter"}).out, "control.pid"));
  CHECK(contains(desk.run({"nodes", "test.settings"}).out,
                 R"(  thrusters.force  number        N   (above 0; default "2 kN"))"));
  CHECK(contains(desk.run({"nodes", "test.pose"}).out, "fields of test.Pose"));
  CHECK(contains(desk.run({"nodes", "test.old_time"}).out, "test.time (pure; also test.old_time)"));
  const Finished wrong = desk.run({"nodes", "control.pdi"});
  CHECK(wrong.status == 2);
  CHECK(contains(wrong.err, R"(did you mean "control.pid"?)"));
}

TEST_CASE("the schema has just the keys that the reader takes") {
  const auto schema = nlohmann::json::parse(Desk().run({"schema"}).out);
  const auto same = [](const nlohmann::json& object, const auto& keys) {
    const nlohmann::json& properties = object["properties"];
    return properties.size() == keys.size() &&
           std::all_of(keys.begin(), keys.end(),
                       [&](std::string_view key) { return properties.contains(key); });
  };
  CHECK(same(schema, kinegraph::keys::graph));
  CHECK(same(schema["definitions"]["node"], kinegraph::keys::node));
  CHECK(same(schema["definitions"]["wire"], kinegraph::keys::wire));
  CHECK(same(schema["definitions"]["input"], kinegraph::keys::input));
  CHECK(same(schema["definitions"]["output"], kinegraph::keys::output));
  CHECK(same(schema["definitions"]["check"], kinegraph::keys::check));
}
