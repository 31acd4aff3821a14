// The results that docs/ndt_drone.md tabulates. Most bounds are the checks of the graphs
// themselves.
#include <filesystem>

#include "tests/nodes/robots/ndt_drone/runs.hpp"
#include "tests/support/process.hpp"

namespace ndt_drone::test {
namespace {

TEST_CASE("the inspection gives six readings, and its monitors agree with the traces") {
  for (int seed = 1; seed <= runs(2); ++seed) {
    const Outcome outcome = fly_well("inspect", {}, seed);
    REQUIRE(outcome["measured_thickness"].size() == 6);
    for (const double thickness : outcome["measured_thickness"]) {
      CHECK(std::abs(thickness - 0.019) <= 0.05e-3);
    }
    const std::vector<Phase> visited = phases(outcome);
    CHECK(visited.size() == 4 + 6 * 8 + 2);
    CHECK(visited.back() == Phase::manual);

    double worst = 0;
    double began = 0;
    for (int push = 0; push < 6; ++push) {
      began = entered(outcome, Phase::hold, began + 11);
      double squares = 0;
      for (int i = 0; i < 2000; ++i) {
        squares += geometry::square(at(outcome, "contact_force", began + 0.005 * i) - 5);
      }
      worst = std::max(worst, std::sqrt(squares / 2000));
    }
    CHECK(agrees(value_of(outcome, "worst hold, RMS"), worst));
    CHECK(agrees(value_of(outcome, "total"),
                 entered(outcome, Phase::manual, 1) - entered(outcome, Phase::align)));
  }
}

TEST_CASE("the inspection holds at the ends of its parameters' ranges") {
  const Outcome firm = fly_well(
      "inspect", {"force=10", "thickness=0.5 mm", "start_yaw=-55 deg", "measurements=1"}, 3);
  CHECK(std::abs(firm["measured_thickness"].at(0) - 0.5e-3) <= 0.05e-3);
  CHECK(std::abs(at(firm, "contact_force", entered(firm, Phase::hold) + 5) - 10) < 1.5);
  const Outcome light = fly_well("inspect", {"force=1.5", "start_yaw=55 deg", "measurements=1"}, 4);
  CHECK(light["measured_thickness"].empty());
}

TEST_CASE("the inspection refuses what it cannot do, by the parameter's name") {
  for (const std::string set : {"force=0", "force=20", "force=5 m", "thickness=-1 mm",
                                "start_yaw=90 deg", "measurements=0", "measurements=2.5"}) {
    const Outcome outcome = fly("inspect", {set});
    INFO(set, "\n", outcome.messages);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(set.substr(0, set.find('='))));
  }
}

TEST_CASE("the force loop works with other tips, servos and masses") {
  const std::vector<Sets> spreads{{"stiffness=500"},
                                  {"stiffness=1000", "servo_lag=60 ms"},
                                  {"stiffness=1000", "joint_step=0.087890625 deg"},
                                  {"stiffness=1000", "mass_error=0.1"}};
  for (int i = 0; i < runs(4); ++i) {
    fly_well("hardware_spread", spreads[i], i);
  }
}

TEST_CASE("too light a push, or nothing to touch, gives no number") {
  for (const char* fault : {"fault=light_push", "fault=no_contact"}) {
    const Outcome outcome = fly_well("no_reading", {fault});
    CHECK(outcome["measured_thickness"].empty());
    CHECK(entered(outcome, Phase::ready, 40) > entered(outcome, Phase::retreat));
  }
}

TEST_CASE("with the carriage locked, the rotors carry the arm's moment") {
  // The arm's centre of mass moves from x = 0.105 m to 0.397 m.
  CHECK(std::abs(value_of(fly_well("carriage", {"locked=true"}), "trim, locked") +
                 1.5 * 9.81 * 0.292) < 0.15);
}

TEST_CASE("without taring, the gel's bias spoils the force") {
  const kgtest::TempDir folder;
  std::filesystem::copy(graph_path(""), folder.path(), std::filesystem::copy_options::recursive);
  std::string task = kgtest::read_file(graph_path("parts/task.json"));
  const std::string taring = R"("tare": "time >= 0.5 s")";
  folder.write("parts/task.json", task.replace(task.find(taring), taring.size(), R"("tare": 0)"));
  const Outcome outcome = kgtest::run_file(folder.path("scenarios/bias.json"));
  CHECK(outcome.status == 1);
  CHECK(value_of(outcome, "worst hold, mean") > 2 * 0.15);
}

TEST_CASE("the side step holds for other seeds") {
  for (int seed = 1; seed <= runs(8); ++seed) {
    CHECK(peak(fly_well("side_step", {}, seed)["tilts.0"]) > 5 * degree);
  }
}

TEST_CASE("the kept recording replays bit for bit") {
  const kgtest::Desk desk;
  const kgtest::Finished replayed =
      desk.run({"replay", graph_path("recordings/inspect-0.1.0.mcap"), "--json"});
  INFO(replayed.err, replayed.out);
  CHECK(replayed.status == 0);
  CHECK(kgtest::contains(replayed.out, "\"identical\":true"));
}

}  // namespace
}  // namespace ndt_drone::test
