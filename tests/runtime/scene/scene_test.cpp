#include <numbers>

#include "tests/runtime/scene/loaded.hpp"
#include "tests/support/process.hpp"

namespace {

constexpr std::string_view sources = R"(
    "at": {"type": "source.constant", "params": {"value": ["1 m", "2 m"]}},
    "push": {"type": "source.constant", "params": {"value": ["1 N", "2 N"]}},
    "angle": {"type": "source.constant", "params": {"value": "1 rad"}},
    "camera": {"type": "image.test_pattern", "params": {"width": 8, "height": 6}},
    "probe": {"type": "test.drawing"})";

std::string with_shapes(std::string_view shapes, int dimensions = 2) {
  return graph_of(sources, R"("where": "at.out")",
                  fmt::format(R"("params": {{"r": "5 cm", "rows": [[1, 2], [3]]}},
"scene": {{"dimensions": {}, "shapes": [
{}]}})",
                              dimensions, shapes));
}

/// Without what the probe publishes, which comes last.
Json shapes_of(std::string_view shapes, int dimensions = 2,
               const std::vector<std::string>& sets = {}) {
  Loaded loaded = load_text(with_shapes(shapes, dimensions), sets);
  REQUIRE(loaded.messages == "");
  Json& all = loaded.scene["shapes"];
  all.erase(all.size() - 1);
  return all;
}

Json bound(const char* signal, double scale = 1, double offset = 0) {
  return {{"signal", signal}, {"scale", scale}, {"offset", offset}};
}

}  // namespace

TEST_CASE("a graph with nothing to show has no scene") {
  CHECK(load_text(graph_of(R"("a": {"type": "source.sine"})")).scene.is_null());
}

TEST_CASE("a shape's values come out in SI, from constants, parameters and signals") {
  const char* shapes = R"({"shape": "capsule", "radius": "= 2 * $r", "rotation": "90 deg",
      "position": "where", "from": ["at.out.1", "-8 cm"], "width": "3 px", "color": "#00ff7F",
      "to": {"signal": "push.out", "scale": "2 cm/N", "offset": "1 mm"}, "name": null})";
  const Json shape = shapes_of(shapes)[0];
  CHECK(shape["radius"] == Json::array({0.1}));
  CHECK(shape["rotation"][0].get<double>() == doctest::Approx(std::numbers::pi / 2));
  CHECK(shape["position"] == Json::array({bound("at.out")}));
  CHECK(shape["from"] == Json::array({bound("at.out.1"), -0.08}));
  CHECK(shape["to"] == Json::array({bound("push.out", 0.02, 0.001)}));
  CHECK(shape["width"] == 3);
  CHECK(shape["color"] == "#00ff7F");
  CHECK_FALSE(shape.contains("name"));
  CHECK(shapes_of(shapes, 2, {"r=1m"})[0]["radius"] == Json::array({2}));
}

TEST_CASE("a value is shown in the unit asked for, or else in its own") {
  const Json shapes = shapes_of(R"({"shape": "text", "value": "at.out.0", "unit": "mm"},
                                   {"shape": "text", "value": "push.out.0"})");
  CHECK(shapes[0]["unit_scale"] == 0.001);
  CHECK(shapes[1]["unit"] == "N");
  CHECK(shapes[1]["unit_scale"] == 1);
}

TEST_CASE("repeats nest, and each item has its own condition") {
  const Json rows = shapes_of(R"({"shape": "group", "each": "$rows", "as": "row", "shapes": [
      {"shape": "sphere", "each": "$row", "radius": "= len($row) * $item", "when": "= $item != 2"}]})");
  REQUIRE(rows.size() == 2);
  REQUIRE(rows[0]["shapes"].size() == 1);
  CHECK(rows[0]["shapes"][0]["radius"][0] == 2);
  CHECK(rows[1]["shapes"][0]["radius"][0] == 3);
}

TEST_CASE("a rotation in 3-D is an angle, three angles or a quaternion") {
  for (const char* rotation :
       {R"("angle.out")", R"([0, "angle.out", "3 deg"])", "[1, 0, 0, 0]", R"("probe.turn")"}) {
    CHECK(shapes_of(fmt::format(R"({{"shape": "axes", "length": 1, "rotation": {}}})", rotation), 3)
              .size() == 1);
  }
}

TEST_CASE("each mistake in a shape is named, and that shape alone is left out") {
  const std::vector<std::pair<const char*, const char*>> mistakes{
      {R"({"shape": "spere"})", R"(did you mean "sphere"?)"},
      {R"({"radius": 1})", R"(a shape needs the key "shape")"},
      {R"(3)", "a shape must be an object"},
      {R"({"shape": "sphere", "raduis": 1})", R"(did you mean "radius"?)"},
      {R"({"shape": "sphere", "raduis": 1, "each": []})", R"(did you mean "radius"?)"},
      {R"({"shape": "sphere"})", R"(shape "sphere" needs "radius")"},
      {R"({"shape": "sphere", "radius": -1})", "must be at least 0"},
      {R"({"shape": "sphere", "radius": "2 s"})",
       R"("radius" of shape "sphere" must be in m, not 2 s)"},
      {R"({"shape": "sphere", "radius": "$s"})", R"(no parameter "s")"},
      {R"({"shape": "sphere", "radius": "at.out"})", R"(needs one number, but "at.out" gives 2)"},
      {R"({"shape": "sphere", "radius": 1, "color": "gray"})", R"(did you mean "grey"?)"},
      {R"({"shape": "sphere", "radius": 1, "color": "#12345g"})", "#rrggbb"},
      {R"({"shape": "sphere", "radius": 1, "opacity": 2})", "at most 1"},
      {R"({"shape": "sphere", "radius": 1, "style": "dahsed"})", R"(did you mean "dashed"?)"},
      {R"({"shape": "sphere", "radius": 1, "each": 3})", R"("each" must be a list)"},
      {R"({"shape": "line", "to": "angel.out"})", R"(did you mean "angle"?)"},
      {R"({"shape": "line", "to": "at.uot"})", R"(did you mean "out"?)"},
      {R"({"shape": "line", "to": ["at.out.2", 0]})", "its elements are 0 to 1"},
      {R"({"shape": "line", "to": ["at.out", 0]})", "needs 2 numbers, not 3"},
      {R"({"shape": "line", "to": "push.out"})", R"(must be in m, but "push.out" is in N)"},
      {R"({"shape": "line", "to": {"signal": "push.out", "scale": 0.1}})", "0.1 m/N"},
      {R"({"shape": "line", "to": {"scale": 0.1}})", R"(needs "signal")"},
      {R"({"shape": "line", "to": [1, 1], "rotation": [0, 0, 0]})", "needs one angle, not 3"},
      {R"({"shape": "line", "to": [1, 1], "rotation": "at.out.0"})", "must be in rad"},
      {R"({"shape": "box", "size": [1, 1], "to": [1, 1]})", R"(either a "size" or the corners)"},
      {R"({"shape": "polyline", "points": [[0, 0, 0], [1, 1, 1]]})", "points of 2 numbers each"},
      {R"({"shape": "points", "points": "probe.turn"})", "points of 2 numbers each"},
      {R"({"shape": "text"})", R"(needs a "text" or a "value")"},
      {R"({"shape": "text", "value": "angle.out", "unit": "mm"})", "must be in m"},
      {R"({"shape": "text", "value": "angle.out", "unit": "furlong"})", "must be a unit"},
      {R"({"shape": "trail", "position": "at.out", "duration": 0})", "must be above 0 s"},
      {R"({"shape": "image", "signal": "at.out", "size": [1, 1]})", "needs an image"},
      {R"({"shape": "published", "signal": "camera.out"})", "needs kinegraph.Shape"},
      {R"({"shape": "axes", "length": 1, "color": {"signal": "angle.out"}})", R"(needs "stops")"},
      {R"({"shape": "axes", "length": 1, "color": {"signal": "angle.out", "stops": [["1 m", "red"]]}})",
       "must be in rad"},
      {R"({"shape": "axes", "length": 1,
           "color": {"signal": "angle.out", "stops": [[1, "red"], [0, "blue"]]}})",
       "must be at least 1"},
  };
  for (const auto& [shape, cause] : mistakes) {
    const Loaded loaded =
        load_text(with_shapes(fmt::format(R"({}, {{"shape": "axes", "length": 7}})", shape)));
    const std::string seen = fmt::format("{}\n{}", shape, loaded.messages);
    INFO(seen);
    CHECK(loaded.messages.find(cause) != std::string::npos);
    CHECK(loaded.scene["shapes"][0]["length"] == Json::array({7}));
  }
}

TEST_CASE("a mistake is reported once, where it is written, however often it is repeated") {
  const std::string messages =
      load_text(with_shapes(R"({"shape": "line", "each": [1, 2, 3], "to": "push.out"})")).messages;
  CHECK(messages.find("graph.json:8:44:") != std::string::npos);
  CHECK(messages.find("must be in m") == messages.rfind("must be in m"));
}

TEST_CASE("a scene says whether it has 2 or 3 dimensions") {
  check_refused(sources, R"(the scene needs "dimensions")", R"("scene": {"shapes": []})");
  check_refused(sources, "must be 2 or 3", R"("scene": {"dimensions": 4})");
  check_refused(sources, R"(did you mean "shapes"?)", R"("scene": {"dimensions": 2, "shape": []})");
}

TEST_CASE("repeats that multiply beyond the limit are refused") {
  std::string shape = R"({"shape": "axes", "length": 1})";
  for (int i = 0; i < 30; ++i) {
    shape = fmt::format(R"({{"shape": "group", "each": [1, 2, 3], "shapes": [{}]}})", shape);
  }
  CHECK(load_text(with_shapes(shape)).messages.find("more than 100000 shapes") !=
        std::string::npos);
}

TEST_CASE("a scene changes no result") {
  const auto hash = [](std::string_view more) {
    const Outcome run = run_for(20, R"("n": {"type": "source.noise", "params": {"std": 1}})",
                                R"("x": "n.out")", more);
    REQUIRE(run.status == 0);
    return run.hash;
  };
  CHECK(hash("") ==
        hash(R"("scene": {"dimensions": 2, "shapes": [{"shape": "sphere", "radius": "n.out"}]})"));
}

TEST_CASE("a subgraph's scene joins its parent's, where the parent places it") {
  const TempDir folder;
  folder.write("part.json", R"({"kinegraph": 1, "params": {"r": 1},
      "inputs": {"at": {"optional": true}}, "nodes": {"probe": {"type": "test.drawing"}},
      "scene": {"dimensions": 2, "shapes": [{"shape": "sphere", "radius": "$r", "position": "inputs.at"}]}})");
  const auto load = [&](std::string_view shapes) {
    return load_file(folder.write(
        "graph.json",
        graph_of(R"("at": {"type": "source.constant", "params": {"value": [1, 2]}},
          "a": {"graph": "part.json", "params": {"r": 2}, "inputs": {"at": "at.out"}},
          "b": {"graph": "part.json", "params": {"r": 3}, "inputs": {"at": {"from": "at.out", "delay": true}}},
          "gone": {"graph": "part.json", "when": false}, "unwired": {"graph": "part.json"})",
                 "", fmt::format(R"("scene": {{"dimensions": 3, "shapes": [{}]}})", shapes))));
  };
  const Loaded loaded = load(R"({"shape": "subgraph", "node": "a", "position": [0, 0, 5]})");
  REQUIRE(loaded.messages == "");
  CHECK(loaded.scene["dimensions"] == 3);
  const Json& shapes = loaded.scene["shapes"];
  REQUIRE(shapes.size() == 4);
  CHECK(shapes[0]["radius"][0] == 3);
  CHECK(shapes[0]["dimensions"] == 2);
  CHECK(shapes[0]["position"][0]["signal"] == "at.out");
  CHECK(shapes[1]["position"] == Json::array({0, 0, 5}));
  CHECK(shapes[1]["shapes"][0]["radius"][0] == 2);
  CHECK(shapes[1]["shapes"][1]["signal"] == "a.probe.shapes");
  CHECK(shapes[2]["signal"] == "b.probe.shapes");
  CHECK(shapes[3]["signal"] == "unwired.probe.shapes");

  CHECK(load(R"({"shape": "subgraph", "node": "gone"})").messages == "");
  for (const auto& [shape, cause] :
       {std::pair{R"({"shape": "subgraph", "node": "at"})", "is no subgraph"},
        {R"({"shape": "subgraph", "node": "unwird"})", R"(did you mean "unwired"?)"},
        {R"({"shape": "subgraph", "node": "a", "each": [1, 2]})", "is placed twice"}}) {
    CHECK(load(shape).messages.find(cause) != std::string::npos);
  }
}

TEST_CASE("published shapes and images show without a scene, and once if it places them") {
  const Json alone = load_text(graph_of(sources)).scene;
  CHECK(alone["shapes"].size() == 1);
  CHECK(alone["shapes"][0]["signal"] == "probe.shapes");
  CHECK(alone["pictures"] ==
        Json::parse(R"([{"signal": "camera.out", "width": 8, "height": 6, "channels": 3}])"));
  const Json placed =
      load_text(with_shapes(R"({"shape": "published", "signal": "probe.shapes", "name": "x"})"))
          .scene;
  REQUIRE(placed["shapes"].size() == 1);
  CHECK(placed["shapes"][0]["name"] == "x");
}

TEST_CASE("the manual's scene and the 3-D example load cleanly") {
  const std::string page = read_file(source_path("docs/scene.md"));
  const std::size_t first = page.find('{');
  const Loaded manual = load_text(page.substr(first, page.find("```", first) - first));
  CHECK(manual.messages == "");
  CHECK(manual.scene["shapes"].size() == 4);
  const Loaded example = load_file(source_path("graphs/examples/scene_3d.json"));
  CHECK(example.messages == "");
  CHECK(example.scene["dimensions"] == 3);
}

TEST_CASE("the schema takes a good shape, and catches mistakes in one") {
  const Desk desk;
  desk.write("schema.json", desk.run({"schema"}).out);
  desk.write("g.json", with_shapes(R"(
      {"shape": "sphere", "radius": {"signal": "at.out.0", "scale": 2}, "color": "#aabbcc"},
      {"shape": "spere"}, {"shape": "sphere"}, {"shape": "sphere", "radius": 1, "to": [0, 0]},
      {"shape": "sphere", "radius": {"sgnal": "a.out"}}, {"shape": "axes", "length": 1, "color": "gray"})"));
  const Finished faults = desk.tool({"/usr/bin/python3", "-c", R"(import json, jsonschema
validator = jsonschema.Draft7Validator(json.load(open("schema.json")))
graph = json.load(open("g.json"))
print([validator.is_valid({"kinegraph": 1, "scene": {"dimensions": 2, "shapes": [shape]}})
       for shape in graph["scene"]["shapes"]]))"});
  CHECK(faults.out == "[True, False, False, False, False, False]\n");
}
