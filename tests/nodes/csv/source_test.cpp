#include <fmt/core.h>

#include <numbers>

#include "tests/nodes/csv/read.hpp"
#include "tests/support/graph.hpp"

namespace csvtest {
namespace {

constexpr std::int64_t ms = 1'000'000;

/// Plays a file at 10 Hz into the output "y". `params` continues the node's parameters.
kgtest::Outcome play(std::string_view csv, std::string_view params = "",
                     const kgtest::RunOptions& options = {}) {
  const kgtest::TempDir folder;
  folder.write("log.csv", csv);
  const std::string graph = fmt::format(R"({{ "kinegraph": 1, "rate": 10, "nodes": {{
    "log": {{ "type": "source.csv", "params": {{ "file": "log.csv" {} }} }},
    "clock": {{ "type": "source.constant", "params": {{ "value": 0 }} }} }},
    "outputs": {{ "y": "log.out", "steps": "clock.out" }} }})",
                                        params);
  return kgtest::run_file(folder.write("graph.json", graph), options);
}

void check_bad_params(std::string_view params, std::string_view message) {
  const auto outcome = play("t,x\n0,1\n", params);
  INFO(outcome.messages);
  CHECK(outcome.status == 2);
  CHECK(outcome.says(message));
}

}  // namespace

TEST_CASE("a row is published at the first step at which it is due, with its own time") {
  const auto outcome = play("t,x\n1305031098.6659,1\n1305031098.9659,2\n1305031099.065900001,3\n");
  CHECK(outcome.messages == "");
  CHECK(outcome["y"] == Values{1, 2, 3});
  CHECK(outcome.trace("y").published == Times{0, 300 * ms, 500 * ms});
  CHECK(outcome.trace("y").measured == Times{0, 300 * ms, 400 * ms + 1});
}

TEST_CASE("of the rows due at one step the last complete one wins, and the rest are counted") {
  const auto outcome = play("t,x\n0,1\n0,2\n0.01,3\n0.02,4\n0.03,\n0.2,nan\n0.3,5\n");
  CHECK(outcome["y"] == Values{2, 4, 5});
  CHECK(outcome.trace("y").measured == Times{0, 20 * ms, 300 * ms});
  CHECK(outcome.counts ==
        decltype(outcome.counts){{"log.rows_missing", 2}, {"log.rows_skipped", 2}});
}

TEST_CASE("the run stops at the step that passes the last row, even a missing one") {
  CHECK(play("t,x\n0,1\n0.25,\n").trace("steps").published.back() == 300 * ms);
  CHECK(play("t,x\n5,1\n")["steps"].size() == 1);
}

TEST_CASE("with at_end hold the run goes on and nothing more is published") {
  const kgtest::TempDir folder;
  folder.write("short.csv", "t,x\n0,1\n0.1,2\n");
  folder.write("long.csv", "t,x\n0,1\n0.5,2\n");
  const auto run = [&](const char* short_end, const char* long_end) {
    return kgtest::run_file(folder.write("graph.json", fmt::format(R"({{
      "kinegraph": 1, "rate": 10, "duration": 1, "nodes": {{
      "a": {{ "type": "source.csv", "params": {{ "file": "short.csv", "at_end": "{}" }} }},
      "b": {{ "type": "source.csv", "params": {{ "file": "long.csv", "at_end": "{}" }} }},
      "held": {{ "type": "math.gain", "params": {{ "gain": 1 }}, "inputs": {{ "in": "a.out" }} }} }},
      "outputs": {{ "a": "a.out", "held": "held.out" }} }})",
                                                                   short_end, long_end)));
  };
  CHECK(run("hold", "hold")["a"] == Values{1, 2});
  CHECK(run("hold", "hold")["held"] == Values{1, 2, 2, 2, 2, 2, 2, 2, 2, 2});
  CHECK(run("stop", "stop")["held"].size() == 6);
  CHECK(run("stop", "hold")["held"].size() == 2);
}

TEST_CASE("a value is cell * scale + offset, converted from its unit") {
  const auto stick = play("t,x,z\n0,-1000,500\n1,250,1000\n",
                          R"(, "columns": ["x", 2], "scale": [0.001, 0.002], "offset": [0, -1])");
  CHECK(stick["y.0"] == Values{-1, 0.25});
  CHECK(stick["y.1"] == Values{0, 1});

  const auto rate = play("t,x\n0,40\n", R"(, "scale": 2, "offset": 10, "unit": "deg/s")");
  CHECK(rate["y"].at(0) == doctest::Approx(std::numbers::pi / 2).epsilon(1e-15));
  CHECK(rate.trace("y").unit == "rad/s");
  CHECK(play("t,x\n0,2\n", R"(, "unit": "g")")["y"] == Values{2 * 9.80665});
}

TEST_CASE("the output carries the frame") {
  const kgtest::TempDir folder;
  folder.write("log.csv", "t,x\n0,1\n");
  const auto outcome = kgtest::run_file(folder.write("graph.json", R"({
    "kinegraph": 1, "rate": 10, "nodes": {
    "a": { "type": "source.csv", "params": { "file": "log.csv", "frame": "body" } },
    "b": { "type": "source.csv", "params": { "file": "log.csv", "frame": "world" } },
    "sum": { "type": "math.add", "inputs": { "a": "a.out", "b": "b.out" } } } })"));
  CHECK(outcome.status == 2);
  CHECK(outcome.says("world"));
}

TEST_CASE("the options reach the reader") {
  const auto outcome =
      play("1,500\t100\n2,500\t300\n", R"(, "time": 1, "time_unit": "ms", "columns": 0,
                                            "separator": "tab", "decimal": ",")");
  CHECK(outcome["y"] == Values{1.5, 2.5});
  CHECK(outcome.trace("y").measured == Times{0, 200 * ms});
  CHECK(play("t,x\n0,1\n", R"(, "time": "", "time_unit": "", "columns": "")")["y"] == Values{1});
}

TEST_CASE("a bad row anywhere refuses the graph before it runs") {
  const auto outcome = play("t,x\n" + repeat("0,1\n", 200'000) + "1,oops\n", "", {.seconds = 0.1});
  CHECK(outcome.status == 2);
  CHECK(outcome.says(R"(log.csv:200002: "oops" in column "x" is not a number)"));
}

TEST_CASE("bad parameters are refused") {
  check_bad_params(R"(, "columns": [])", "the list of columns is empty");
  for (const char* column : {"-1", "1.5", "1e30", "true", "[[1]]"}) {
    check_bad_params(fmt::format(R"(, "columns": {})", column), "a column is a name, or a whole");
  }
  check_bad_params(R"(, "time": "zeit")", R"(there is no column "zeit")");
  check_bad_params(R"(, "time_unit": "m")", R"("m" is not one of ns, us, ms, s, min, h and days)");
  check_bad_params(R"(, "scale": [1, 2])", "one for each (1), not 2");
  check_bad_params(R"(, "unit": "furlong")", "furlong");
}

TEST_CASE("what is allowed but likely a mistake gets a warning") {
  CHECK(play("t,x\n0,\n1,\n").says("every row has an empty or NaN cell"));
  CHECK(play("t,x\n45352.5,1\n45352.6,2\n").says("may hold a spreadsheet's dates"));
  CHECK(play("t,x\n45352.5,1\n45352.50001,2\n", R"(, "time_unit": "days")").trace("y").measured ==
        Times{0, 864 * ms});
  CHECK(play("t_ms,x\n0,1\n", R"(, "time_unit": "s")").says("states another unit than s"));
  CHECK(play("t,x (deg)\n0,1\n").says(R"(is not converted to SI unless "unit" is set)"));
  CHECK(play("t,x (deg)\n0,1\n", R"(, "unit": "deg")").messages == "");
}

TEST_CASE("a unit that contradicts the header gets a warning that names both") {
  const auto in_metres = [](std::string_view header, std::string_view more = "") {
    return play(fmt::format("{}\n0,1\n", header), fmt::format(R"(, "unit": "m" {})", more));
  };
  for (const char* header : {"t,x (mm)", "t,x [mm]", "t,x_mm", "t,x\ns,mm"}) {
    INFO(header);
    CHECK(in_metres(header).says(R"(states the unit "mm", but is read as "m")"));
    CHECK(in_metres(header, R"(, "scale": 0.001)").messages == "");
  }
  CHECK(in_metres("t,x (Millimetres)").says("states the unit"));
  CHECK(in_metres("t,x (deg/s)").says("states the unit"));
  for (const char* header : {"t,x (m)", "t,x (meters)", "t,x (raw)", "t,x_min", "t,x (1)"}) {
    CHECK(in_metres(header).messages == "");
  }
  CHECK(play("t,x [rad s^-1]\n0,1\n", R"(, "unit": "rad/s")").messages == "");
}

TEST_CASE("a line that is passed over but may be data gets a warning") {
  const auto by_number = [](std::string_view csv) {
    return play(csv, R"(, "time": 0, "columns": 1)");
  };
  for (const char* file : {"time,x\nO,1O\n1,2\n", "a,b\nO,1O\n1,2\n", "t,x\nlost,link\n1,2\n"}) {
    CHECK(by_number(file).says("log.csv:2: this line is read as part of the header"));
  }
  CHECK(by_number("O,1O\n1,2\n").says("log.csv:1: this line is read as part of the header"));
  CHECK(by_number("O,1O,3\n1,2,3\n").says("log.csv:1: this line looks like data"));
  CHECK(play("t,y\n0,1\n1,2\nt,x\n2,3\n", R"(, "columns": "x")")
            .says("log.csv:2: this line looks like data, but all above line 4"));
  for (const char* file : {"t,x\ns,1/s\n1,2\n", "t,Gyro,\n,X,Y\n1,2,3\n", "Robot,Arm\nt,x\n1,2\n",
                           "Rate,100\nGains,1,2\nt,x\n1,2\n2,3\n", "a,b\n1,2\n"}) {
    CHECK(by_number(file).messages == "");
  }
}

TEST_CASE("a paced run gives what an unpaced one does") {
  const std::string file = "t,x\n0,1\n0.05,2\n0.1,3\n0.2,4\n";
  const auto paced = play(file, "", {.realtime = true});
  CHECK(paced["y"] == Values{1, 3, 4});
  CHECK(paced.hash == play(file).hash);
}

TEST_CASE("a run may end while the reader is still far from the end") {
  std::string file = "t,x\n";
  for (int i = 0; i < 200'000; ++i) {
    file += fmt::format("{0},{0}\n", i);
  }
  CHECK(play(file, "", {.seconds = 3})["y"] == Values{0, 1, 2});
  CHECK(play(file, R"(, "time_unit": "us")")["y"] == Values{0, 100'000, 199'999});
}

}  // namespace csvtest
