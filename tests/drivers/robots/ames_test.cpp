#include "tests/drivers/xsens/bench.hpp"

namespace ames_test {

using namespace bench;
using kgtest::contains;

/// Rehearses, and replays that with no device present.
kgtest::Finished rehearse(const kgtest::Desk& desk, kgtest::Words words) {
  words.insert(words.begin(), {"rehearse", kgtest::source_path("graphs/ames"), "--record=run.mcap",
                               "--rig-csv=rig.csv", "--csv=out.csv"});
  kgtest::Finished run = desk.run(words);
  const kgtest::Finished replay = desk.run({"replay", "run.mcap"});
  CHECK_MESSAGE(contains(replay.out, "identical"), run.err, replay.err, replay.out);
  return run;
}

TEST_CASE("the aerial manipulator's hardware and rig load with no warning") {
  const kgtest::Desk desk;
  for (const std::string name : {"hardware", "rig"}) {
    const kgtest::Finished check =
        desk.run({"check", kgtest::source_path("graphs/ames/" + name + ".json")});
    CHECK(check.status == 0);
    CHECK(check.err == "");
  }
}

TEST_CASE("a short rehearsal of the aerial manipulator replays exactly") {
  const kgtest::Desk desk;
  const kgtest::Finished run =
      rehearse(desk, {"--for=0.4s", "--set=max_age=10s", "--hang-after=10s", "--no-lock",
                      "--priority=0", "--record-buffer=32", "--rig-set=thrusters.timeout=0",
                      "--rig-set=mishap=stop", "--rig-set=mishap_at=600s"});
  CHECK_MESSAGE(run.status == 0, run.err);
}

TEST_CASE("the aerial manipulator shines its laser through the tube, through emulated devices" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const kgtest::Desk desk;
  const kgtest::Finished run = rehearse(desk, {"--count-allocations"});
  CHECK_MESSAGE(run.status == 0, run.err, run.out);
  CHECK(contains(run.out, "checks: 2 of 2 passed"));
  CHECK(contains(run.out, "allocations in the tick: 0"));
}

/// The times on the script's clock at which any thruster ran.
std::vector<double> running(const Table& rig) {
  std::vector<double> times;
  for (std::size_t row = 0; row < rig.at("clock").size(); ++row) {
    for (int i = 0; i < 12; ++i) {
      if (rig.at("pulses." + std::to_string(i))[row] > 1000.1e-6) {
        times.push_back(rig.at("clock")[row]);
      }
    }
  }
  return times;
}

TEST_CASE("after each mishap the thrusters stop, and start afresh only when the switch is cycled" *
          doctest::skip(!kgtest::runs_long_tests())) {
  for (const std::string mishap :
       {"camera", "camera_imu", "body_imu", "thrusters", "radio", "stop"}) {
    CAPTURE(mishap);
    const kgtest::Desk desk;
    const kgtest::Finished run =
        rehearse(desk, {"--for=6s", "--rig-set=mishap=" + mishap, "--rig-set=mishap_at=3s"});
    CHECK_MESSAGE(run.status == 0, run.err);
    CHECK(contains(run.err, "trip"));

    const Table rig(desk.read("rig.csv"));
    const std::vector<double> times = running(rig);
    const auto resumed = std::upper_bound(times.begin(), times.end(), 3.2);
    REQUIRE((resumed != times.begin() && resumed != times.end()));
    MESSAGE(mishap, ": the thrusters stopped after ", *(resumed - 1) + 0.005 - 3, " s");
    CHECK(times.front() >= 0.3);
    CHECK(*(resumed - 1) > 2.99);
    CHECK(*resumed >= 5);
    // The last pulse before the Maestro's own timeout is the safe one.
    std::vector<double> pulses = rig.at("pulses.0");
    std::erase(pulses, 0.0);
    CHECK(pulses.back() == doctest::Approx(1000e-6).scale(0));

    // With no error and no integral, only the damping of 30 N s/m is left in the force.
    desk.run({"export", "run.mcap", "--csv=pid.csv",
              "--signals=controller.ekf.estimate,controller.pid.wrench,status.armed"});
    const Table pid(desk.read("pid.csv"));
    const std::vector<double>& armed = pid.at("status.armed");
    std::size_t row = std::find(armed.rbegin(), armed.rend(), 0.0).base() - armed.begin();
    REQUIRE(row < armed.size());
    const auto length = [&](const std::string& name) {
      return std::hypot(pid.at(name + ".0")[row], pid.at(name + ".1")[row],
                        pid.at(name + ".2")[row]);
    };
    CHECK(length("controller.pid.wrench") ==
          doctest::Approx(30 * length("controller.ekf.estimate.velocity")));
  }
}

}  // namespace ames_test
