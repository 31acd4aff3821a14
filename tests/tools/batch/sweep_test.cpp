// What a sweep reports.
#include <fcntl.h>
#include <unistd.h>

#include "tests/tools/batch/graphs.hpp"

namespace {

/// Two slow nodes in a row, after noise.
std::string slow_graph() {
  return graph_of(
      R"("noise": {"type": "source.noise", "params": {"std": 1}},
         "first": {"type": "test.trouble", "latency": "2 ms", "inputs": {"in": "noise.out"}},
         "second": {"type": "test.trouble", "latency": "3 ms", "inputs": {"in": "first.out"}})",
      R"("out": "second.out")", R"("duration": "20 ms")");
}

Json run_in_shell(const Desk& desk, const std::string& command) {
  const Finished finished = desk.tool({"sh", "-c", command + " --json"});
  INFO(command, "\n", finished.err);
  REQUIRE(!finished.out.empty());
  return Json::parse(finished.out);
}

}  // namespace

TEST_CASE("each run of a sweep gives what `run` gives") {
  const SweepDesk desk;
  const Json runs = desk.report({"--vary", "a=2,20", "--seeds", "4..5", "--for", "7ms"})["runs"];
  REQUIRE(runs.size() == 4);
  CHECK(runs[0]["hash"] != runs[1]["hash"]);
  for (const Json& run : runs) {
    const Json alone =
        Json::parse(desk.run({"run", "g.json", "--json", "--for", "7ms", "--seed",
                              run["seed"].dump(), "--set", "a=" + run["values"]["a"].dump()})
                        .out);
    CHECK(run["hash"] == alone["hash"]);
    CHECK(run["status"] == alone["status"]);
  }
}

TEST_CASE("the summary gives each check's passes, least, mean, greatest and worst") {
  const SweepDesk desk;
  const Json report = desk.report({"--vary", "a=3,12,-1,2"});
  CHECK(report["status"] == 1);
  CHECK(report["checks"] == R"([{"name": "product", "unit": "", "runs": 4, "passed": 3, "least": -1,
      "mean": 4, "greatest": 12, "worst": 12, "worst_run": 1}])"_json);
  const std::string text = desk.sweep({"--vary", "a=3,12,-1,2"}).out;
  INFO(text);
  CHECK(contains(text, "g.json: 4 runs: 3 passed, 1 failed\n"));
  CHECK(contains(text, "  product  3 of 4  -1     4     12        12     1       final <= 10\n"));
  CHECK(contains(text, "worst: run 1 (a=12, seed 0)"));
}

TEST_CASE("all output is the same bytes with any number of threads") {
  const SweepDesk desk;
  const auto output = [&](const char* threads, const char* format) {
    const Finished finished =
        desk.sweep({"--vary", "a=-101:11:15", "--vary", "b=0.1,0.7,x,1.3", "--seeds", "2", "--csv",
                    "out.csv", "--threads", threads, format});
    return finished.out + finished.err + desk.read("out.csv");
  };
  for (const char* format : {"--json", "--for=2ms"}) {
    const std::string alone = output("1", format);
    CHECK(contains(alone, "\n119,1,11,1.3,1,"));
    CHECK(output("2", format) == alone);
    CHECK(output("9", format) == alone);
  }
}

TEST_CASE("graphs with slow nodes finish, and agree, with any number of threads") {
  const SweepDesk desk(slow_graph());
  const Json alone = desk.column({"--seeds", "12", "--threads", "1"}, "/hash");
  CHECK(alone[0] == Json::parse(desk.run({"run", "g.json", "--json"}).out)["hash"]);
  CHECK(desk.column({"--seeds", "12", "--threads", "2"}, "/hash") == alone);
  CHECK(desk.column({"--seeds", "12", "--threads", "8"}, "/hash") == alone);
}

TEST_CASE("the worst run has the least margin, as a share of each bound") {
  // Run 1 comes within 1 of 100, and run 0 within 0.0005 of 0.001. "exact" is the same in all.
  const SweepDesk desk(graph_of(R"("x": {"type": "source.constant", "params": {"value": "$x"}})",
                                "",
                                R"("duration": "2 ms", "params": {"x": [0, 0]}, "checks": [
         {"name": "exact", "signal": "x.out", "statistic": "count", "min": 2, "max": 2},
         {"signal": "x.out.0", "max": 0.001}, {"signal": "x.out.1", "near": 0, "within": 100}])"));
  const Json worst = desk.report({"--vary", "x=[0.0005, 0],[0, -99],[0, 98]"})["worst"];
  CHECK(worst["run"] == 1);
  CHECK(worst["checks"][1]["margin"] == 1);
  CHECK(worst["checks"][2]["margin"] == 0.01);
  CHECK(desk.report({"--vary", "x=[0, 150],[0.003, 0],[0, 98]"})["worst"]["run"] == 1);
}

TEST_CASE("the worst run's command reproduces it through a shell, whatever its words hold") {
  const Desk desk;
  const std::string file = "it's $(a) `b` \"c\" \\d *é\x1b\xff.csv";
  desk.write(file, "time,x\n0,3\n1,4\n");
  desk.write("other.csv", "time,x\n0,1\n1,1\n");
  desk.write("-a b.json", graph_of(R"("log": {"type": "source.csv", "params": {"file": "$file"}},
                         "y": {"type": "sensor.noise", "params": {"std": 1},
                               "inputs": {"in": "log.out"}})",
                                   R"("y": "y.out")",
                                   R"("params": {"file": {"type": "path"}},
                         "checks": [{"signal": "y", "statistic": "mean", "max": 5}])"));
  Words arguments{"sweep",     "--vary",   "file=other.csv," + file,
                  "--seeds",   "3..6",     "--set",
                  "y.std=1 %", "--for",    "50 ms",
                  "--",        "-a b.json"};
  const Finished finished = desk.run(arguments);
  INFO(finished.err);
  REQUIRE(finished.status == 0);
  CHECK_FALSE(contains(finished.out, "\x1b"));
  arguments.insert(arguments.begin() + 1, "--json");
  const Json worst = Json::parse(desk.run(arguments).out)["worst"];
  CHECK(worst["run"] >= 4);
  CHECK(contains(finished.out, "hash " + worst["hash"].get<std::string>()));
  CHECK(run_in_shell(desk, lines_of(finished.out).back())["hash"] == worst["hash"]);
  CHECK(run_in_shell(desk, worst["command"])["hash"] == worst["hash"]);
}

TEST_CASE("the table has a column for every check, even one that only some runs have") {
  const SweepDesk desk(
      graph_of(R"("x": {"type": "source.constant", "params": {"value": "$seed"}})", "",
               R"("duration": "2 ms", "params": {"seed": 0, "note": ""}, "checks": [
         {"name": "=a,\"b\"", "signal": "x.out", "max": 2, "when": "= $seed > 0"},
         {"name": "same", "signal": "x.out", "max": 0, "when": "= $seed < 0"},
         {"name": "same", "signal": "x.out", "max": 9, "from": "1 s"}])"));
  const Finished finished =
      desk.sweep({"--vary", "seed=-1.5,3", "--vary", "note=@x", "--csv", "-"});
  const Json hashes = desk.column({"--vary", "seed=-1.5,3"}, "/hash");
  CHECK(lines_of(finished.out) ==
        Words{R"(run,seed,seed (2),note,status,hash,"'=a,""b""","'=a,""b"".passed",)"
              "same,same.passed,same (2),same (2).passed,message",
              fmt::format("0,0,-1.5,'@x,1,{},,,-1.5,1,,0,", hashes[0].get<std::string>()),
              fmt::format("1,0,3,'@x,1,{},3,0,,,,0,", hashes[1].get<std::string>())});
  CHECK(contains(finished.err, "2 runs: 0 passed, 2 failed"));
}

TEST_CASE("progress shows at a terminal, and nowhere else") {
  const SweepDesk desk;
  CHECK(desk.sweep({"--seeds", "50"}).err.empty());

  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
  REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
  const Process sweep(kinegraph_with({"sweep", "g.json", "--seeds", "999999999", "--threads", "1"}),
                      desk.path(),
                      [&] { dup2(open(ptsname(terminal), O_WRONLY | O_NOCTTY), STDERR_FILENO); });
  std::string shown;
  CHECK(eventually([&] {
    std::array<char, 256> bytes{};
    shown.append(bytes.data(), std::max<ssize_t>(read(terminal, bytes.data(), bytes.size()), 0));
    return contains(shown, " of 999999999 runs (0%), ") && contains(shown, " left");
  }));
  close(terminal);
}
