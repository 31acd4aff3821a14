#include <filesystem>
#include <map>

#include "tests/runtime/scene/loaded.hpp"

namespace {

void gather_named(const Json& shapes, std::multimap<std::string, Json>& named) {
  for (const Json& shape : shapes) {
    named.emplace(shape.value("name", ""), shape);
    gather_named(shape.value("shapes", Json::array()), named);
  }
}

std::multimap<std::string, Json> named_shapes(const std::string& path,
                                              const std::vector<std::string>& sets = {}) {
  const Loaded loaded = load_file(path, sets);
  REQUIRE(loaded.messages == "");
  std::multimap<std::string, Json> named;
  gather_named(loaded.scene["shapes"], named);
  return named;
}

/// The stick is let go at 8 s.
Outcome plan_with_stick(const char* stick) {
  const char* world = R"("horizon": 1.5, "margin": 0.04, "workspace": [0, 0.88, -0.75, -0.3],
                         "obstacles": [[0.575, 0.65, -0.5]])";
  const std::string nodes = fmt::format(R"(
      "stick": {{"type": "source.step", "params": {{"at": 8, "before": {0}, "after": [0, 0]}}}},
      "origin": {{"type": "source.constant", "params": {{"value": [0, -0.72]}}}},
      "projector": {{"type": "crane.projector", "rate": 100,
        "params": {{"speed": [0.12, 0.04], "standoff": 0.08, {1}}},
        "inputs": {{"stick": "stick.out", "plan": {{"from": "planner.plan", "delay": true}}}}}},
      "planner": {{"type": "crane.planner", "params": {{{1}}},
        "inputs": {{"target": "projector.target", "start": "origin.out"}}}})",
                                        stick, world);
  return run_for(9000, nodes, R"("blocked": "projector.blocked", "wish": "projector.wish",
      "target": "projector.target", "path": "planner.path", "position": "planner.plan.position")");
}

}  // namespace

TEST_CASE("every crane graph shows the whole crane, once") {
  std::vector<std::string> graphs{source_path("graphs/crane/sim.json")};
  for (const auto& file :
       std::filesystem::directory_iterator(source_path("graphs/crane/scenarios"))) {
    if (file.path().extension() == ".json") {
      graphs.push_back(file.path());
    }
  }
  for (const std::string& graph : graphs) {
    const auto named = named_shapes(graph);
    for (const char* name : {"rail", "cart", "cable", "payload", "workspace", "plan"}) {
      INFO(graph, " ", std::string(name));
      CHECK(named.count(name) == 1);
    }
  }
}

TEST_CASE("the crane's scene follows its obstacles") {
  const auto named = named_shapes(source_path("graphs/crane/scenarios/stick.json"),
                                  {"obstacles=[[0.3, 0.4, -0.5], [0.6, 0.7, -0.45]]"});
  REQUIRE(named.count("obstacle") == 2);
  CHECK(named.count("target") == 1);
  CHECK(named.lower_bound("obstacle")->second["to"] == Json::array({0.4, -0.5}));
  CHECK(named.lower_bound("standoff")->second["from"][0].get<double>() == doctest::Approx(0.22));
}

TEST_CASE("the crane is blocked only while its stick points into an obstacle's standoff") {
  const Outcome right = plan_with_stick("[1, 0]");
  const Trace& blocked = right.trace("blocked");
  for (std::size_t i = 0; i < blocked.values.size(); ++i) {
    REQUIRE(blocked.values[i] == (right["wish.0"][i] > 0.575 - 0.08 + 0.001 ? 1 : 0));
  }
  CHECK(blocked.values.at(700) == 1);
  CHECK(blocked.values.back() == 0);

  const Numbers at_wall = plan_with_stick("[-1, -1]")["blocked"];
  CHECK(std::count(at_wall.begin(), at_wall.end(), 1.0) == 0);
}

TEST_CASE("the crane's path leads from the planned position to the target") {
  const Outcome run = plan_with_stick("[1, 0.5]");
  const Trace& path = run.trace("path.0");
  for (const std::size_t replan : {10, 100, 150}) {
    const auto tick = static_cast<std::size_t>(path.published.at(replan) / ms);
    CHECK(path.values[replan] == doctest::Approx(run["position.0"].at(tick)));
    CHECK(run["path.1"][replan] == doctest::Approx(run["position.1"].at(tick)));
    CHECK(run["path.16"][replan] == run["target.0"].at(replan - 1));
    CHECK(run["path.4"][replan] > path.values[replan]);
  }
}
