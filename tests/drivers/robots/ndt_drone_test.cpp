// graphs/ndt_drone/hardware.json against its rig.
#include <doctest/doctest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>

#include "tests/support/columns.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace {

/// The rig's outputs, from the true state.
class RigTable {
 public:
  explicit RigTable(const std::string& csv) : columns_(kgtest::columns_of(csv)) {}

  double end() const { return columns_.at("time").back(); }
  double first_time(const std::string& name, double value, double from = 0) const {
    const std::vector<double>& values = columns_.at(name);
    const auto found = std::find(values.begin() + row(from), values.end(), value);
    REQUIRE_MESSAGE(found != values.end(), name, " never becomes ", value);
    return columns_.at("time")[found - values.begin()];
  }
  double at(const std::string& name, double time) const { return columns_.at(name).at(row(time)); }
  std::pair<double, double> range(const std::string& name, double from, double to) const {
    const auto values = columns_.at(name).begin();
    REQUIRE(row(from) < row(to));
    const auto [low, high] = std::minmax_element(values + row(from), values + row(to));
    return {*low, *high};
  }
  double spread(const std::string& name, double from, double to) const {
    const auto [low, high] = range(name, from, to);
    return high - low;
  }

 private:
  std::ptrdiff_t row(double time) const {
    const std::vector<double>& times = columns_.at("time");
    return std::lower_bound(times.begin(), times.end(), time) - times.begin();
  }

  std::map<std::string, std::vector<double>> columns_;
};

struct Rehearsal : kgtest::Desk {
  kgtest::Finished finished;

  /// Whatever happens in it, it must replay exactly, with the rig gone.
  explicit Rehearsal(kgtest::Words flags) {
    flags.insert(flags.begin(), {"rehearse", kgtest::source_path("graphs/ndt_drone"), "--record",
                                 "run.mcap", "--rig-csv", "rig.csv", "--hang-after", "10s"});
    finished = run(flags);
    const kgtest::Finished replay = run({"replay", "run.mcap"});
    CHECK_MESSAGE(replay.status == 0, finished.err, replay.out, replay.err);
  }
};

void check_frozen(const RigTable& rig, double from, double to) {
  for (const char* name : {"joints.0", "joints.1", "joints.2", "joints.3", "joints.4"}) {
    CHECK_MESSAGE(rig.spread(name, from, to) < 1e-4, name);
  }
  CHECK(rig.spread("battery", from, to) == 0);
  CHECK(rig.spread("set_points", from, to) == 0);
  CHECK(rig.range("pump", from, to).second == 0);
  CHECK(rig.range("armed", from, to).second == 0);
}

/// The arm starts home by a minimum-jerk move of 20 s, which covers 0.12% of the way in a second.
void check_gentle_return(const RigTable& rig, double rearmed) {
  for (const char* name : {"joints.0", "joints.1", "joints.2", "joints.3", "joints.4"}) {
    CHECK_MESSAGE(rig.spread(name, rearmed, rearmed + 1) < 0.005, name);
  }
  CHECK(rig.spread("battery", rearmed, rearmed + 1) < 0.002);
  const double led = rig.first_time("offboard", 1, rearmed);
  for (const char* name : {"target.0", "target.1", "target.2"}) {
    CHECK_MESSAGE(rig.spread(name, rearmed, led + 0.5) < 0.02, name);
  }
}

TEST_CASE("the drone's hardware graph and rig load without a warning") {
  const kgtest::Desk desk;
  for (const std::string name : {"hardware", "rig"}) {
    const kgtest::Finished checked =
        desk.run({"check", kgtest::source_path("graphs/ndt_drone/" + name + ".json")});
    CHECK(checked.status == 0);
    CHECK_MESSAGE(checked.err.empty(), checked.err);
  }
}

TEST_CASE("the radio's right, forward, up and turn right become forward, left, up and turn left") {
  const kgtest::Outcome run =
      kgtest::run_graph(R"({"kinegraph": 1, "rate": 100, "duration": 0.01,
    "nodes": {
      "rc": {"type": "source.constant",
             "params": {"value": [0.13, 0.23, 0.02, 0.43, 0, 0, 0, 0, 0, 0, 0, 0]}},
      "radio": {"inputs": {"channels": "rc.out"}, "graph": ")" +
                        kgtest::source_path("graphs/ndt_drone/parts/radio.json") + R"("}},
    "checks": [{"signal": "radio.stick", "near": [0.2, -0.1, 0, -0.4], "within": 1e-12}]})");
  CHECK_MESSAGE(run.status == 0, run.messages);
}

TEST_CASE("the start of a rehearsal of the drone replays exactly") {
  const Rehearsal rehearsal({"--arm", "--for", "0.5s", "--rig-set", "judge=false"});
  // A loaded computer may trip it.
  CHECK_MESSAGE((rehearsal.finished.status == 0 || rehearsal.finished.status == 3),
                rehearsal.finished.err);
}

TEST_CASE("the drone inspects the wall through its devices" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const Rehearsal rehearsal({});
  CHECK_MESSAGE(rehearsal.finished.status == 0, rehearsal.finished.err, rehearsal.finished.out);
}

/// The wrist starts bent, so that the arm is on its way home while the drone flies to the wall.
Rehearsal early(const std::string& mishap) {
  return Rehearsal({"--for", "11s", "--rig-set", "mishap=" + mishap, "--rig-set", "mishap_at=4s",
                    "--rig-set", "servos.initial=[0, 2.2, -1, 0, 1.2]"});
}

TEST_CASE("after a mishap the drone's arm freezes and PX4 holds it, until it is armed again" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const std::map<std::string, double> seconds_to_notice{{"stop", 0.4},  {"disarm", 0.4},
                                                        {"px4", 0.4},   {"servos", 0.4},
                                                        {"radio", 0.9}, {"take_over", 1.4}};
  for (const auto& entry : seconds_to_notice) {
    const Rehearsal rehearsal = early(entry.first);
    INFO(entry.first, "\n", rehearsal.finished.err, rehearsal.finished.out);
    CHECK(rehearsal.finished.status == 0);
    const RigTable rig(rehearsal.read("rig.csv"));
    const double mishap = rig.first_time("stage", 2);
    const double rearmed = rig.first_time("stage", 4);
    CHECK(rig.at("offboard", mishap - 0.1) == 1);
    CHECK(rig.spread("joints.4", mishap - 1, mishap) > 0.01);
    CHECK(rig.spread("position.0", mishap - 1, mishap) > 0.05);
    check_frozen(rig, mishap + entry.second, rearmed);
    CHECK(rig.range("offboard", mishap + entry.second + 1, rearmed).second == 0);
    CHECK(rig.at("failsafe", rearmed) == (entry.first == "take_over" ? 0 : 1));
    CHECK(rig.spread("position.0", rearmed - 1, rearmed) < 0.02);
    check_gentle_return(rig, rearmed);
  }
}

TEST_CASE("without its wrist sensor the drone stops its arm, and flies on" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const Rehearsal rehearsal = early("wrist");
  const RigTable rig(rehearsal.read("rig.csv"));
  const double mishap = rig.first_time("stage", 2);
  CHECK(rig.at("state", mishap + 0.3) == 13);
  CHECK(rig.spread("joints.4", mishap + 0.4, mishap + 2) < 1e-4);
  CHECK(rig.range("offboard", mishap, rig.end() - 1).first == 1);
}

TEST_CASE("stopped while it presses, the drone stays within the arm's limit of 15 N" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const Rehearsal rehearsal(
      {"--for", "67s", "--rig-set", "mishap=stop", "--rig-set", "mishap_at=60s"});
  INFO(rehearsal.finished.err, rehearsal.finished.out);
  const RigTable rig(rehearsal.read("rig.csv"));
  const double mishap = rig.first_time("stage", 2);
  const double rearmed = rig.first_time("stage", 4);
  REQUIRE(rig.at("state", mishap - 0.1) == 8);
  check_frozen(rig, mishap + 0.4, rearmed);
  CHECK(rig.at("failsafe", rearmed) == 1);
  CHECK(rig.range("contact_force", mishap, rig.end()).second < 15);
  check_gentle_return(rig, rearmed);
}

}  // namespace
