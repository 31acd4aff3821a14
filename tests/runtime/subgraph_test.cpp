#include "tests/support/small_graph.hpp"

namespace {

struct Parts {
  TempDir folder;

  Parts() {
    folder.write("parts/scale.json", R"({"kinegraph": 1, "duration": "1 ms",
      "params": {"k": 2, "file": "data.txt"},
      "inputs": {"x": {"help": "what to scale"}, "extra": {"optional": true}},
      "nodes": {
        "gain": {"type": "math.gain", "params": {"gain": "$k"}, "inputs": {"in": "inputs.x"}},
        "probe": {"type": "test.probe", "inputs": {"in": "gain.out", "other": "inputs.extra"}},
        "reader": {"type": "test.settings", "params": {"file": "$file"}}},
      "outputs": {"y": "probe.out", "same": "inputs.x", "size": "reader.out.3"},
      "checks": [{"signal": "y", "max": -1}]})");
    folder.write("parts/outer.json", R"({"kinegraph": 1, "rate": 500,
      "inputs": {"pair": {"unit": "m", "length": 2}},
      "nodes": {"inner": {"graph": "scale.json", "params": {"k": 10},
                          "inputs": {"x": {"from": "inputs.pair.1", "limits": [0, 5]}}}},
      "outputs": {"y": "inner.y"}})");
    folder.write("parts/data.txt", "123");
    folder.write("data.txt", "12345");
  }

  Outcome run(std::string_view node, std::string_view outputs = R"("y": "s.y")",
              std::vector<std::string> sets = {}) const {
    const std::string nodes = fmt::format(R"("t": {{"type": "test.time"}}, "s": {},
        "pair": {{"type": "source.constant", "params": {{"value": ["1 m", "9 m"]}}}})",
                                          node);
    return run_file(folder.write("root.json", graph_of(nodes, outputs)), {0.004, std::move(sets)});
  }
};

}  // namespace

TEST_CASE("a subgraph has ports and parameters, and its duration and checks stay behind") {
  const Outcome outcome =
      Parts().run(R"({"graph": "parts/scale.json", "params": {"k": 3}, "inputs": {"x": "t.out"}})",
                  R"("y": "s.y", "same": "s.same")");
  CHECK(outcome.status == 0);
  CHECK(in_ms(outcome["y"]) == Numbers{0, 3, 6, 9});
  CHECK(in_ms(outcome["same"]) == Numbers{0, 1, 2, 3});
}

TEST_CASE("a rate comes from the including node, else the file, else the graph outside") {
  const Parts parts;
  CHECK(parts.run(R"({"graph": "parts/outer.json", "inputs": {"pair": "pair.out"}})")
            .trace("y")
            .published == Times{0, 2 * ms});
  CHECK(
      parts
          .run(R"({"graph": "parts/outer.json", "period": "3 ms", "inputs": {"pair": "pair.out"}})")
          .trace("y")
          .published == Times{0, 3 * ms});
}

TEST_CASE("--set reaches through subgraphs, and beats what the parent gives") {
  const Parts parts;
  const char* const node = R"({"graph": "parts/outer.json", "inputs": {"pair": "pair.out"}})";
  CHECK(parts.run(node)["y"].at(0) == 50);
  CHECK(parts.run(node, R"("y": "s.y")", {"s.inner.k=3"})["y"].at(0) == 15);
  CHECK(parts.run(node, R"("y": "s.y")", {"s.inner.gain.gain=4"})["y"].at(0) == 20);
}

TEST_CASE("a path is relative to the file that names it") {
  const Parts parts;
  const auto size = [&](const char* params) {
    return parts
        .run(fmt::format(
                 R"({{"graph": "parts/scale.json", "params": {}, "inputs": {{"x": "t.out"}}}})",
                 params),
             R"("y": "s.size")")["y"]
        .at(0);
  };
  CHECK(size("{}") == 3);
  CHECK(size(R"({"file": "data.txt"})") == 5);
}

TEST_CASE("delays and guards outside and inside a subgraph both apply") {
  const Outcome outcome =
      Parts().run(R"({"graph": "parts/outer.json", "rate": 1000, "inputs": {"pair":
      {"from": "pair.out", "delay": "2 ms", "initial": [0, 1], "limits": [[0, 2], [4, 8]]}}})");
  CHECK(outcome["y"] == Numbers{20, 20, 50, 50});
}

TEST_CASE("a wrong use of a subgraph is refused") {
  const Parts parts;
  check_says(parts.run(R"({"graph": "parts/scale.json"})"), 2,
             R"(subgraph "s" needs a wire into "x")");
  check_says(
      parts.run(R"({"graph": "parts/scale.json", "inputs": {"x": "t.out", "exrta": "t.out"}})"), 2,
      R"(did you mean "extra"?)");
  check_says(parts.run(R"({"graph": "parts/scale.json", "params": {"kk": 1}})"), 2,
             R"(has no parameter "kk")");
  check_says(parts.run(R"({"graph": "parts/outer.json", "inputs": {"pair": "t.out"}})"), 2,
             R"(input "pair" of subgraph "s" needs 2 values, but "t.out" gives a number)");
  check_says(parts.run(R"({"graph": "parts/scale.json", "inputs": {"x": "s.same"}})"), 2,
             "is wired to itself");
  check_says(parts.run(R"({"graph": "root.json"})"), 2, "includes itself");
  check_says(parts.run(R"({"graph": "none.json"})"), 2, "root.json:1:");
  check_says(run_file(parts.folder.path("parts/outer.json")), 2,
             R"(nothing feeds its input "pair")");
}

TEST_CASE("a subgraph's output can carry a guard") {
  const Parts parts;
  parts.folder.write("guarded.json",
                     graph_of(R"("t": {"type": "test.time"})",
                              R"("y": {"from": "t.out", "limits": [0, 1e6], "help": "= text"})"));
  const std::string root = graph_of(
      R"("s": {"graph": "guarded.json"}, "p": {"type": "test.probe", "inputs": {"in": "s.y"}})",
      R"("y": "p.out")");
  CHECK(in_ms(run_file(parts.folder.write("root.json", root), {0.003})["y"]) == Numbers{0, 1, 1});
  check_says(run_file(parts.folder.path("guarded.json"), {0.003}), 2, "put a node after it");
}
