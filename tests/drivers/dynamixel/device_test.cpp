// The node against its emulator. Runs end on a condition; their durations are only backstops.
#include <doctest/doctest.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>

#include "drivers/dynamixel/codec.hpp"
#include "drivers/link/serial.hpp"
#include "tests/support/columns.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace {

/// Two servos, 3 and 7. The rig's `passed` is true once the first has been beyond 0.1 rad, and its
/// `blip` for 0.1 s from then.
class Rig {
 public:
  explicit Rig(int protocol, const std::string& inputs = "", const std::string& params = "")
      : version_(static_cast<device::dynamixel::Version>(protocol)),
        common_(R"("baud": 1000000, "ids": [3, 7], "protocol": )" + std::to_string(protocol) +
                R"(, "port": ")" + desk_.path("bus") + '"'),
        timeout_(protocol == 2 ? R"("timeout": 2.5, )" : ""),
        process_(kgtest::kinegraph_with({"run", desk_.write("rig.json", graph(inputs, params)),
                                         "--csv=rig.csv", "--spin=1us", "--no-lock"}),
                 desk_.path()) {
    kgtest::eventually(
        [&] { return access(desk_.path("bus").c_str(), F_OK) == 0 || !process_.err().empty(); });
  }

  /// The driver's graph. It ends 60 ms after the node "done", or a trip if there is none, turns
  /// true. The goal is a constant, or with "later" among the nodes, 0 until that is true.
  std::string driver(const std::string& params, const std::string& goal, const std::string& nodes,
                     const std::string& guard = R"("safe": "hold")") const {
    const std::string done = kgtest::contains(nodes, "\"done\"") ? "done.out" : "state.tripped";
    const std::string wish =
        kgtest::contains(nodes, "\"later\"")
            ? R"({"type": "math.gain", "inputs": {"in": {"from": "later.out", "delay": true}},
              "params": {"gain": )" +
                  goal + "}}"
            : R"({"type": "source.constant", "params": {"value": )" + goal + "}}";
    return R"({"kinegraph": 1, "rate": 100, "duration": "30 s", "until": "over.out", "nodes": {)" +
           nodes + R"(
      "state": {"type": "safety.status"},
      "since": {"type": "filter.integrator", "inputs": {"in": ")" +
           done + R"("}},
      "over": {"type": "math.compare", "params": {"threshold": 0.055}, "inputs": {"in": "since.out"}},
      "wish": )" +
           wish + R"(,
      "bus": {"type": "device.dynamixel", "params": {)" +
           timeout_ + params + common_ + R"(},
              "inputs": {"goal": {"from": "wish.out", "limits": [-99, 99], "max_age": "20 s", )" +
           guard + R"(}}}},
      "outputs": {"position": "bus.position", "velocity": "bus.velocity", "current": "bus.current",
                  "temperature": "bus.temperature", "voltage": "bus.voltage",
                  "health": "bus.health"}})";
  }

  const kgtest::Desk& desk() const { return desk_; }

  kgtest::Columns finish() {
    await_ping();
    process_.signal(SIGINT);
    const kgtest::Finished finished = process_.wait();
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
    return kgtest::columns_of(desk_.read("rig.csv"));
  }

 private:
  /// Its answer shows that the rig has read all that came before.
  void await_ping() const {
    const device::Port port = device::open_serial(desk_.path("bus"), {1'000'000});
    device::Frame ping;
    device::dynamixel::add_packet(ping, version_, 3, device::dynamixel::do_ping);
    REQUIRE(kgtest::eventually([&] {
      port.write(ping);
      return port.wait(POLLIN, device::now() + 50 * device::millisecond);
    }));
  }

  std::string graph(const std::string& inputs, const std::string& params) const {
    return R"({"kinegraph": 1, "rate": 1000, "nodes": {
      "beyond": {"type": "math.compare", "params": {"threshold": 0.1},
                 "inputs": {"in": {"from": "bus.shaft.0", "delay": true, "max_age": "20 s"}}},
      "clock": {"type": "filter.integrator", "inputs": {"in": "beyond.out"}},
      "passed": {"type": "math.compare", "inputs": {"in": "clock.out"}},
      "late": {"type": "math.compare", "params": {"threshold": 0.1}, "inputs": {"in": "clock.out"}},
      "blip": {"type": "math.subtract", "inputs": {"a": "passed.out", "b": "late.out"}},
      "second": {"type": "math.gain", "params": {"gain": [0, 1]}, "inputs": {"in": "passed.out"}},
      "chance": {"type": "math.gain", "params": {"gain": 0.004}, "inputs": {"in": "passed.out"}},
      "bus": {"type": "emulator.dynamixel", "params": {)" +
           params + common_ + R"(},
              "inputs": {)" +
           inputs + R"(}}},
      "outputs": {"shaft": "bus.shaft", "goal": "bus.goal", "torque": "bus.torque"}})";
  }

  kgtest::Desk desk_;
  device::dynamixel::Version version_;
  std::string common_;
  std::string timeout_;
  kgtest::Process process_;
};

/// A node that is true while an output of the bus is above a threshold.
std::string above(const std::string& name, const std::string& signal, double threshold) {
  return '"' + name + R"(": {"type": "math.compare", "params": {"threshold": )" +
         std::to_string(threshold) + R"(}, "inputs": {"in": {"from": "bus.)" + signal +
         R"(", "max_age": "20 s"}}},)";
}

kgtest::Outcome run_armed(const std::string& graph) {
  return kgtest::run_graph(graph, {.arm = true});
}

/// Both in the long tests, and else only this one.
std::vector<int> protocols(int usual) {
  return kgtest::runs_long_tests() ? std::vector{1, 2} : std::vector{usual};
}

const std::string patient = R"("max_misses": 1000, )";
constexpr double one_count = 0.00154;

TEST_CASE("each mode of each protocol drives its servos, and ends safe") {
  for (const std::string mode : {"position", "multi_turn", "velocity", "current"}) {
    for (const int protocol : mode == "position" ? protocols(2) : std::vector{1, 2}) {
      INFO("protocol ", protocol, ", ", mode);
      const bool turns = mode == "multi_turn";
      const bool places = turns || mode == "position";
      // The second servo passes the end of its turn, except in position mode.
      Rig rig(protocol, "",
              std::string(R"("initial": [0, -3.1], )") +
                  (mode == "current" ? "" : R"("models": ["MX-106", "MX-28"], )"));
      const double second = turns ? -3.25 : places ? -3 : -2;
      const kgtest::Outcome run = run_armed(rig.driver(
          (patient + R"("mode": ")").append(mode).append("\", "),
          (places ? "[0.15, " : "[2, ") + std::to_string(second) + "]",
          above("done", "position.0", 0.14), places ? R"("safe": "hold")" : R"("safe": 0)"));
      REQUIRE_MESSAGE(run.status == 0, run.messages);
      CHECK(std::abs(run["position.1"].front() + 3.1) < one_count);
      CHECK(run["voltage.1"].back() == doctest::Approx(12));
      CHECK(run["temperature.0"].back() == doctest::Approx(298.15));
      if (places) {
        CHECK(std::abs(run["position.1"].back() - second) < 0.02);
      } else {
        CHECK(run["position.1"].back() < -3.2);
        CHECK(std::abs(run[mode + ".1"].back() + 2) < 0.15);
      }
      const kgtest::Columns truth = rig.finish();
      CHECK(std::abs(truth.at("goal.1").back() - (places ? second : 0)) < one_count);
      CHECK(truth.at("torque.1").back() == 1);
    }
  }
}

TEST_CASE("unarmed, it reads and gives no torque, even with an idle position") {
  for (const int protocol : protocols(1)) {
    Rig rig(protocol, "", R"("initial": [0.05, -1], )");
    const kgtest::Outcome run = kgtest::run_graph(rig.driver(
        patient, "[1, 1]", above("done", "position.0", 0.04), R"("safe": "hold", "idle": 1)"));
    REQUIRE_MESSAGE(run.status == 0, run.messages);
    CHECK(std::abs(run["position.1"].back() + 1) < one_count);
    const kgtest::Columns truth = rig.finish();
    CHECK(std::ranges::max(truth.at("torque.0")) == 0);
  }
}

TEST_CASE("to hold is to freeze with torque on, after a trip or a disarm") {
  for (const std::string how : {"trip", "disarm"}) {
    for (const int protocol : protocols(how == "trip" ? 1 : 2)) {
      INFO("protocol ", protocol, ", ", how);
      Rig rig(protocol);
      const std::string nodes = above("done", "position.0", 0.02) +
                                R"("switch": {"type": "safety.switch", "inputs": {")" + how +
                                R"(": "done.out"}},)";
      const std::string graph = rig.driver(patient + R"("max_speed": 0.5, )", "[3, -3]", nodes);
      const kgtest::Outcome run = run_armed(graph);
      CHECK_MESSAGE(run.status == (how == "trip" ? 3 : 0), run.messages);
      const kgtest::Columns truth = rig.finish();
      const std::vector<double>& seen = run["position.0"];
      const double frozen = truth.at("goal.0").back();
      CHECK(frozen > 0.05 - one_count);
      CHECK(frozen < std::ranges::max(seen) + 0.03 + one_count);
      CHECK(std::abs(truth.at("goal.1").back() + frozen) < 2 * one_count);
      CHECK(truth.at("torque.0").back() == 1);
    }
  }
}

TEST_CASE("the guardian freezes servos that have no timeout" *
          doctest::skip(!kgtest::runs_long_tests())) {
  Rig rig(1);
  const std::string graph = rig.driver(patient + R"("max_speed": 0.5, )", "[3, -3]", "");
  kgtest::Process run(kgtest::kinegraph_with({"run", "--arm", rig.desk().write("run.json", graph)}),
                      rig.desk().path());
  usleep(1'000'000);
  run.signal(SIGKILL);
  usleep(1'000'000);
  const kgtest::Columns truth = rig.finish();
  CHECK(truth.at("shaft.0").back() > 0.1);
  CHECK(truth.at("shaft.0").back() < 0.6);
  CHECK(truth.at("torque.0").back() == 1);
}

TEST_CASE("a servo's own fault trips with its cause, and the others hold") {
  for (const int protocol : protocols(2)) {
    Rig rig(protocol, R"("overloaded": "second.out")");
    const std::string nodes = above("known", "health.errors", 0) + R"("done": {
        "type": "math.multiply", "inputs": {"a": "known.out", "b": "state.tripped"}},)";
    const kgtest::Outcome run =
        run_armed(rig.driver(patient + R"("max_speed": 2, )", "[3, 3]", nodes));
    CHECK_MESSAGE(run.says("servo 7 reports an overload"), run.messages);
    CHECK(run.status == 3);
    CHECK(run["health.errors"].back() == 32);
    const kgtest::Columns truth = rig.finish();
    CHECK(truth.at("torque.0").back() == 1);
    CHECK(truth.at("goal.0").back() < std::ranges::max(run["position.0"]) + 0.03 + one_count);
  }
}

TEST_CASE("a servo that falls silent is named") {
  Rig rig(2, R"("unpowered": "second.out")");
  const kgtest::Outcome run = run_armed(rig.driver(R"("max_misses": 25, )", "[0.2, 0.2]", ""));
  CHECK_MESSAGE(run.says("servo 7 has stopped answering"), run.messages);
  CHECK(run["health.lost_samples"].back() >= 25);
}

TEST_CASE("servos that come back from a power cut get no torque until it is armed again") {
  for (const int protocol : protocols(1)) {
    Rig rig(protocol, R"("unpowered": "blip.out", "unplugged": "blip.out")");
    const kgtest::Outcome run =
        run_armed(rig.driver(patient + R"("mode": "velocity", )", "[3, 3]",
                             above("done", "health.reconnections", 0), R"("safe": 0)"));
    CHECK_MESSAGE(run.says("it was unplugged"), run.messages);
    CHECK(run["health.reconnections"].back() == 1);
    const kgtest::Columns truth = rig.finish();
    CHECK(truth.at("torque.0").back() == 0);
  }
}

// Torque and watchdog are read back in turn, so the long tests try several phases.
TEST_CASE("servos whose power dips are not given torque again") {
  for (int frames = 40; frames < (kgtest::runs_long_tests() ? 52 : 41); frames += 3) {
    Rig rig(2, R"("unpowered": "blip.out")");
    const kgtest::Outcome run =
        run_armed(rig.driver(patient, "[1, 1]", above("later", "health.frames", frames)));
    CHECK_MESSAGE(run.says("has lost its torque"), run.messages);
    const kgtest::Columns truth = rig.finish();
    CHECK(truth.at("torque.0").back() + truth.at("torque.1").back() == 0);
  }
}

TEST_CASE("a servo of 1.0 that forgets its turns is not sent to make them up") {
  Rig rig(1, R"("unpowered": "blip.out")", R"("initial": [0, 3.1], )");
  const kgtest::Outcome run =
      run_armed(rig.driver(patient + R"("mode": "multi_turn", )", "[0.2, 3.3]", ""));
  CHECK_MESSAGE(run.says("servo 7 has lost count of its turns"), run.messages);
  CHECK(rig.finish().at("goal.1").back() < 0);
}

TEST_CASE("a watchdog that has stopped the servos trips the graph") {
  const Rig rig(2);
  const std::string graph = rig.desk().write("run.json", rig.driver(patient, "[0, 0]", ""));
  const kgtest::Process run(
      kgtest::kinegraph_with({"run", graph, "--arm", "--hang-after=30s", "--set=bus.timeout=40ms"}),
      rig.desk().path());
  CHECK(kgtest::eventually([&] {
    usleep(50'000);
    run.signal(SIGSTOP);
    usleep(60'000);
    run.signal(SIGCONT);
    return kgtest::contains(run.err(), "heard nothing for its timeout");
  }));
}

TEST_CASE("noise is counted, and never read as a value") {
  Rig rig(2, R"("noise": "chance.out")", R"("initial": [0.2, -1], )");
  const kgtest::Outcome run =
      run_armed(rig.driver(patient, "[0.2, -1]", above("done", "health.bad_frames", 4)));
  REQUIRE_MESSAGE(run.status == 0, run.messages);
  CHECK(run["health.bad_frames"].back() > 4);
  CHECK(std::abs(std::ranges::min(run["position.1"]) + 1) < one_count);
  CHECK(std::abs(std::ranges::max(run["position.1"]) + 1) < one_count);
}

TEST_CASE("what the servos cannot do is refused, with the cause") {
  const Rig rig(2, "", R"("models": ["MX-64", "MX-28"], )");
  const auto refused = [&](const std::string& params, const std::string& goal,
                           const std::string& safe, const char* cause) {
    const kgtest::Outcome run = run_armed(rig.driver(patient + params, goal, "", safe));
    CHECK(run.status != 0);
    CHECK_MESSAGE(run.says(cause), run.messages);
  };
  const std::string hold = R"("safe": "hold")";
  refused(R"("mode": "current", )", "[0, 0]", R"("safe": 0)", "servo 7 is an MX-28");
  refused("", "[0, 0]", R"("safe": 1)", "not what its wire calls safe");
  refused(R"("mode": "velocity", "max_speed": 1, )", "[0, 0]", hold, "only for positions");
  refused("", "[0, 4]", hold, "servo 7 takes goals from -3.142 to 3.14 rad, not 4");
  CHECK(run_armed(rig.driver(patient, "[0.05, 0]", above("done", "position.0", 0.04))).status == 0);
  refused(R"("mode": "multi_turn", )", "[0, 0]", hold, "servo 3 has torque in another mode");
}

TEST_CASE("check warns of a bus that is too slow") {
  const kgtest::Desk desk;
  desk.write("graph.json", R"({"kinegraph": 1, "rate": 100, "nodes": {
      "bus": {"type": "device.dynamixel", "params": {"port": "none", "ids": [1, 2]}}}})");
  // A write of 24 bytes, requests of 16 and 14, and replies of 32, 32 and 18.
  const std::string said = desk.run({"check", "graph.json"}).err;
  CHECK_MESSAGE(kgtest::contains(said, "at 57600 baud, 136 bytes a cycle allow at most 38 Hz"),
                said);
  CHECK(desk.run({"check", "graph.json", "--set=bus.baud=1000000"}).err.empty());
}

}  // namespace
