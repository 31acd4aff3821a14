#include <fmt/core.h>

#include "tests/runtime/mcap/sample_desk.hpp"

namespace {

/// With each run of spaces as one, so that a row can be sought whatever its columns' widths.
std::string squeezed(std::string text) {
  text.erase(
      std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == a; }),
      text.end());
  return text;
}

}  // namespace

TEST_CASE("info summarises any file, for people and as JSON") {
  const SampleDesk desk;
  const std::string data =
      by_hand::start() + by_hand::schema(1, "Pose") + by_hand::channel(0, 1, "/pose") +
      by_hand::channel(5, 0, "/idle") + by_hand::attachment("notes.txt", "hello") +
      by_hand::record(12, by_hand::text("robot") +
                              by_hand::text(by_hand::text("serial") + by_hand::text("42"))) +
      by_hand::chunk(by_hand::message(0, 1500000000, "{}") + by_hand::message(0, 4000000000, "{}"),
                     "lz4") +
      by_hand::message(0, 2000000000, "{}");
  desk.write("b.mcap", by_hand::ended(data));
  const kgtest::Finished shown = desk.run({"info", "b.mcap"});
  CHECK(shown.status == 0);
  CHECK(shown.err == "");
  for (const auto* row : {"state complete, with no index\n", "writer by hand\n", "messages 3\n",
                          "duration 2.5 s, from 1.5 s\n", "compression lz4: 66 bytes as ",
                          "/idle - json 0\n /pose Pose json 3\n", "notes.txt text/plain 5 bytes\n",
                          "robot serial 42\n"}) {
    CHECK_MESSAGE(contains(squeezed(shown.out), row), shown.out);
  }

  const nlohmann::json info = desk.info("b.mcap");
  CHECK(info["state"] == "complete");
  CHECK(info["size"] == data.size() + 13 + 37);
  CHECK(info["indexed"] == false);
  CHECK(info["start"] == 1.5);
  CHECK(info["duration"] == 2.5);
  CHECK(info["compression"] == nlohmann::json{"lz4"});
  CHECK(info["topics"][1] == R"({"topic": "/pose", "channel": 0, "type": "Pose", "messages": 3,
      "schema_encoding": "jsonschema", "encoding": "json", "metadata": {}})"_json);
  CHECK(info["attachments"][0]["size"] == 5);
  CHECK(info["metadata"][0]["entries"]["serial"] == "42");
  CHECK(info["recording"].is_null());
  CHECK(desk.info("a.mcap")["indexed"] == true);
}

TEST_CASE("info warns of a cut, and counts what came before it") {
  const SampleDesk desk;
  desk.write("cut.mcap", desk.bytes.substr(0, desk.chunks[1].end() - 1));
  const kgtest::Finished shown = desk.run({"info", "cut.mcap"});
  CHECK(shown.status == 0);
  CHECK(shown.err.starts_with("cut.mcap: warning: the file is cut short: it ends within chunk 2"));
  CHECK(desk.info("cut.mcap")["state"] == "cut");
  CHECK(desk.info("cut.mcap")["messages"] == desk.written[0].size());
}

TEST_CASE("info names a damaged chunk, counts the others, and exits with 1") {
  const SampleDesk desk;
  desk.write("bad.mcap", desk.damaged(2));
  const kgtest::Finished shown = desk.run({"info", "bad.mcap"});
  CHECK(shown.status == 1);
  CHECK(
      shown.err.starts_with(fmt::format("bad.mcap: chunk 2 at byte {} (", desk.chunks[1].offset)));
  const nlohmann::json info = desk.info("bad.mcap");
  CHECK(info["state"] == "damaged");
  CHECK(info["chunks"] == 3);
  CHECK(info["faults"].size() == 1);
  CHECK(info["faults"][0]["chunk"] == 2);
  CHECK(info["faults"][0]["bytes_skipped"] == desk.chunks[1].length);
}

TEST_CASE("info refuses what it cannot read, with the name and the cause") {
  const SampleDesk desk;
  desk.write("table.csv", "time,x\n");
  desk.write("bz2.mcap", by_hand::ended(by_hand::start() + by_hand::chunk("anything", "bz2")));
  for (const auto& [file, cause] :
       {std::pair("table.csv", "not an MCAP file"), std::pair("none.mcap", "No such file"),
        std::pair(".", "folder"), std::pair("bz2.mcap", "compressed with \"bz2\"")}) {
    for (const auto* command : {"info", "recover"}) {
      const kgtest::Finished shown = desk.run({command, file});
      CHECK(shown.status == 2);
      CHECK(shown.err.starts_with(std::string(file) + ": "));
      CHECK(contains(shown.err, cause));
    }
  }
  CHECK(desk.tool({"ls", "-A"}).out == "a.mcap\nbz2.mcap\ntable.csv\n");
}

TEST_CASE("a file's names stay text in the summary and in JSON") {
  const SampleDesk desk;
  const std::string name = "\x1b[2J\xff\"\n";
  desk.write("b.mcap",
             by_hand::ended(by_hand::start() + by_hand::schema(1, name) +
                            by_hand::channel(1, 1, name) + by_hand::attachment(name, "")));
  const std::string text = desk.run({"info", "b.mcap"}).out;
  CHECK(contains(text, R"(\x1b[2J\xff"\x0a)"));
  CHECK(text.find_first_of("\x1b\xff") == std::string::npos);
  CHECK(desk.info("b.mcap")["topics"][0]["topic"] == "\x1b[2J\ufffd\"\n");
}

TEST_CASE("info tells of a recorded run: its graph, sources, trips, gaps and ending") {
  const SampleDesk desk;
  desk.write("feed.csv", "t,x\n0,1\n1.2,2\n3,3\n");
  desk.write("g.json", R"({"kinegraph": 1, "rate": 100, "duration": "2.5 s", "params": {"k": 1},
    "nodes": {
      "feed": {"type": "source.csv", "params": {"file": "feed.csv", "time": "t", "columns": ["x"]}},
      "gain": {"type": "math.gain", "params": {"gain": "$k"},
               "inputs": {"in": {"from": "feed.out", "max_age": "1.25 s", "safe": 0}}}},
    "outputs": {"y": "gain.out"}})");
  const kgtest::Finished run = desk.run({"run", "g.json", "--record", "run.mcap", "--seed",
                                         "18446744073709551615", "--set", "k=2", "--json"});
  INFO(run.err);
  const nlohmann::json recording = desk.info("run.mcap")["recording"];
  CHECK(recording["graph"] == "g.json");
  CHECK(recording["seed"] == 18446744073709551615U);
  CHECK(recording["overrides"] == nlohmann::json{"k=2"});
  CHECK(recording["from_recording"] == nlohmann::json{"feed"});
  CHECK(recording["plugins"].size() == 2);
  CHECK(recording["snapshots"] == 2);
  CHECK(recording["gaps"].empty());
  CHECK(recording["trip_count"] == 1);
  CHECK(recording["trips"][0]["time"] == 2.46);  // the first step more than 1.25 s after 1.2 s
  CHECK(recording["trips"][0]["node"] == "gain");
  CHECK(recording["ending"]["status"] == 3);
  CHECK(recording["ending"]["hash"] == nlohmann::json::parse(run.out)["hash"]);
  const std::string text = squeezed(desk.run({"info", "run.mcap"}).out);
  for (const auto* row : {"overrides k=2\n", "from recording feed\n", "trips 2.46 s: gain: "}) {
    CHECK_MESSAGE(contains(text, row), text);
  }

  std::string bytes = desk.read("run.mcap");
  const auto chunks = by_hand::pieces_of_kind(bytes, 6);
  bytes[chunks.at(1).offset + 33] ^= 1;
  desk.write("run.mcap", bytes.substr(0, chunks.at(3).end()));
  REQUIRE(desk.run({"recover", "run.mcap"}).status == 0);
  const nlohmann::json recovered = desk.info("run.recovered.mcap");
  CHECK(recovered["state"] == "complete");
  CHECK(recovered["recording"]["ending"].is_null());
  REQUIRE(recovered["recording"]["gaps"].size() == 1);
  CHECK(recovered["recording"]["gaps"][0]["from"].get<double>() == doctest::Approx(0.49));
  CHECK(recovered["recording"]["gaps"][0]["to"].get<double>() == doctest::Approx(0.99));
}
