#include <doctest/doctest.h>

#include <filesystem>

#include "tests/drivers/faults/maestro_graphs.hpp"

namespace {

struct Stage : kgtest::Desk {
  Stage() {
    write("robot/hardware.json", maestro_graph());
    write("robot/rig.json", R"({"kinegraph": 1, "rate": 1000, "duration": "0.3 s",
      "params": {"servo_port": "unused", "wanted": "1800 us"},
      "nodes": {"servo": {"type": "emulator.maestro", "params": {"port": "$servo_port", "channels": [2]}}},
      "outputs": {"pulse": "servo.pulses"},
      "checks": [{"name": "moves", "signal": "pulse", "statistic": "max", "near": "$wanted", "within": 1e-9},
                 {"name": "ends safe", "signal": "pulse", "statistic": "final", "near": "1500 us", "within": 1e-9}]})");
    std::filesystem::create_directory(path("temporary"));
  }

  kgtest::Finished rehearse(kgtest::Words flags) const {
    flags.insert(flags.begin(), {"rehearse", "robot", "--arm", "--hang-after=30s"});
    const std::string temporary = path("temporary");
    kgtest::Finished finished = run(flags, [&] { setenv("TMPDIR", temporary.c_str(), 1); });
    CHECK(std::filesystem::is_empty(temporary));
    return finished;
  }
};

}  // namespace

TEST_CASE("a rehearsal runs both graphs, and the rig's checks count") {
  const Stage stage;
  const kgtest::Finished good = stage.rehearse({"--record=run.mcap", "--rig-csv=rig.csv"});
  CHECK_MESSAGE(good.status == 0, good.out, good.err);
  CHECK(kgtest::contains(good.out, "ends safe"));
  CHECK(stage.read("rig.csv").starts_with("time,pulse"));
  CHECK(stage.run({"replay", "run.mcap"}).status == 0);
  CHECK(stage.rehearse({"--rig-set=wanted=1ms", "--for=0.05s"}).status == 1);
}

TEST_CASE("a rehearsal never drives a port that the rig did not make") {
  const Stage stage;
  faults::Wiretap real(stage.path("real"));
  const kgtest::Finished finished = stage.rehearse({"--set=servo_port=real"});
  CHECK(finished.status == 2);
  CHECK(kgtest::contains(finished.err, "would drive a real device"));
  real.pass_for(0);
  CHECK(real.sent().empty());
}

TEST_CASE("a rehearsal whose rig is missing or broken says so") {
  const Stage stage;
  CHECK(kgtest::contains(stage.rehearse({"--rig=none.json"}).err, "none.json"));
  const kgtest::Finished unwritable = stage.rehearse({"--rig-csv=no/such/folder.csv"});
  CHECK(unwritable.status == 2);
  CHECK(kgtest::contains(unwritable.err, "no/such/folder.csv"));
}

TEST_CASE("nor does its rig, and a real sensor must be asked for") {
  const Stage stage;
  faults::Wiretap real(stage.path("real"));
  const auto with = [&](const char* file, const std::string& node) {
    std::string graph = stage.read(file);
    stage.write(file, graph.insert(graph.find(R"("nodes": {)") + 10, node));
  };
  with("robot/hardware.json",
       R"("range": {"type": "device.tfmini", "params": {"port": "real", "model": "s"}},)");
  CHECK(kgtest::contains(stage.rehearse({}).err, "would open a real device"));
  const kgtest::Finished asked =
      stage.rehearse({"--set=range.port=" + stage.path("real"), "--for=0.05s"});
  CHECK(asked.status != 2);
  CHECK(kgtest::contains(asked.err, "so it may be real"));

  with("robot/rig.json",
       R"("stray": {"type": "device.maestro", "params": {"port": "../real", "channels": [0]},
      "inputs": {"pulses": {"from": "servo.pulses", "limits": [0, 1], "max_age": 1, "safe": 0, "idle": 0.001}}},)");
  const kgtest::Finished refused = stage.rehearse({"--set=range.port=" + stage.path("real")});
  CHECK(refused.status == 2);
  CHECK(kgtest::contains(refused.err, "would drive a real device"));
  real.pass_for(0);
  CHECK(real.sent().empty());
}

TEST_CASE("a rehearsal refuses a node that sends over UDP, even to its default peer") {
  const Stage stage;
  std::string rig = stage.read("robot/rig.json");
  rig.insert(rig.find(R"("nodes": {)") + 10, R"("autopilot": {"type": "emulator.mavlink_udp"},)");
  stage.write("robot/rig.json", rig);
  // With no hardware graph the rig never starts, so nothing is sent even if this test fails.
  std::filesystem::remove(stage.path("robot/hardware.json"));
  const kgtest::Finished refused = stage.rehearse({});
  CHECK(refused.status == 2);
  CHECK_MESSAGE(kgtest::contains(refused.err, "would open a real device"), refused.err);
}
