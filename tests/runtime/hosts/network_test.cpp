// `kinegraph run --host` on Cyclone DDS, in two network namespaces.
#include "tests/runtime/hosts/network.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>

#include "tests/support/process.hpp"

namespace kgtest {
namespace {

using Json = nlohmann::json;

/// A loop through both hosts. The budget is wide, so that a busy computer keeps within it.
constexpr const char* loop_graph = R"({
  "kinegraph": 1, "rate": 100, "duration": "2 s",
  "params": {"budget": 0.2, "back": "$budget", "max_age": 0.6, "gain": 2, "rearm": 99, "stop": 99},
  "nodes": {
    "goal": {"host": "ground", "type": "source.noise", "params": {"std": 1}, "rate": 130},
    "pid": {"host": "ground", "type": "control.pid", "params": {"kp": "$gain", "ki": 1},
      "inputs": {"target": "goal.out", "measured": {"from": "lag.out", "delay": "$back"}}},
    "rearm": {"host": "ground", "type": "source.step", "params": {"at": "$rearm", "after": 1}},
    "stop": {"host": "ground", "type": "source.step", "params": {"at": "$stop", "after": 1}},
    "switch": {"host": "ground", "type": "safety.switch", "inputs": {"arm": "rearm.out", "trip": "stop.out"}},
    "lag": {"host": "robot", "type": "filter.low_pass", "params": {"tau": 0.1},
      "inputs": {"in": {"from": "pid.out", "delay": "$budget"}}},
    "status": {"host": "robot", "type": "safety.status"},
    "motor": {"host": "robot", "type": "test.motor", "params": {"port": "motor.txt"},
      "inputs": {"in": {"from": "pid.out", "delay": "$budget", "limits": [-77, 77], "max_age": "$max_age", "safe": -77}}}
  },
  "outputs": {"command": "pid.out", "position": "lag.out", "armed": "status.armed"},
  "checks": [{"name": "commands", "signal": "command", "statistic": "count", "min": 1},
             {"name": "moves", "signal": "position", "statistic": "count", "min": 1}]
})";

struct Host {
  Finished finished;
  Json report;

  std::uint64_t count(const char* name) const { return report.at("counts").value(name, 0U); }
  bool says(std::string_view text) const { return contains(finished.err, text); }
};

struct Field : Desk {
  static constexpr int ground = 0;
  static constexpr int robot = 1;

  Network network;
  Words common;
  std::array<Words, 2> before;  // the command
  std::array<std::optional<Process>, 2> processes;

  explicit Field(Words arguments = {}) : common(std::move(arguments)) {
    write("graph.json", loop_graph);
  }

  static std::string name(int side) { return side == ground ? "ground" : "robot"; }

  void start(int side, const Words& more = {}) {
    Words words = kinegraph_with({"run", "graph.json", "--json", "--hang-after", "60s", "--no-lock",
                                  "--host", name(side), "--csv", name(side) + ".csv", "--record",
                                  name(side) + ".mcap", "--overwrite", "--peer",
                                  fmt::format("10.77.0.{}", 2 - side), "--wait", "60s", "--arm"});
    words.insert(words.begin(), before.at(side).begin(), before.at(side).end());
    words.insert(words.end(), common.begin(), common.end());
    words.insert(words.end(), more.begin(), more.end());
    processes.at(side).emplace(words, path(), network.enter(side));
  }
  void start_both() {
    start(ground);
    start(robot);
  }
  Process& process(int side) {
    return processes.at(side).value();
  }  // NOLINT(bugprone-unchecked-optional-access)

  Host finish(int side) {
    const Finished finished = process(side).wait();
    return {finished, Json::parse(finished.out, nullptr, false)};
  }
  /// Its recording must replay too.
  Host finish_with(int side, int status) {
    const Host host = finish(side);
    REQUIRE_MESSAGE(host.finished.status == status, name(side), ": ", host.finished.err,
                    host.finished.out);
    const Finished replayed = run({"replay", name(side) + ".mcap", "--json"});
    REQUIRE_MESSAGE(replayed.status == 0, replayed.err, replayed.out);
    CHECK(Json::parse(replayed.out).at("hash") == host.report.at("hash"));
    return host;
  }

  std::string motor() const {
    return access(path("motor.txt").c_str(), F_OK) == 0 ? read("motor.txt") : "";
  }
  void wait_for_motor(std::string_view text) const {
    REQUIRE(eventually([&] { return contains(motor(), text); }));
  }

  /// By time, the values of a column.
  std::map<std::string, std::string> column(const std::string& file,
                                            const std::string& heading) const {
    std::istringstream lines(read(file));
    std::map<std::string, std::string> values;
    std::size_t place = 0;
    for (std::string line; std::getline(lines, line);) {
      Words cells;
      std::istringstream row(line);
      for (std::string cell; std::getline(row, cell, ',');) {
        cells.push_back(cell);
      }
      place = place > 0 ? place : std::find(cells.begin(), cells.end(), heading) - cells.begin();
      values[cells.at(0)] = cells.at(place);
    }
    return values;
  }

  void expect_as_one_process() {
    const Host near = finish_with(ground, 0);
    const Host far = finish_with(robot, 0);
    CHECK_MESSAGE(near.report.at("counts").empty(), near.finished.out);
    CHECK(far.count("pid.out.late") + far.count("pid.out.lost") == 0);
    CHECK(near.report.at("checks").size() == 1);
    CHECK(near.report.at("time") == far.report.at("time"));
    // One process is paced by the motor, so a stand-in that is no device takes its place.
    std::string text = read("graph.json");
    write("whole.json", text.replace(text.find("test.motor"), 10, "test.model_motor"));
    Words words{"run", "whole.json", "--csv", "whole.csv"};
    words.insert(words.end(), common.begin(), common.end());
    REQUIRE(run(words).status == 0);
    CHECK(read("ground.csv").starts_with("time,command\n"));
    CHECK((column("ground.csv", "command") == column("whole.csv", "command")));
    CHECK((column("robot.csv", "position") == column("whole.csv", "position")));
  }
};

}  // namespace

TEST_SUITE("namespaces" * doctest::skip(!Network::is_possible())) {
  TEST_CASE("within the wires' delays, jitter and some loss change no sample") {
    Field field({"--set", "budget=0.5", "--set", "max_age=0.9", "--count-allocations"});
    field.network.delay_ms[0] = field.network.delay_ms[1] = 10;
    field.network.jitter_ms = 30;
    field.start_both();
    field.wait_for_motor("\n600000000 ");
    field.network.loss_percent = 3;
    field.wait_for_motor("\n1000000000 ");
    field.network.loss_percent = 0;
    field.expect_as_one_process();
    CHECK(Json::parse(field.process(Field::ground).out()).at("allocations").at("total") == 0);
  }

  TEST_CASE("the ways may be as unequal as their budgets") {
    Field field({"--set", "budget=0.5", "--set", "back=0.1", "--set", "max_age=0.9"});
    field.network.delay_ms[Field::ground] = 300;
    field.start_both();
    field.expect_as_one_process();
  }

  TEST_CASE("hosts stay in step though one clock is a day off and gains 1%") {
    Field field({"--for", "3s"});
    field.network.delay_ms[0] = field.network.delay_ms[1] = 5;
    field.before[Field::ground] = {
        "unshare",
        "--time",
        "--monotonic",
        "86400",
        "--fork",
        "env",
        "ASAN_OPTIONS=verify_asan_link_order=0:intercept_tls_get_addr=0",
        "LD_PRELOAD=" + build_path("tests/preload/libdrifting_clock.so")};
    field.start_both();
    field.expect_as_one_process();
    // By its own clock it took 1% longer, as it followed the robot's.
    const double speed = Json::parse(field.process(Field::ground).out()).at("timing").at("speed");
    CHECK(speed < 0.995);
  }

  TEST_CASE("samples that are all late are counted, and trip the guard that never had one") {
    Field field({"--set", "budget=0.02", "--set", "max_age=0.3", "--for", "1s"});
    field.network.delay_ms[0] = field.network.delay_ms[1] = 60;
    field.start_both();
    const Host robot = field.finish_with(Field::robot, 3);
    CHECK(robot.says("no sample has come from its host in time"));
    CHECK(robot.count("pid.out.late") >= 95);
    CHECK(field.finish_with(Field::ground, 3).says(R"(host "robot" tripped: motor.in)"));
    CHECK(contains(field.motor(), "\n900000000 -77\n"));
  }

  TEST_CASE("a partition trips both; after it, only an arming moves the motor again") {
    Field field({"--set", "rearm=3", "--for", "3.8s"});
    field.start_both();
    field.wait_for_motor("\n400000000 ");
    field.network.loss_percent = 100;
    field.wait_for_motor("0 -77\n");
    REQUIRE(eventually([&] { return contains(field.process(Field::ground).err(), "is lost"); }));
    field.network.loss_percent = 0;
    const Host robot = field.finish_with(Field::robot, 0);
    CHECK(field.finish_with(Field::ground, 0).says(R"(host "robot" is back)"));
    CHECK(robot.report.at("trips") == 1);
    CHECK(robot.count("pid.out.late") + robot.count("pid.out.lost") >= 15);
    CHECK(contains(field.motor(), "\n2900000000 -77\n"));
    CHECK_FALSE(contains(field.motor(), "\n3700000000 -77\n"));
    CHECK(field.column("robot.csv", "armed").at("3.7") == "1");
  }

  TEST_CASE("a host that hears the other, but is not heard, cannot be armed") {
    Field field({"--set", "rearm=1", "--set", "budget=0.05", "--for", "1.6s"});
    field.start_both();
    field.wait_for_motor("\n100000000 ");
    field.network.muted = Field::ground;
    CHECK(field.finish_with(Field::ground, 3).says(R"(host "robot" is lost)"));
    field.finish_with(Field::robot, 3);
  }

  TEST_CASE("when a host is killed the other goes safe; it rejoins, and --arm does not re-arm") {
    for (const int victim : {Field::ground, Field::robot}) {
      CAPTURE(victim);
      Field field({"--for", "60s"});
      field.start_both();
      const Process& survivor = field.process(1 - victim);
      field.wait_for_motor("\n300000000 ");
      field.process(victim).signal(SIGKILL);
      field.process(victim).wait();
      field.wait_for_motor(victim == Field::robot ? "frame -77\n" : "0 -77\n");
      const std::size_t safe_from = field.motor().rfind("-77\n");
      field.start(victim);
      REQUIRE(eventually([&] { return contains(survivor.err(), "is back"); }));
      std::this_thread::sleep_for(std::chrono::milliseconds(900));
      survivor.signal(SIGTERM);
      const Host back = field.finish_with(victim, 3);
      const Host stayed = field.finish_with(1 - victim, 3);
      CHECK(back.says("must be re-armed"));
      CHECK(contains(field.run({"info", Field::name(victim) + ".mcap"}).out,
                     Field::name(victim) + ", from "));
      CHECK(back.report.at("host").at("joined") > 0.3);
      CHECK(back.report.at("checks").at(0).at("value") > 10);
      CHECK(back.report.at("ending") == "stopped");
      CHECK(stayed.report.at("host").at("peers").at(0).at("losses") == 1);
      std::istringstream lines(field.motor().substr(safe_from));
      for (std::string line; std::getline(lines, line);) {
        REQUIRE_MESSAGE((line.ends_with("-77") || line == "closed"), line);
      }
    }
  }

  TEST_CASE("a stop switch on one host trips the other") {
    Field field({"--set", "stop=0.4", "--for", "1s"});
    field.start_both();
    CHECK(field.finish_with(Field::robot, 3).says(R"(host "ground" tripped: switch)"));
    field.finish_with(Field::ground, 3);
    CHECK(contains(field.motor(), "\n900000000 -77\n"));
  }

  TEST_CASE("a different seed or graph is refused by name, and nothing is opened") {
    for (const auto& [flag, value, reason] :
         {std::tuple("--seed", "7", R"(host "robot" has seed 7, and this host has seed 0)"),
          std::tuple("--set", "gain=3",
                     R"(host "robot" runs a different graph (graph.json), first at node "pid")")}) {
      Field field;
      field.start(Field::ground);
      field.start(Field::robot, {flag, value});
      const Host ground = field.finish(Field::ground);
      CHECK(ground.finished.status == 2);
      CHECK_MESSAGE(ground.says(reason), ground.finished.err);
      CHECK(field.finish(Field::robot).finished.status == 2);
      CHECK(field.motor().empty());
    }
  }

  TEST_CASE("on loopback nothing leaves the computer, and a stranger or a double does no harm") {
    Field field;
    const auto launch = [&](const char* host, const char* seed, int side) {
      return std::make_unique<Process>(
          kinegraph_with({"run", "graph.json", "--host", host, "--seed", seed, "--for", "60s",
                          "--wait", side == 0 ? "60s" : "0.5s", "--hang-after", "60s", "--no-lock",
                          "--arm"}),
          field.path(), field.network.enter(side));
    };
    const auto ground = launch("ground", "0", 0);
    const Finished alone = launch("robot", "0", 1)->wait();
    CHECK(alone.status == 2);
    CHECK(contains(alone.err, R"(host "ground" did not answer within)"));
    const auto robot = launch("robot", "0", 0);
    field.wait_for_motor("\n300000000 ");
    const auto twin = launch("ground", "0", 0);
    CHECK(contains(twin->wait().err, R"(another process runs host "ground")"));
    CHECK(contains(launch("ground", "1", 0)->wait().err, "has seed 0, and this host has seed 1"));
    ground->signal(SIGINT);
    CHECK(ground->wait().status == 0);
    CHECK(robot->wait().status == 0);
    CHECK(field.network.packets == 0);
  }
}

}  // namespace kgtest
