// The results that docs/crane.md tabulates. Most bounds are the checks of the graphs themselves.
#include <numeric>

#include "tests/nodes/robots/crane/runs.hpp"

namespace crane::test {
namespace {

double largest_swing(const kgtest::Outcome& outcome, std::size_t from) {
  const std::vector<double>& swing = outcome["swing"];
  return std::accumulate(swing.begin() + static_cast<std::ptrdiff_t>(from), swing.end(), 0.0,
                         [](double most, double angle) { return std::max(most, std::abs(angle)); });
}

TEST_CASE("compensation removes at least 89% of the fast ramp's residual swing") {
  Figures figures;
  for (int i = 0; i < runs(36); ++i) {
    const auto plain =
        run_well("scenarios/ramp.json", with_mass_errors({"compensate=false"}, i), i);
    const auto smooth = run_well("scenarios/ramp.json", with_mass_errors({}, i), i);
    REQUIRE(smooth["swing"].size() == 16000);
    CHECK(value_of(smooth, "residual swing") == largest_swing(smooth, 9000));
    CHECK(farthest_from(smooth, {0.75, -0.72}, 10000) < 0.005);
    figures.add("uncompensated", largest_swing(plain, 9000));
    figures.add("compensated", largest_swing(smooth, 9000));
    figures.add("tracking", value_of(smooth, "tracking"));
  }
  CHECK(figures.lowest("uncompensated") >= 5 * degree);
  CHECK(figures.highest("uncompensated") <= 7 * degree);
  CHECK(figures.highest("compensated") <= 0.5 * degree);
  CHECK(figures.highest("compensated") <= 0.11 * figures.lowest("uncompensated"));
  figures.print();
}

TEST_CASE("the slow ramp swings little even without compensation") {
  const auto outcome = run_well("scenarios/ramp.json", {"compensate=false", "transition_time=40"});
  CHECK(largest_swing(outcome, 81000) <= 1.4 * degree);
  MESSAGE(largest_swing(outcome, 81000), " rad");
}

TEST_CASE("compensation works for other cranes, starts and speeds") {
  for (const Sets& sets :
       std::vector<Sets>{{"start=[0.3, -0.6]", "transition_time=3", "mass_error=0.1"},
                         {"start=[-2, -1.5]", "cart_mass=2", "payload_mass=0.5", "mass_error=-0.1"},
                         {"start=[0, -0.3]", "transition_time=2.5"},
                         {"cart_mass=5", "payload_mass=2", "mass_error=0.2"},
                         {"cart_mass=0.1", "payload_mass=0.02", "mass_error=-0.1"},
                         {"transition_time=1"}}) {
    Sets plain = sets;
    plain.emplace_back("compensate=false");
    INFO(sets[0]);
    CHECK(value_of(run_well("scenarios/ramp.json", sets), "residual swing") <=
          0.11 * value_of(run_well("scenarios/ramp.json", plain), "residual swing"));
  }
}

TEST_CASE("the plant is heavier than the controller believes by mass_error") {
  const auto outcome = run_well("scenarios/ramp.json", {"payload_mass=0.4", "mass_error=0.25"});
  const double sag = 0.1 * 9.81 / 200;  // the extra weight on the cable's gain
  CHECK(std::abs(outcome["payload.1"][3000] - (-0.72 - sag)) < 1e-4);
}

TEST_CASE("with the stick centred the payload stays put") {
  Figures figures;
  for (int i = 0; i < 4; ++i) {
    const auto outcome = run_well("scenarios/hold.json", with_mass_errors({}, i), i);
    figures.add("drift", farthest_from(outcome, {0, -0.72}, 0));
  }
  CHECK(figures.highest("drift") <= 0.003);
  figures.print();
}

TEST_CASE("the delayed wire round the planner costs no speed") {
  const auto outcome = run_well("scenarios/full_speed.json");
  CHECK(std::abs(outcome["velocity.0"].back() - 0.2154) < 0.00005);
  CHECK(std::abs(outcome["velocity.1"].back() - 0.0718) < 0.00005);
  MESSAGE(outcome["velocity.0"].back(), " and ", outcome["velocity.1"].back(), " m/s");
}

TEST_CASE("full stick at the obstacle stops at the standoff") {
  Figures figures;
  for (int i = 0; i < 4; ++i) {
    const auto outcome = run_well("scenarios/full_right.json", with_mass_errors({}, i), i);
    figures.add("final y1", outcome["payload.0"].back());
    figures.add("distance", least_distance(outcome, {pipe}));
  }
  CHECK(figures.lowest("distance") >= 0.07);
  figures.print();
}

TEST_CASE("under plain velocity control the same stick collides, and stops at the far wall") {
  const auto outcome = run_well("scenarios/velocity_control.json");
  CHECK(least_distance(outcome, {pipe}) == 0);
  const double cart = outcome["payload.0"].back() - 0.72 * kg::sin(outcome["swing"].back());
  CHECK(std::abs(cart - 0.88) < 0.002);
  MESSAGE(value_of(outcome, "swings"), " rad");
}

TEST_CASE("the scripted operator goes over the obstacle to the goal") {
  Figures figures;
  for (int i = 0; i < runs(20); ++i) {
    const auto outcome =
        run_well("scenarios/operator.json", with_mass_errors({}, i, "sim.crane"), i);
    figures.add("off the goal from 20 s", farthest_from(outcome, {0.88, -0.72}, 20000));
    figures.add("off the goal at the end", farthest_from(outcome, {0.88, -0.72}, 24999));
    figures.add("clearance", value_of(outcome, "clearance"));
    figures.add("final swing", value_of(outcome, "final swing"));
  }
  CHECK(figures.highest("off the goal from 20 s") <= 0.01);
  CHECK(figures.highest("off the goal at the end") <= 0.003);
  figures.print();
}

TEST_CASE("the simulation passes its checks in both modes, and when cut short") {
  CHECK(largest_swing(run_well("sim.json", {"compensate=false"}), 22000) >
        largest_swing(run_well("sim.json"), 22000));
  for (const char* name : {"sim.json", "scenarios/stick.json"}) {
    CHECK(kgtest::run_file(graph_path(name), {.seconds = 0.001}).status == 0);
    CHECK(kgtest::run_file(graph_path(name), {.seconds = 40}).status == 0);
  }
}

}  // namespace
}  // namespace crane::test
