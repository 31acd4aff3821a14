// Arming, trips and bad input.
#include "tests/nodes/robots/crane/runs.hpp"

namespace crane::test {
namespace {

/// The controller on the simulated machine, with no monitor to refuse a start.
struct Rig {
  Vec2 start{0.2, -0.6};
  std::string guidance = "planner";
  std::string stick = R"({ "type": "source.constant", "params": { "value": [0, 0] } })";
  std::string swing = R"("machine.swing")";
  std::string more_nodes{};
  double mass_error = 0;
  bool brakes = false;

  kgtest::Outcome run(double seconds) const {
    return kgtest::run_graph(
        fmt::format(R"({{
          "kinegraph": 1, "rate": 1000,
          "nodes": {{ {}
            "stick": {},
            "ramp": {{ "type": "crane.ramp", "inputs": {{ "start": "controller.rest_point" }},
              "params": {{ "transition_time": 1, "distance": 0.1, "rise": 0, "tau": 0.1 }} }},
            "machine": {{ "graph": "{}", "inputs": {{ "force": "controller.force" }}, "params": {{
              "start": [{}, {}], "cart_mass": 0.815, "payload_mass": 0.225, "mass_error": {}, "brakes": {} }} }},
            "controller": {{ "graph": "{}", "params": {{ "guidance": "{}" }}, "inputs": {{
              "cart_position": "machine.cart_position", "cable_length": "machine.cable_length",
              "swing": {}, "stick": "stick.out", "reference": "ramp.plan" }} }} }},
          "outputs": {{ "payload": "machine.payload", "state": "machine.state",
            "plan": "controller.plan.position", "speed": "controller.plan.velocity" }} }})",
                    more_nodes, stick, graph_path("parts/machine.json"), start[0], start[1],
                    mass_error, brakes, graph_path("controller.json"), guidance, swing),
        {.seconds = seconds});
  }
};

std::string held(double right, double up) {
  return fmt::format(R"({{ "type": "source.constant", "params": {{ "value": [{}, {}] }} }})", right,
                     up);
}

TEST_CASE("a crane with brakes stands after a trip, and drives on once it is armed again") {
  const kgtest::Outcome outcome = Rig{.stick = held(0.5, 0.5),
                                      .more_nodes = R"(
      "on": { "type": "source.step", "params": { "at": 2 } },
      "off": { "type": "source.step", "params": { "at": 2.1, "after": -1 } },
      "stop": { "type": "math.add", "inputs": { "a": "on.out", "b": "off.out" } },
      "again": { "type": "source.step", "params": { "at": 6 } },
      "switch": { "type": "safety.switch", "inputs": { "trip": "stop.out", "arm": "again.out" } },)",
                                      .brakes = true}
                                      .run(8);
  INFO(outcome.messages);
  REQUIRE(outcome.status == 0);
  const std::vector<double>& cart = outcome["state.cart_position"];
  const std::vector<double>& cable = outcome["state.cable_length"];
  const double speed = outcome["state.cart_velocity"][2000];
  REQUIRE(speed > 0.03);
  CHECK(cart[5999] - cart[2000] == doctest::Approx(speed * speed / 2).scale(0).epsilon(0.05));
  CHECK(std::abs(cable[5999] - cable[2000]) < 0.001);
  CHECK(cart.back() > cart[5999] + 0.03);
  CHECK(std::abs(outcome["state.swing"].back()) < 0.03);
}

TEST_CASE("on arming, each kind of guidance restarts at rest where the crane now is") {
  for (const char* guidance : {"planner", "velocity", "reference"}) {
    // The projector steps at whole hundredths: arm just before one of its instants, and between.
    for (const std::size_t armed : {1700, 1705}) {
      INFO(guidance, " at ", armed);
      const auto outcome =
          Rig{.start = {0, -0.72},
              .guidance = guidance,
              .stick = held(0.5, 0),
              .more_nodes = fmt::format(R"("script": {{ "type": "crane_test.arming_script",
                "params": {{ "disarm_at": 1.4, "arm_at": "{} ms" }} }},)",
                                        armed - 1)}
              .run(4);
      INFO(outcome.messages);
      REQUIRE(outcome.status == 0);
      const std::vector<double>& height = outcome["plan.1"];
      REQUIRE(height.size() == 4000);
      CHECK(height[armed] > -0.67);  // It was hoisted meanwhile.
      for (const std::size_t at : {std::size_t{1600}, armed}) {
        CHECK(std::abs(outcome["plan.0"][at] - outcome["state.cart_position"][at]) < 2e-5);
        CHECK(std::abs(height[at] + outcome["state.cable_length"][at]) < 2e-5);
        CHECK(outcome["speed.0"][at] == 0);
      }
      CHECK(std::abs(height.back() - height[armed]) < 1e-9);
      CHECK(outcome["plan.0"].back() > outcome["plan.0"][armed] + 0.05);
      CHECK(std::abs(outcome["payload.1"].back() - height.back()) < 0.002);
    }
  }
}

TEST_CASE("a crane that starts outside the workspace stays there until it is steered in") {
  const Vec2 stowed{-0.05, -0.2};
  CHECK(farthest_from(Rig{.start = stowed}.run(5), stowed, 0) < 0.001);
  CHECK(farthest_from(Rig{.start = stowed, .stick = held(-1, 1)}.run(5), stowed, 0) < 0.001);
  const auto steered = Rig{.start = stowed, .stick = held(1, -1)}.run(15);
  CHECK(farthest_from(steered, {0.88, -0.75}, 14000) < 0.003);
}

TEST_CASE("a crane that starts too near an obstacle backs off, even against the stick") {
  const auto outcome = Rig{.start = {0.565, -0.6}, .stick = held(1, 0)}.run(8);
  CHECK(outcome.status == 0);
  CHECK(least_distance(outcome, {pipe}) > 0.0095);
  CHECK(farthest_from(outcome, {0.495, -0.6}, 7000) < 0.002);
}

TEST_CASE("a crane that starts inside an obstacle trips") {
  const auto outcome = Rig{.start = {0.6, -0.6}}.run(1);
  CHECK(outcome.status == 3);
  CHECK(outcome.says("measured inside an obstacle"));
}

TEST_CASE("after a trip the payload is hoisted to the cart, never dropped") {
  for (const double mass_error : {-0.1, 0.1}) {
    const auto outcome =
        Rig{.stick = held(0, -1),
            .swing = R"({ "from": "slow.out", "max_age": "1.5 s", "safe": 0 })",
            .more_nodes = R"("slow": { "type": "source.constant", "period": "100 s",
                                       "params": { "value": 0 } },)",
            .mass_error = mass_error}
            .run(6);
    CHECK(outcome.status == 3);
    const std::vector<double>& height = outcome["payload.1"];
    CHECK(*std::min_element(height.begin(), height.end()) > height[1500] - 0.01);
    CHECK(outcome["state.cable_length"].back() < 0.03);
  }
}

TEST_CASE("a stick beyond its range acts as full stick") {
  for (const char* guidance : {"planner", "velocity"}) {
    CHECK(Rig{.guidance = guidance, .stick = held(1e300, -7)}.run(2).hash ==
          Rig{.guidance = guidance, .stick = held(1, -1)}.run(2).hash);
  }
}

TEST_CASE("a stick that is not finite acts as centred") {
  const std::string released =
      R"({ "type": "source.step", "params": { "at": 1, "before": [1, 0], "after": [0, 0] } })";
  for (const char* guidance : {"planner", "velocity"}) {
    const auto outcome =
        Rig{.guidance = guidance, .stick = R"({ "type": "crane_test.broken_stick" })"}.run(4);
    CHECK(outcome.status == 0);
    CHECK(outcome["payload.0"] == Rig{.guidance = guidance, .stick = released}.run(4)["payload.0"]);
  }
}

TEST_CASE("an unsafe start or a malformed scene is refused with its cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"start=[0.9, -0.6]", "the start [0.9 m, -0.6 m] is outside the workspace"},
      {"start=[0.2, 0.6]", "below the rail"},
      {"start=[0.55, -0.6]", "is 0.025 m from obstacles[0], and needs a clearance of 0.04 m"},
      {"start=[0.6, -0.6]", "is inside obstacles[0]"},
      {"start=[0.6]", "start"},
      {"obstacles=[[0.2, 0.3, -0.5], [0.65, 0.575, -0.5]]", "obstacles[1] has its left"},
      {"obstacles=[[0.2, 0.3]]", "obstacles"},
      {"obstacles=[0.2, 0.3, -0.5]", "obstacles"},
      {R"(obstacles=[["a", 0.3, -0.5]])", "obstacles"},
      {"crane.workspace=[1, 0, -0.75, -0.3]", "left <= right"},
      {"crane.controller.planning.standoff=0.03", "must exceed the margin"}};
  for (const auto& entry : cases) {
    const auto outcome = run("scenarios/stick.json", {entry.first});
    INFO(entry.first, "\n", outcome.messages);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(entry.second));
  }
  run_well("scenarios/stick.json", {"start=[0.535, -0.75]"});  // exactly on both limits
}

TEST_CASE("a ramp that would hit the rail is refused, and one that would go slack is a fault") {
  const auto high = run("scenarios/ramp.json", {"start=[0, -0.1]"});
  CHECK(high.status == 2);
  CHECK(high.says("must stay below the rail"));
  const auto sudden = run("scenarios/ramp.json", {"transition_time=0.1", "ramp.tau=0.01"});
  CHECK(sudden.status == 3);
  CHECK(sudden.says("the cable would go slack"));
}

TEST_CASE("the random stick repeats with its seed, and keeps to its kind") {
  const auto draw = [](const std::string& kind, std::uint64_t seed) {
    return kgtest::run_graph(fmt::format(R"({{ "kinegraph": 1, "rate": 10, "duration": 300,
      "nodes": {{
        "payload": {{ "type": "source.constant", "params": {{ "value": [0, -0.72] }} }},
        "stick": {{ "type": "crane.random_stick", "inputs": {{ "payload": "payload.out" }},
          "params": {{ "kind": "{}", "speed": [1, 1], "obstacles": [[0.575, 0.65, -0.5]] }} }} }},
      "outputs": {{ "right": "stick.stick.0" }} }})",
                                         kind),
                             {.seed = seed})["right"];
  };
  const auto share = [&](const std::string& kind, double low, double high) {
    const std::vector<double> values = draw(kind, 1);
    const auto within = [&](double value) { return value >= low && value <= high; };
    return static_cast<double>(std::count_if(values.begin(), values.end(), within)) / 3000;
  };
  CHECK(draw("uniform", 1) == draw("uniform", 1));
  CHECK(draw("uniform", 1) != draw("uniform", 2));
  CHECK(std::abs(share("uniform", -0.5, 0.5) - 0.5) < 0.12);
  CHECK(std::abs(share("extremes", 0, 0) - 1.0 / 3) < 0.12);
  CHECK(std::abs(share("extremes", 1, 1) - 1.0 / 3) < 0.12);
  CHECK(std::abs(share("ram", 1, 1) - 0.75) < 0.12);
  CHECK(std::abs(share("ram", -1, -1) - 0.25) < 0.12);
  CHECK(std::abs(share("creep", 0.05, 0.999) - 0.75) < 0.12);
}

}  // namespace
}  // namespace crane::test
