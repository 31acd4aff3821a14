// What a sweep refuses, and what it keeps when something goes wrong.
#include <csignal>
#include <filesystem>

#include "tests/tools/batch/graphs.hpp"

namespace {

bool has_rows(const Desk& desk, std::size_t rows) {
  return std::filesystem::exists(desk.path("out.csv")) &&
         lines_of(desk.read("out.csv")).size() > rows;
}

}  // namespace

TEST_CASE("a bad name or graph is refused before anything runs or is overwritten") {
  const SweepDesk desk;
  desk.write("out.csv", "earlier results");
  desk.check_refusal({"--vary", "nite=1..100000", "--csv", "out.csv"}, R"(did you mean "note"?)");
  desk.check_refusal({"--vary", "noise.sdt=1,2", "--csv", "out.csv"}, R"(did you mean "std"?)");
  desk.check_refusal({"--set", "c=1", "--seeds", "9"}, R"(no parameter "c")");
  desk.check_refusal({"--vary", "a=-200,-300"}, "at least -100");
  desk.check_refusal({"--csv", "g.json"}, "not overwritten");
  desk.check_refusal({"--vary", "note=x,out.csv", "--csv", "out.csv"}, "not overwritten");
  desk.check_refusal({"--csv", "no/such/folder.csv"}, "cannot write");
  desk.check_refusal({"--csv", "-", "--json"}, "cannot share");
  CHECK(desk.read("out.csv") == "earlier results");
  CHECK(desk.read("g.json") == product_graph());
  SweepDesk("{").check_refusal({}, "g.json:1:2: this is not JSON");
}

TEST_CASE("a graph with a device, or with no end, is refused") {
  const SweepDesk device(checked_graph("0", R"("t": {"type": "test.thermometer"})"));
  device.check_refusal({"--seeds", "2"}, R"(node "t" (test.thermometer) is a device)");
  const SweepDesk endless(checked_graph("0", "", ""));
  endless.check_refusal({}, "no end");
  CHECK(endless.sweep({"--for", "2ms"}).status == 0);
}

TEST_CASE("a device that only some runs have is not opened either") {
  const SweepDesk desk(checked_graph("0", R"("t": {"type": "test.thermometer", "when": "$real"})",
                                     R"("duration": "2 ms", "params": {"real": false})"));
  CHECK(desk.column({"--vary", "real=false,true"}, "/status") == Json{0, 2});
}

TEST_CASE("a bad value loses only its own runs, even if it comes first") {
  const SweepDesk desk;
  const Json report = desk.report({"--vary", "a=-200,1,x,2"});
  CHECK(SweepDesk::column_of(report, "/status") == Json{2, 0, 2, 0});
  CHECK(report["status"] == 1);
  CHECK(report["runs"][0]["hash"].is_null());
  CHECK(contains(report["runs"][0]["message"].get<std::string>(), "at least -100"));
  CHECK(contains(desk.sweep({"--vary", "a=1,-200"}).err,
                 "run 1 (a=-200, seed 0) is refused:\n--set a=-200: parameter"));
  CHECK(desk.report({"--vary", "a=-300..-100"})["passed"] == 1);
}

TEST_CASE("a fault or a trip loses no other run, and is the worst") {
  const SweepDesk desk(checked_graph("0", R"("t": {"type": "test.trouble"})"));
  const Json report = desk.report({"--vary", "t.deed=warn,throw,trip", "--vary", "x.value=0,2"});
  CHECK(SweepDesk::column_of(report, "/status") == Json{0, 1, 3, 3, 3, 3});
  CHECK(report["status"] == 3);
  CHECK(report["worst"]["status"] == 3);
  CHECK(contains(report["runs"][4]["message"].get<std::string>(), "the cable slipped"));
  const std::string said = desk.sweep({"--vary", "t.deed=warn,throw", "--seeds", "5"}).err;
  INFO(said);
  REQUIRE(lines_of(said).size() == 2);
  CHECK(lines_of(said)[0].ends_with("it is getting warm"));
  CHECK(lines_of(said)[1].starts_with("run 5 (t.deed=throw, seed 0): fault: node \"t\""));
}

TEST_CASE("sinks are left out of a sweep, which says so once") {
  const SweepDesk desk(checked_graph(
      "0", R"("log": {"type": "batch.log", "params": {"file": "log"}, "inputs": {"in": "x.out"}})",
      fmt::format(R"("duration": "5 ms", "plugins": ["{}"])", batch_plugin())));
  const Finished finished = desk.sweep({"--seeds", "4"});
  CHECK(finished.status == 0);
  CHECK(contains(finished.err, "leaves out sinks"));
  CHECK(finished.err.find("leaves out") == finished.err.rfind("leaves out"));
  CHECK_FALSE(std::filesystem::exists(desk.path("log")));
  const Finished alone = desk.run({"run", "g.json", "--json"});
  CHECK(desk.read("log") == "00000");
  CHECK(Json::parse(alone.out)["hash"] == desk.column({}, "/hash")[0]);
}

TEST_CASE("Ctrl-C keeps the runs that are done, and no run that was cut short") {
  const SweepDesk desk(checked_graph("0", "", R"("duration": "$length", "params": {"length": 1})"));
  Process sweep(kinegraph_with({"sweep", "g.json", "--vary", "length=1ms,2ms,1e8,1e8", "--csv",
                                "out.csv", "--json", "--threads", "2"}),
                desk.path());
  REQUIRE(eventually([&] { return has_rows(desk, 2); }));
  sweep.signal(SIGINT);
  const Finished finished = sweep.wait();
  CHECK(finished.status == 3);
  CHECK(contains(finished.err, "stopped after 2 of 4 runs"));
  CHECK(SweepDesk::column_of(Json::parse(finished.out), "/run") == Json{0, 1});
  CHECK(lines_of(desk.read("out.csv")).size() == 3);
}

TEST_CASE("an edit of the graph changes no run of a sweep that is under way") {
  const SweepDesk desk;
  Process sweep(kinegraph_with({"sweep", "g.json", "--seeds", "999999999", "--csv", "out.csv",
                                "--threads", "1"}),
                desk.path());
  REQUIRE(eventually([&] { return has_rows(desk, 1); }));
  desk.write("g.json", "{");
  const std::size_t rows = lines_of(desk.read("out.csv")).size();
  REQUIRE(eventually([&] { return has_rows(desk, rows + 3); }));
  sweep.signal(SIGTERM);
  const Finished finished = sweep.wait();
  CHECK(contains(finished.out, " passed\n"));
  CHECK_FALSE(contains(finished.err, "refused"));
}

TEST_CASE("a full disk ends the sweep with an error") {
  const Finished finished = SweepDesk().sweep({"--seeds", "999999999", "--csv", "/dev/full"});
  CHECK(finished.status == 3);
  CHECK(contains(finished.err, R"(cannot write "/dev/full")"));
}
