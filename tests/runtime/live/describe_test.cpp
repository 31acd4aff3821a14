// The description of a graph.
#include "runtime/live/describe.hpp"

#include <random>

#include "tests/runtime/live/stepped_run.hpp"

namespace {

Json described(const std::string& path) {
  return live::describe_graph(*load_with_test_plugins(path));
}

Json item_with(const Json& list, const char* key, const char* value) {
  for (const Json& item : list) {
    if (item[key] == value) {
      return item;
    }
  }
  FAIL("there is no ", std::string(value));
  return {};
}

}  // namespace

TEST_CASE("the crane's description follows wires through subgraphs, and has values in SI") {
  const Json graph = described(source_path("graphs/crane/live.json"));
  CHECK(graph["problems"].empty());
  CHECK(graph["operators"] ==
        Json::parse(R"([{"node": "operator", "axes": ["right", "up"], "buttons": []}])"));
  CHECK(item_with(graph["subgraphs"], "path", "crane.controller.planning")["parent"] ==
        "crane.controller");
  CHECK(graph["files"].size() == 5);
  CHECK(graph["outputs"][0]["name"] == "payload");  // as in the file

  const Json plant = item_with(graph["nodes"], "path", "crane.machine.plant");
  const Json force = item_with(plant["inputs"], "name", "force");
  CHECK(force["shape"]["unit"] == "N");
  CHECK(force["wire"]["signal"] == "crane.controller.feedback.force");
  CHECK(force["wire"]["from"] == "inputs.force");
  CHECK(force["wire"]["delay"] == 0.002);
  CHECK(force["wire"]["guards"][0]["maxAge"] == 0.01);

  const Json step = item_with(
      item_with(graph["nodes"], "path", "crane.machine.cart_encoder")["params"], "name", "step");
  CHECK(step["key"] == "crane.machine.cart_encoder.step");
  CHECK(step["written"] == "20 um");
  CHECK(step["value"] == 20e-6);
  CHECK(step["unit"] == "m");
  CHECK(step["tunable"] == true);
  CHECK(item_with(graph["structs"]["crane.State"]["fields"], "name", "swing")["offset"] == 16);
}

TEST_CASE("a graph with errors is described, with each error on its node") {
  const TempDir folder;
  folder.write("part.json", R"({"kinegraph": 1, "params": {"tau": 1}, "nodes": {
      "one": {"type": "source.constant", "params": {"value": 1}},
      "lag": {"type": "filter.low_pass", "params": {"tau": "$tau"}, "inputs": {"in": "one.out"}}}})");
  const Json graph = described(folder.write("g.json", graph_of(R"(
      "good": {"graph": "part.json"},
      "bad": {"graph": "part.json", "params": {"tau": -1}},
      "missing": {"graph": "nowhere.json"},
      "one": {"type": "source.constant", "params": {"value": 1}},
      "typo": {"type": "math.gian", "inputs": {"in": "one.out"}},
      "sum": {"type": "math.add", "inputs": {"a": "one.uot", "b": "ghost.out"}})")));
  std::set<std::string> found;
  for (const Json& problem : graph["problems"]) {
    found.insert(fmt::format("{} {} {}", problem.value("node", ""), problem.value("input", ""),
                             problem.value("param", "")));
    item_with(graph["nodes"], "path", problem.value("node", "").c_str());
  }
  CHECK(Json(found) == Json{"bad.lag  tau", "missing  ", "sum a ", "sum b ", "typo  "});
  CHECK(item_with(graph["nodes"], "path", "typo")["inputs"][0]["wire"]["node"] == "one");
  CHECK(item_with(graph["nodes"], "path", "sum")["inputs"][1]["wire"]["from"] == "ghost.out");
  CHECK(item_with(graph["problems"], "node", "typo")["place"]["line"] == 6);
}

TEST_CASE("whatever takes the place of a value in a graph, it can still be described") {
  const TempDir folder;
  Json graph =
      Json::parse(read_file(source_path("graphs/crane/parts/machine.json")), nullptr, true, true);
  graph["nodes"]["op"] = {{"type", "source.operator"}, {"params", {{"buttons", {"a"}}}}};
  std::vector<Json::json_pointer> places;
  const Json leaves = graph.flatten();
  for (const auto& leaf : leaves.items()) {
    for (Json::json_pointer place(leaf.key()); !place.empty(); place.pop_back()) {
      places.push_back(place);
    }
  }
  const Json strays =
      Json::parse(R"([null, 3, "x", "$no", "= 1 +", [], [[1], {}], {}, {"from": 1}])");
  std::mt19937 random(3);  // NOLINT(cert-msc*)
  for (int trial = 0; trial < 400; ++trial) {
    Json changed = graph;
    changed[places[random() % places.size()]] = strays[random() % strays.size()];
    const auto model = load_with_test_plugins(folder.write("g.json", changed.dump()));
    const Json description = live::describe_graph(*model);
    REQUIRE(description["problems"].size() == model->diagnostics().all().size());
    REQUIRE(description["nodes"].size() >= model->nodes.size());
  }
}
