// Slow disks, full disks and SIGKILL.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "tests/runtime/replay/fixtures.hpp"

namespace {

/// About 0.2 MB a second, which does not compress. It writes "log" as it starts.
std::string chatty_graph() {
  std::string nodes = R"("n0": {"type": "test.whimsy", "params": {"silence": 0}},
      "log": {"type": "test.logger", "params": {"file": "log"}, "inputs": {"in": ["n0.out"]}})";
  for (int i = 1; i < 6; ++i) {
    nodes += fmt::format(R"(, "n{}": {{"type": "test.mixer", "inputs": {{"in": ["n{}.out"]}}}})", i,
                         i - 1);
  }
  return graph_of(nodes, R"("y": "n5.out")");
}

Words recording_to(const char* file, const char* length, const Words& more) {
  Words command{"run", "g.json", "--json", "--for", length, "--record", file, "--priority", "0"};
  command.insert(command.end(), more.begin(), more.end());
  return kinegraph_with(command);
}

/// Records through a pipe that is not read until `stalls` returns.
Json record_through_pipe(const Studio& studio, const char* length, Words flags,
                         const std::function<void(const Process&)>& stalls) {
  REQUIRE(mkfifo(studio.path("pipe").c_str(), 0600) == 0);
  flags.insert(flags.end(), {"--record-buffer", "0.05"});
  Process run(recording_to("pipe", length, flags), studio.path());
  const int pipe = open(studio.path("pipe").c_str(), O_RDONLY | O_CLOEXEC);
  stalls(run);
  std::string bytes;
  std::array<char, 65536> block{};
  for (ssize_t count = 0; (count = read(pipe, block.data(), block.size())) > 0;) {
    bytes.append(block.data(), count);
  }
  close(pipe);
  studio.write("r.mcap", bytes);
  return Studio::parsed(run.wait(), 0);
}

std::function<void()> with_room(rlim_t bytes) {
  return [bytes] {
    const rlimit room{bytes, RLIM_INFINITY};
    setrlimit(RLIMIT_FSIZE, &room);
  };
}

/// The replay must stop at the first gap, and the last gap's --from must lead to the run's end.
void check_resumes(const Studio& studio, const Json& run) {
  const Finished first = studio.try_replay({"--json"});
  const Json replay = Studio::parsed(first, 0);
  CHECK(replay["identical"] == true);
  CHECK(replay["complete"] == false);
  REQUIRE(replay["gaps"].size() == run["recording"]["gap_count"]);
  CHECK(replay["gaps"][0]["from"] == run["recording"]["gaps"][0]["from"]);
  CHECK(replay["gaps"][0]["cause"] == run["recording"]["gaps"][0]["cause"]);
  CHECK(replay["time"] < replay["gaps"][0]["from"]);
  CHECK(contains(first.err, "cannot vouch"));
  const std::size_t at = first.err.rfind("--from ") + 7;
  const Json rest = studio.replay({"--from", first.err.substr(at, first.err.find('\n', at) - at)});
  CHECK(rest["complete"] == true);
  CHECK(rest["hash"] == run["hash"]);
  // A time within the gap leads to its end too.
  const double within = replay["gaps"][0]["from"].get<double>() + 1e-4;
  CHECK(studio.replay({"--from", std::to_string(within)})["from"] ==
        replay["gaps"][0]["resume_from"]);
}

}  // namespace

TEST_CASE("a paced run goes on while the disk stalls, and its replay resumes after the gap") {
  const Studio studio(chatty_graph());
  const Json run = record_through_pipe(studio, "2.5s", {"--realtime"}, [](const Process& process) {
    REQUIRE(eventually([&] { return contains(process.err(), "cannot keep up"); }));
  });
  CHECK(run["instants"] == 2500);
  check_resumes(studio, run);
}

TEST_CASE("a run that is not paced waits for a stalled disk") {
  const Studio studio(chatty_graph());
  const Json run = record_through_pipe(studio, "5s", {}, [&](const Process& /*process*/) {
    REQUIRE(eventually([&] { return studio.has("log"); }));
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  });
  CHECK(run["recording"]["gap_count"] == 0);
  CHECK(studio.replay()["hash"] == run["hash"]);
}

TEST_CASE("a disk that fills and is freed again leaves a marked gap") {
  const Studio studio(chatty_graph());
  Process process(recording_to("r.mcap", "2.6s", {"--realtime", "--snapshot-every", "0.2s"}),
                  studio.path(), with_room(180'000));
  REQUIRE(eventually([&] { return contains(process.err(), "File too large; the run goes on"); }));
  const rlimit unlimited{RLIM_INFINITY, RLIM_INFINITY};
  REQUIRE(prlimit(process.pid(), RLIMIT_FSIZE, &unlimited, nullptr) == 0);
  check_resumes(studio, Studio::parsed(process.wait(), 0));
}

TEST_CASE("a disk that stays full fails an unpaced run, whose file replays up to there") {
  const Studio studio(chatty_graph());
  const Finished finished =
      Process(recording_to("r.mcap", "5s", {}), studio.path(), with_room(400'000)).wait();
  const Json run = Studio::parsed(finished, 3);
  CHECK(run["instants"] == 5000);
  CHECK(contains(finished.err, "has a gap"));
  const Json replay = studio.replay();
  CHECK(replay["time"] > 0.4);
  CHECK(replay["gaps"].back()["cause"] == "File too large");
  CHECK(replay["complete"] == false);
}

TEST_CASE("a run that can record nothing still runs, and says so") {
  const Studio studio(chatty_graph());
  const Finished finished =
      Process(recording_to("/dev/full", "50ms", {"--realtime"}), studio.path()).wait();
  CHECK(Studio::parsed(finished, 3)["instants"] == 50);
  CHECK(contains(finished.err, "No space left on device"));
}

TEST_CASE("after SIGKILL the file replays, even if the next instant was far off") {
  const Studio studio(
      R"({"kinegraph": 1, "rate": 0.001, "nodes": {"s": {"type": "test.whimsy", "params": {"silence": 0}}}})");
  Process process(recording_to("r.mcap", "9999s", {"--realtime"}), studio.path());
  CHECK(eventually([&] {
    const Finished replay = studio.try_replay({"--json"});
    return replay.status == 0 && Json::parse(replay.out)["samples"] == 1;
  }));
  CHECK(contains(studio.run({"run", "g.json", "--record", "r.mcap", "--overwrite"}).err,
                 "another run"));
  process.signal(SIGKILL);
  process.wait();
  const Finished replay = studio.try_replay();
  CHECK(replay.status == 0);
  CHECK(contains(replay.err, "cannot vouch for anything after t = 0 s"));
}

TEST_CASE("Ctrl-C completes the recording") {
  const Studio studio(chatty_graph());
  Process process(recording_to("r.mcap", "9999s", {"--realtime"}), studio.path());
  REQUIRE(eventually([&] { return studio.has("log"); }));
  process.signal(SIGINT);
  const Json run = Studio::parsed(process.wait(), 0);
  const Json replay = studio.replay();
  CHECK(replay["complete"] == true);
  CHECK(replay["ending"] == "stopped");
  CHECK(replay["hash"] == run["hash"]);
}
