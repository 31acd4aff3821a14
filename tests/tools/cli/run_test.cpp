#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace {

std::string endless_graph() { return graph_of(R"("t": {"type": "test.time"})", R"("t": "t.out")"); }

}  // namespace

TEST_CASE(
    "--csv has a row for each instant with news, holds values, and is empty before the first") {
  const Desk desk;
  desk.write("g.json", graph_of(R"("pose": {"type": "test.pose", "rate": 300},
      "late": {"type": "test.time", "rate": 200, "params": {"from": "5 ms"}}, "unseen": {"type": "test.time"})",
                                R"("pose": "pose.out", "late": "late.out")"));
  desk.write("out.csv", std::string(10'000, 'x'));
  CHECK(desk.run({"run", "g.json", "--for", "8ms", "--csv", "out.csv"}).status == 0);
  CHECK(desk.read("out.csv") ==
        "time,late,pose.position.0,pose.position.1,pose.heading,pose.mode,pose.valid\n"
        "0,,0,2,0.5,7,1\n"
        "0.003333333,,0.003333333,2,0.5,7,1\n"
        "0.005,5e+06,0.003333333,2,0.5,7,1\n"
        "0.006666666,5e+06,0.006666666,2,0.5,7,1\n");
  CHECK(desk.run({"run", "g.json", "--for", "8ms", "--csv", "-"}).out == desk.read("out.csv"));
}

TEST_CASE("numbers in --csv read back exactly, and a long run loses no row") {
  const Desk desk;
  const std::string graph = graph_of(R"("n": {"type": "source.noise", "params": {"std": 1e-5}})",
                                     R"("n": "n.out")", R"("duration": "300 s")");
  desk.write("g.json", graph);
  const std::string table = desk.run({"run", "g.json", "--seed", "9", "--csv", "-"}).out;
  Numbers read;
  for (std::size_t at = table.find('\n'); (at = table.find(',', at + 1)) != std::string::npos;) {
    read.push_back(std::strtod(table.c_str() + at + 1, nullptr));
  }
  const bool same = read == run_graph(graph, {.seed = 9})["n"];
  CHECK(same);
}

TEST_CASE("the exit status tells a failed check from bad input and from a fault") {
  const Desk desk;
  desk.write(
      "g.json",
      graph_of(R"("n": {"type": "test.trouble", "params": {"deed": "throw", "at": "10 ms"}})",
               R"("n": "n.steps")", R"("checks": [{"name": "few", "signal": "n", "max": 5}])"));
  CHECK(desk.run({"run", "g.json", "--for", "5ms"}).status == 0);

  const Finished failed = desk.run({"run", "g.json", "--for", "7 ms", "--json"});
  CHECK(failed.status == 1);
  const auto report = nlohmann::json::parse(failed.out);
  CHECK(report["checks"][0]["name"] == "few");
  CHECK(report["checks"][0]["value"] == 7);
  CHECK(report["checks"][0]["passed"] == false);
  CHECK(report["time"] == 0.007);
  CHECK(report["hash"].get<std::string>().size() == 16);

  const Finished fault = desk.run({"run", "g.json", "--for", "1", "--csv", "out.csv"});
  CHECK(fault.status == 3);
  CHECK(contains(fault.err, "node \"n\" (test.trouble) at t = 0.01 s"));
  CHECK(desk.read("out.csv").ends_with("0.009,10\n"));

  for (const Words& bad : std::vector<Words>{{"run"},
                                             {},
                                             {"fly"},
                                             {"run", "none.json"},
                                             {"run", "g.json", "--for", "3 m"},
                                             {"run", "g.json", "--for", "-1"},
                                             {"run", "g.json", "--for", ""},
                                             {"run", "g.json", "--seed", "-1"},
                                             {"run", "g.json", "--threads", "0"},
                                             {"run", "g.json", "--plot", "a.png"},
                                             {"run", "g.json", "--csv", "no/such/folder.csv"}}) {
    const Finished refused = desk.run(bad);
    INFO(refused.err);
    CHECK(refused.status == 2);
    CHECK(refused.out.empty());
    CHECK_FALSE(refused.err.empty());
  }
}

TEST_CASE("a run that is refused leaves the user's files alone") {
  const Desk desk;
  const std::string graph = graph_of(
      R"("s": {"type": "source.csv", "params": {"file": "in.csv", "time": "t", "columns": "x"}})",
      R"("x": "s.out")");
  desk.write("g.json", graph);
  desk.write("in.csv", "t,x\n0,1\n");
  desk.write("old.csv", "precious");
  CHECK(desk.run({"run", "g.json", "--csv", "./in.csv", "--plot", "new.svg"}).status == 2);
  CHECK(desk.run({"run", "g.json", "--csv", "g.json"}).status == 2);
  CHECK(desk.run({"run", "g.json", "--csv", "old.csv", "--set", "s.columns=y"}).status == 2);
  CHECK(desk.run({"run", "g.json", "--csv", "old.csv", "--plot", "no/folder.svg"}).status == 2);
  CHECK(desk.read("in.csv") == "t,x\n0,1\n");
  CHECK(desk.read("g.json") == graph);
  CHECK(desk.read("old.csv") == "precious");
  CHECK_FALSE(std::filesystem::exists(desk.path("new.svg")));
}

TEST_CASE("a path given with --set is relative to the current folder") {
  const Desk desk;
  desk.write("graphs/g.json",
             graph_of(R"("s": {"type": "test.settings", "params": {"file": "$file"}})",
                      R"("bytes": "s.out.3")", R"("duration": "1 ms", "params": {"file": "f"})"));
  desk.write("graphs/f", "1");
  desk.write("f", "22");
  CHECK(desk.run({"run", "graphs/g.json", "--csv", "-"}).out == "time,bytes\n0,1\n");
  CHECK(desk.run({"run", "--set", "file=f", "graphs/g.json", "--csv", "-"}).out ==
        "time,bytes\n0,2\n");
}

TEST_CASE("a full disk is reported") {
  const Desk desk;
  desk.write("g.json", endless_graph());
  const Finished finished = desk.run({"run", "g.json", "--for", "20s", "--csv", "/dev/full"});
  CHECK(finished.status == 3);
  CHECK(contains(finished.err, "No space left"));
}

TEST_CASE("a paced run does not wait for a stalled file, and counts the rows that it drops") {
  const Desk desk;
  std::string values = "0";
  for (int i = 1; i < 4000; ++i) {
    values += ",1";
  }
  desk.write(
      "g.json",
      graph_of(fmt::format(R"("c": {{"type": "source.constant", "params": {{"value": [{}]}}}},
      "w": {{"type": "test.trouble", "params": {{"deed": "warn", "at": "399 ms"}}}})",
                           values),
               R"("c": "c.out")"));
  REQUIRE(mkfifo(desk.path("pipe").c_str(), 0600) == 0);
  const int reader = open(desk.path("pipe").c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  Process process(kinegraph_with({"run", "g.json", "--for", "0.4", "--realtime", "--priority", "0",
                                  "--csv", "pipe", "--json"}),
                  desk.path());
  CHECK(eventually([&] { return contains(process.err(), "at t = 0.399 s"); }));
  std::array<char, 65536> block{};
  fcntl(reader, F_SETFL, 0);
  std::int64_t lines = 0;
  for (ssize_t count = 0; (count = read(reader, block.data(), block.size())) > 0;) {
    lines += std::count(block.begin(), block.begin() + count, '\n');
  }
  close(reader);
  const std::int64_t dropped = nlohmann::json::parse(process.wait().out)["counts"]["rows_dropped"];
  CHECK(dropped > 0);
  CHECK(lines - 1 + dropped == 400);
}

TEST_CASE("Ctrl-C and its kin stop a run cleanly, and keep its files") {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const Desk desk;
    desk.write("g.json", endless_graph());
    desk.write("out.csv", "");
    Words arguments{"run", "g.json", "--csv", "out.csv", "--plot", "out.svg", "--json"};
    if (signal != SIGTERM) {
      arguments.insert(arguments.end(), {"--realtime", "--priority", "0"});
    }
    Process process(kinegraph_with(arguments), desk.path(), [] { std::signal(SIGHUP, SIG_DFL); });
    REQUIRE(eventually([&] { return std::filesystem::file_size(desk.path("out.csv")) > 100; }));
    process.signal(signal);
    const Finished finished = process.wait();
    const auto report = nlohmann::json::parse(finished.out);
    const std::string table = desk.read("out.csv");
    CHECK(finished.status == 0);
    CHECK(contains(finished.err, "runs until it is stopped"));
    CHECK(report["ending"] == "stopped");
    CHECK(report["instants"] == std::count(table.begin(), table.end(), '\n') - 1);
    CHECK(desk.read("out.svg").ends_with("</svg>\n"));
  }
}

TEST_CASE("a long run shows its progress at a terminal, and only there") {
  const Desk desk;
  desk.write("g.json", endless_graph());
  const Words arguments{"run",        "g.json",     "--for", "1.5s",
                        "--realtime", "--priority", "0",     "--no-lock"};
  Process piped(kinegraph_with(arguments), desk.path());
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
  REQUIRE((terminal >= 0 && unlockpt(terminal) == 0));
  const int screen = open(ptsname(terminal), O_RDWR | O_NOCTTY | O_CLOEXEC);
  CHECK(desk.run(arguments, [&] { dup2(screen, STDERR_FILENO); }).status == 0);
  std::string shown(4096, '\0');
  shown.resize(std::max<ssize_t>(read(terminal, shown.data(), shown.size()), 0));
  close(screen);
  close(terminal);
  CHECK(contains(shown, " of 1.5 s ("));
  CHECK(shown.ends_with("\r\x1b[K"));
  CHECK(piped.wait().err.empty());
}

TEST_CASE("without privileges a paced run goes on, and says in one line what to change") {
  const Desk desk;
  desk.write("g.json", endless_graph());
  const Finished finished =
      desk.run({"run", "g.json", "--for", "20ms", "--realtime", "--cpu", "1000"}, [] {
        const rlimit none{0, 0};
        setrlimit(RLIMIT_RTPRIO, &none);
        prctl(PR_CAPBSET_DROP, CAP_SYS_NICE);
      });
  CHECK(finished.status == 0);
  CHECK(std::count(finished.err.begin(), finished.err.end(), '\n') == 1);
  CHECK(contains(finished.err, "rtprio 80"));
  CHECK(contains(finished.err, "not pinned to CPU 1000"));
  for (const char* part : {"no priority", "p50", "p99", "overruns", "costliest"}) {
    CHECK(contains(finished.out, part));
  }
}

TEST_CASE("the summary finds the costly node, and the one that allocates") {
  const Desk desk;
  desk.write("g.json", graph_of(R"("a": {"type": "test.time"},
      "greedy": {"type": "test.trouble", "params": {"deed": "allocate", "at": "3 ms", "to": "10 ms"}},
      "sleepy": {"type": "test.trouble", "params": {"deed": "sleep", "to": 1}})"));
  const auto report = nlohmann::json::parse(
      desk.run({"run", "g.json", "--for", "20ms", "--count-allocations", "--json"}).out);
  CHECK(report["allocations"] == nlohmann::json::parse(R"({"total": 7, "nodes": {"greedy": 7}})"));
  CHECK(report["timing"]["costliest"][0]["node"] == "sleepy");
  CHECK(report["timing"]["costliest"][0]["steps"] == 20);
}

TEST_CASE("delays, queues, guards, trips, warnings and slow work allocate nothing in the tick") {
  const Desk desk;
  desk.write("g.json", graph_of(R"("t": {"type": "test.time", "params": {"nan_at": "20 ms"}},
      "w": {"type": "test.trouble", "params": {"deed": "warn", "to": 1}},
      "slow": {"type": "test.probe", "trigger": "in", "latency": "3 ms", "inputs": {"other": "w.steps",
        "in": {"from": "t.out", "delay": "2 ms", "queue": 2, "max_age": 1, "limits": [0, 1], "safe": 0}}})",
                                R"("x": "slow.out")",
                                R"("checks": [{"trip": true}, {"signal": "x", "min": 0}])"));
  for (const char* pacing : {"--no-lock", "--realtime"}) {
    const auto report =
        nlohmann::json::parse(desk.run({"run", "g.json", "--for", "50ms", pacing, "--csv",
                                        "out.csv", "--count-allocations", "--json"})
                                  .out);
    CHECK(report["trips"] == 1);
    CHECK(report["allocations"]["total"] == 0);
  }
}

TEST_CASE("Ctrl-Z and Ctrl-\\ leave an actuator safe") {
  for (const int signal : {SIGTSTP, SIGQUIT}) {
    const Desk desk;
    desk.write(
        "g.json",
        graph_of(
            R"("t": {"type": "test.time"}, "m": {"type": "test.motor", "params": {"port": "log"},
        "inputs": {"in": {"from": "t.out", "limits": [1, 1], "max_age": 60, "safe": -7}}})"));
    desk.write("log", "");
    Process process(kinegraph_with({"run", "g.json", "--arm", "--priority", "0", "--no-lock",
                                    "--hang-after", "60s"}),
                    desk.path());
    REQUIRE(eventually([&] { return !desk.read("log").empty(); }));
    process.signal(signal);
    REQUIRE(eventually([&] { return desk.read("log").ends_with(" -7\nclosed\n"); }));
    CHECK(process.wait().status == 0);
  }
}

TEST_CASE("parallel branches allocate nothing, and a worker's allocations are counted") {
  const Desk desk;
  desk.write(
      "g.json",
      graph_of(
          R"("a": {"type": "test.trouble", "params": {"deed": "sleep", "to": 1, "nap": "200 us"}},
      "b": {"type": "test.trouble", "params": {"deed": "sleep", "to": 1, "nap": "200 us"}},
      "c": {"type": "test.trouble", "params": {"deed": "allocate", "to": 1}, "inputs": {"in": "b.out"}})"));
  const auto report =
      nlohmann::json::parse(desk.run({"run", "g.json", "--for", "100ms", "--threads", "2",
                                      "--count-allocations", "--json"})
                                .out);
  CHECK(report["timing"]["parallel_levels"] > 0);
  CHECK(report["allocations"]["total"] == 100);
}
