#include <doctest/doctest.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

#include "tests/support/process.hpp"

namespace arm::test {
namespace {

/// One measurement, one attempt that finds no wall, and a profile from 4 s on.
constexpr const char* inspection = R"({
  "kinegraph": 1, "rate": 100, "duration": "4.02 s",
  "params": {"file": {"default": "report.csv", "type": "path"}},
  "nodes": {
    "time": {"type": "source.ramp", "params": {"slope": 1}},
    "script": {"type": "math.lookup_table", "inputs": {"in": "time.out"},
               "params": {"x": [0.991, 0.992, 1.991, 1.992, 2.991, 2.992], "y": [0, 0, 0, 1, 1, 0]}},
    "collect": {"type": "source.step", "params": {"at": 1, "before": 1, "after": 0}},
    "profile": {"type": "source.step", "params": {"at": 4}},
    "force": {"type": "source.step", "params": {"at": 1.5, "before": 5, "after": 0}},
    "place": {"type": "source.constant", "params": {"value": [0, -0.25, 2]}},
    "wall": {"type": "source.constant", "params": {"value": 0.019}},
    "valid": {"type": "source.step", "params": {"at": 4.01, "before": 1, "after": 0}},
    "result": {"type": "thickness.measurement", "inputs": {
      "approach": "script.out", "collect": "collect.out", "profile": "profile.out",
      "force": "force.out", "place": "place.out", "reading": "wall.out", "valid": "valid.out"}},
    "report": {"type": "thickness.report", "trigger": "record", "params": {"file": "$file"},
               "inputs": {"record": "result.record"}}
  },
  "outputs": {"thickness": "result.thickness"}
})";

constexpr const char* expected_report =
    "attempt,result,time [s],x [m],y [m],z [m],thickness [m],spread [m],readings,samples,"
    "force_mean [N],force_min [N],force_max [N]\n"
    "1,measured,1,0,-0.25,2,0.019,0,100,100,5,5,5\n"
    "2,no contact,3,0,-0.25,2,,,0,0,0,0,0\n"
    "2,profile,4,0,-0.25,2,0.019,,1,1,0,0,0\n"
    "2,profile gap,4.01,0,-0.25,2,,,0,1,0,0,0\n";

struct Office : kgtest::Desk {
  Office() { write("g.json", inspection); }
};

}  // namespace

TEST_CASE(
    "the report has a row for each record, costs the tick no allocation, and is not replayed") {
  const Office office;
  const kgtest::Finished run =
      office.run({"run", "g.json", "--record", "r.mcap", "--count-allocations", "--json"});
  INFO(run.err, run.out);
  REQUIRE(run.status == 0);
  CHECK(office.read("report.csv") == expected_report);
  std::string summary = run.out;
  std::erase_if(summary, [](char c) { return c == ' ' || c == '\n'; });
  CHECK(kgtest::contains(summary, R"("total":0)"));

  office.write("report.csv", "signed off");
  CHECK(office.run({"replay", "r.mcap"}).status == 0);
  CHECK(office.run({"replay", "r.mcap", "--graph", "g.json"}).status == 0);
  CHECK(office.run({"check", "g.json"}).status == 0);
  CHECK(office.read("report.csv") == "signed off");
}

TEST_CASE("an unpaced run loses no row, however fast they come") {
  const Office office;
  REQUIRE(office.run({"run", "g.json", "--for", "204s"}).status == 0);
  const std::string text = office.read("report.csv");
  CHECK(std::count(text.begin(), text.end(), '\n') == 3 + 20000);
}

TEST_CASE("a row is in the file while the run goes on, so a crash does not lose it") {
  const Office office;
  kgtest::Process run(kgtest::kinegraph_with({"run", "g.json", "--realtime", "--for", "100s",
                                              "--set", "collect.at=0.2"}),
                      office.path());
  CHECK(kgtest::eventually([&] {
    return std::filesystem::exists(office.path("report.csv")) &&
           kgtest::contains(office.read("report.csv"), "1,measured,0.2,");
  }));
  run.signal(SIGKILL);
  CHECK(run.wait().status == -SIGKILL);
}

TEST_CASE("a full disk does not end the run, leaves whole rows, and is a fault at the end") {
  const Office office;
  const kgtest::Finished run = office.run({"run", "g.json", "--for", "20s"}, [] {
    const rlimit limit{4000, 4000};
    setrlimit(RLIMIT_FSIZE, &limit);
  });
  INFO(run.err, run.out);
  CHECK(run.status == 3);
  CHECK(kgtest::contains(run.err, "report.csv: File too large"));
  CHECK(kgtest::contains(run.out, "20 s"));
  const std::string text = office.read("report.csv");
  CHECK(text.size() > 3900);
  CHECK(text.ends_with(",0,1,0,0,0\n"));
}

TEST_CASE("a report that has nowhere to go is refused before the run") {
  const Office office;
  const kgtest::Finished lost = office.run({"run", "g.json", "--set", "file=none/r.csv"});
  CHECK(lost.status == 2);
  CHECK(kgtest::contains(lost.err, "there is no folder"));
  const kgtest::Finished folder = office.run({"run", "g.json", "--set", "file=."});
  CHECK(folder.status == 2);
  CHECK(kgtest::contains(folder.err, "is a folder"));
}

}  // namespace arm::test
