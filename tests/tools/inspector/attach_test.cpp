// `inspect`, `top` and `echo` on a run that was started without --inspect.
#include <csignal>
#include <filesystem>
#include <sstream>

#include "tests/tools/inspector/viewer.hpp"

namespace {

std::unique_ptr<Process> start_paced(const Room& room, const std::string& name,
                                     const std::string& graph = endless_graph) {
  room.write(name, graph);
  return room.start({"run", name, "--realtime", "--priority", "0", "--spin", "0"});
}

std::vector<Numbers> rows_of(std::string csv) {
  std::replace(csv.begin(), csv.end(), ',', ' ');
  std::istringstream lines(csv.substr(csv.find('\n') + 1));
  std::vector<Numbers> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    rows.emplace_back(std::istream_iterator<double>(cells), std::istream_iterator<double>());
  }
  return rows;
}

}  // namespace

TEST_CASE("inspect attaches to a paced run, leaves it running, and ends when it does") {
  const Room room;
  const auto run = start_paced(room, "g.json");
  room.await_runs(1);
  const Viewer first(room, {"inspect"});
  CHECK(first.call("/api/session")["mode"] == "live");
  first.process->signal(SIGINT);
  CHECK(first.process->wait().status == 0);

  room.write("g.json", "no longer the graph that runs");
  const Viewer second(room, {"inspect"});
  CHECK(second.call("/api/graph")["nodes"].size() == 2);
  run->signal(SIGTERM);
  CHECK(run->wait().status == 0);
  const Finished finished = second.process->wait();
  CHECK(finished.status == 0);
  CHECK(contains(finished.err, "The run was stopped"));
  CHECK(std::filesystem::is_empty(room.path("runs")));
}

TEST_CASE("with no run or several the commands say so, and names stay text at the terminal") {
  const Room room;
  for (const Words& command : {Words{"inspect"}, Words{"top"}, Words{"echo", "x"}}) {
    const Finished finished = room.finish(command);
    CHECK(finished.status == 2);
    CHECK(contains(finished.err, "nothing to attach to"));
  }
  const auto plain = start_paced(room, "plain.json");
  const auto odd = start_paced(room, "odd\x1b[2J.json");
  room.await_runs(2);
  const Finished several = room.finish({"top"});
  CHECK(several.status == 2);
  CHECK(contains(several.err, "plain.json"));
  const std::size_t name = several.err.find("odd\\x1b[2J.json");
  REQUIRE(name != std::string::npos);
  const int pid = std::stoi(several.err.substr(several.err.rfind('\n', name)));
  const Finished top = room.finish({"top", "--pid", std::to_string(pid)});
  CHECK(top.out.starts_with("odd\\x1b[2J.json"));
  const Finished echo = room.finish({"echo", "\x1b[2J", "--pid", std::to_string(pid)});
  CHECK(echo.status == 2);
  CHECK_FALSE(contains(several.err + top.out + echo.err, "\x1b"));
  CHECK(contains(room.finish({"top", "--pid", "1"}).err, "none of your runs"));
}

TEST_CASE("top prints one plain table of nodes, rates, costs and overruns") {
  const Room room;
  const auto run =
      start_paced(room, "g.json", graph_of(R"("clock": {"type": "test.time", "rate": 29.97},
      "hog": {"type": "test.trouble", "rate": 100, "params": {"deed": "sleep", "to": "1 h", "nap": "2 ms"}})"));
  room.await_runs(1);
  const Finished top = room.finish({"top"});
  INFO(top.out, top.err);
  CHECK(top.status == 0);
  for (const char* part : {"overrun", "test.trouble", "29.97 Hz", "100 Hz", " ms "}) {
    CHECK(contains(top.out, part));
  }
  CHECK(top.out.find("hog") < top.out.find("clock"));
}

TEST_CASE("echo prints every sample, or one in each span of time") {
  const Room room;
  const auto run = start_paced(room, "g.json");
  room.await_runs(1);
  const Finished all = room.finish({"echo", "clock.out", "twice", "--count", "150"});
  CHECK(all.status == 0);
  CHECK(all.out.starts_with("time,clock.out,twice\n"));
  const std::vector<Numbers> rows = rows_of(all.out);
  REQUIRE(rows.size() == 150);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double time = rows[0][1] + static_cast<double>(i * ms);
    REQUIRE(rows[i] == Numbers{time / 1e9, time, 2 * time});
  }
  const std::vector<Numbers> few =
      rows_of(room.finish({"echo", "clock.out", "--every", "50ms", "-n", "3"}).out);
  REQUIRE(few.size() == 3);
  CHECK(few[2][1] - few[1][1] == 50 * ms);
  CHECK(contains(room.finish({"echo", "twise"}).err, R"(did you mean "twice"?)"));
}

TEST_CASE("echo names the parts of a wide signal, and ends when its run is killed") {
  const Room room;
  const auto run = start_paced(
      room, "g.json",
      graph_of(fmt::format(R"("scan": {{"type": "source.constant", "params": {{"value": {}}}}})",
                           Json(Numbers(360, 7)).dump())));
  room.await_runs(1);
  const Finished wide = room.finish({"echo", "scan.out", "-n", "2"});
  CHECK(contains(wide.out, ",scan.out.359\n"));
  CHECK(rows_of(wide.out).at(1).at(360) == 7);
  const auto echo = room.start({"echo", "scan.out.3"});
  REQUIRE(eventually([&] { return contains(echo->out(), ",7\n"); }));
  run->signal(SIGKILL);
  const Finished finished = echo->wait();
  CHECK(finished.status == 3);
  CHECK(contains(finished.err, "crashed or was killed"));
}

TEST_CASE("--no-attach makes no socket, and a run goes on if it cannot make one") {
  const Room room;
  Words run{"run",        room.write("g.json", endless_graph), "--realtime", "--for", "10ms",
            "--no-attach"};
  CHECK(room.finish(run).status == 0);
  CHECK_FALSE(std::filesystem::exists(room.path("runs")));
  room.write("runs", "a file is in the way");
  run.pop_back();
  const Finished finished = room.finish(run);
  CHECK(finished.status == 0);
  CHECK(contains(finished.err, "warning: no viewer can attach"));
}
