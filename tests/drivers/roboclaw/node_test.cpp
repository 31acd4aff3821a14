#include <fmt/core.h>
#include <poll.h>

#include <csignal>
#include <numbers>
#include <thread>

#include "tests/drivers/faults/trial.hpp"
#include "tests/drivers/roboclaw/bench.hpp"
#include "tests/support/hex.hpp"

namespace {

using kgtest::contains;
using kgtest::from_hex;

/// Each input is a constant.
std::string claw_rig(const std::map<std::string, std::string>& inputs = {},
                     const std::string& params = "") {
  std::string nodes;
  std::string wires;
  for (const auto& [name, value] : inputs) {
    nodes += fmt::format(R"("{}": {{"type": "source.constant", "params": {{"value": {}}}}},)", name,
                         value);
    wires += fmt::format(R"({0}"{1}": "{1}.out")", wires.empty() ? "" : ",", name);
  }
  return fmt::format(R"({}"claw": {{"type": "emulator.roboclaw", "inputs": {{{}}},
      "params": {{{} "port": "emulated", "baud": 460800, "counts_per_turn": [1000, 500]}}}})",
                     nodes, wires, params);
}

/// It asks for 1000 and -1000 counts a second. SIGUSR2 arms it. `until` counts once all
/// readings have come.
const char* const claw_graph = R"({"kinegraph": 1, "rate": "$rate",
    "params": {"rate": 100, "safe": 0, "until": "false"}, "until": "end.now",
    "nodes": {
      "wish": {"type": "source.constant", "params": {"value": [6.283185, -12.56637]}},
      "armer": {"type": "test.saboteur", "params": {"deed": "none"}, "inputs": {"in": "wish.out"}},
      "claw": {"type": "device.roboclaw",
        "params": {"port": "tap", "baud": 460800, "counts_per_turn": [1000, 500],
                   "read_velocity": true, "max_misses": 500},
        "inputs": {"speed": {"from": "wish.out", "limits": [-20, 20], "max_age": 30, "safe": "$safe"}}},
      "end": {"type": "task.state_machine",
        "params": {"inputs": [{"name": "bad"}, {"name": "good"}, {"name": "heat"}, {"name": "volts"},
                              {"name": "amps"}],
                   "states": [{"name": "ON"}],
                   "outputs": [{"name": "now", "value": "$until"}]},
        "inputs": {"bad": {"from": "claw.health.bad_frames", "max_age": 30},
                   "heat": {"from": "claw.temperature", "max_age": 30},
                   "volts": {"from": "claw.voltage", "max_age": 30},
                   "amps": {"from": "claw.current.0", "max_age": 30},
                   "good": {"from": "claw.health.frames", "max_age": 30}}}},
    "outputs": {"angle": "claw.angle", "velocity": "claw.velocity", "current": "claw.current",
                "voltage": "claw.voltage", "temperature": "claw.temperature"}})";

struct ClawRun {
  Emulated emulated;
  faults::Wiretap tap{emulated.desk.path("tap"), emulated.open(460800)};
  kgtest::Process run;

  ClawRun(const std::string& rig, const kgtest::Words& flags)
      : emulated(rig), run(words(flags), emulated.desk.path()) {}

  kgtest::Words words(kgtest::Words flags) const {
    flags.insert(flags.begin(), {"run", emulated.desk.write("graph.json", claw_graph),
                                 "--hang-after=30s", "--csv=out.csv"});
    return kgtest::kinegraph_with(flags);
  }
  bool has_sent(const char* hex) const { return contains(tap.sent(), from_hex(hex)); }
  bool sends(const char* hex) {
    return tap.pass_until([&] { return has_sent(hex); });
  }
  bool says(const char* text) {
    return tap.pass_until([&] { return contains(run.err(), text); });
  }
  std::vector<Row> finish() {
    tap.pass_until([&] { return !faults::is_running(run.pid()); });
    const kgtest::Finished finished = run.wait();
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
    return rows_of(emulated.desk.read("out.csv"));
  }
};

/// What comes back, up to `length` bytes or for 10 s.
std::string reply_to(const device::Port& port, const char* hex, std::size_t length) {
  port.write(bytes_of(from_hex(hex)));
  std::string reply;
  std::array<std::uint8_t, 64> buffer{};
  while (reply.size() < length && port.wait(POLLIN, device::now() + 10'000 * device::millisecond)) {
    reply += text_of(std::span(buffer).first(port.read(buffer)));
  }
  return reply;
}

}  // namespace

TEST_CASE("a RoboClaw is read in SI units on a noisy line, and is not driven until it is armed") {
  // 1000 and -1 counts.
  ClawRun test(
      claw_rig(
          {{"angle", "[6.283185, -0.012566]"}, {"current", "[1.5, -0.25]"}, {"noise", "0.02"}}),
      {"--set=until=bad >= 2 && good >= 30"});
  for (const Row& row : test.finish()) {
    CHECK(row.at("angle.0") == doctest::Approx(2 * std::numbers::pi));
    CHECK(row.at("angle.1") == doctest::Approx(-2 * std::numbers::pi / 500));
    CHECK(row.at("current.0") == 1.5);
    CHECK(row.at("current.1") == -0.25);
    CHECK(row.at("voltage") == 12);
    CHECK(row.at("temperature") == doctest::Approx(298.15));
  }
  CHECK(test.has_sent("80 0E 02 38 17"));
  CHECK(!test.has_sent("80 25"));
}

TEST_CASE("a RoboClaw's own timeout is turned off where it would not be safe") {
  SUBCASE("for a load that must be held, whose commands run out instead") {
    ClawRun test(claw_rig(), {"--arm", "--set=claw.on_silence=hold"});
    CHECK(test.sends("80 2B 00 00 03 E8 00 00 00 C8 FF FF FC 18 00 00 00 C8 01 5E B5"));
    CHECK(test.has_sent("80 0E 00 18 55"));
  }
  SUBCASE("for a safe speed other than 0") {
    ClawRun test(claw_rig(), {"--arm", "--set=safe=1"});
    CHECK(test.sends("80 25 00 00 03 E8 FF FF FC 18 82 90"));
    CHECK(test.has_sent("80 0E 00 18 55"));
  }
}

TEST_CASE("a RoboClaw's error trips with its cause") {
  ClawRun test(claw_rig({{"status", "3"}}), {"--arm"});
  CHECK(test.says("trip: node \"claw\""));
  CHECK(contains(test.run.err(), "(emergency stop, temperature)"));
}

TEST_CASE("a RoboClaw that held a load and comes back with other counts cannot be armed") {
  ClawRun test(claw_rig({{"angle", "[100, 0]"}}), {"--arm", "--set=claw.on_silence=hold"});
  REQUIRE(test.sends("80 2B"));
  test.tap.unplug();
  REQUIRE(test.says("trip: "));
  const Emulated restarted(claw_rig());
  faults::Wiretap tap(test.emulated.desk.path("tap"), restarted.open(460800));
  REQUIRE(
      tap.pass_until([&] { return tap.sent().rfind("\x80\x25") > tap.sent().find("\x80\x25"); }));
  CHECK(tap.pass_until([&] {
    test.run.signal(SIGUSR2);
    return contains(test.run.err(), "its encoders have jumped");
  }));
  CHECK(!contains(tap.sent(), "\x80\x2b"));
}

TEST_CASE("check refuses a RoboClaw's mistakes, and says when its bus is too slow") {
  const kgtest::Desk desk;
  desk.write("graph.json", claw_graph);
  const auto complaint = [&](const char* set) {
    return desk.run({"check", "graph.json", "--set", set}).err;
  };
  CHECK(complaint("rate=100").empty());
  // 45 bytes of ten bits, and four waits of 0.5 ms.
  CHECK(contains(complaint("claw.baud=38400"), "allow at most 72 Hz"));
  CHECK(contains(complaint("rate=5"), "a command must last for two"));
  CHECK(contains(complaint("claw.counts_per_turn=[1,2,3]"), "one for each"));
}

TEST_CASE("the emulated RoboClaw ignores a bad packet, ends a distance, and times out") {
  const Emulated emulated(claw_rig());
  const device::Port port = emulated.open(460800);
  const auto rests = [&] { return reply_to(port, "80 4F", 10).starts_with(std::string(8, '\0')); };
  CHECK(reply_to(port, "80 0E 02 38 16 80 0F", 3).starts_with('\0'));

  CHECK(reply_to(port, "80 2B 00 00 03 E8 00 00 00 C8 FF FF FC 18 00 00 00 C8 01 5E B5", 1) ==
        "\xff");
  const auto count = [&] {
    return device::big_endian<std::int32_t>(bytes_of(reply_to(port, "80 4E", 10)), 4);
  };
  REQUIRE(kgtest::eventually([&] { return count() < -100 && rests(); }));
  CHECK(std::abs(count() + 200) <= 4);  // one turn of its loop

  CHECK(reply_to(port, "80 0E 02 38 17", 1) == "\xff");
  REQUIRE(kgtest::eventually([&] {
    return reply_to(port, "80 25 00 00 03 E8 FF FF FC 18 82 90", 1) == "\xff" && !rests();
  }));
  CHECK(kgtest::eventually([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(230));
    return rests();
  }));
}

TEST_CASE("each step of a RoboClaw that cannot keep up gives a reading or a count") {
  const Emulated emulated(claw_rig());
  emulated.desk.write("g.json",
                      R"({"kinegraph": 1, "rate": 2000, "outputs": {"angle": "claw.angle"},
      "nodes": {"wish": {"type": "source.constant", "params": {"value": [0, 0]}},
        "claw": {"type": "device.roboclaw",
          "params": {"port": "emulated", "baud": 460800, "counts_per_turn": [1000, 500],
                     "max_misses": 500},
          "inputs": {"speed": {"from": "wish.out", "limits": [-1, 1], "max_age": 30, "safe": 0}}}}})");
  const kgtest::Finished run =
      emulated.desk.run({"run", "g.json", "--for", "0.3", "--csv", "out.csv", "--json"});
  INFO(run.out, run.err);
  const auto count = [&](const char* name) {
    const std::size_t at = run.out.find(fmt::format("\"claw.{}\"", name));
    return at == std::string::npos ? 0 : std::stoi(run.out.substr(run.out.find(':', at) + 1));
  };
  // The emulator answers only once a millisecond.
  CHECK(count("skipped_cycles") > 0);
  const auto steps = std::ssize(rows_of(emulated.desk.read("out.csv"))) + count("skipped_cycles") +
                     count("samples_skipped") + count("lost_samples") + count("outdated_commands");
  CHECK(steps <= 600);
  CHECK(steps >= 590);  // The last few are still under way.
}
