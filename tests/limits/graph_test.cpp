// docs/graph-file.md, docs/scene.md and docs/testing.md.
#include "tests/limits/edge.hpp"

namespace edge::graphs {

const std::string ramp = R"("a": {"type": "source.ramp"})";

Words with_param(const Desk& desk, const std::string& value) {
  return run_of(desk, ramp, R"("params": {"p": )" + value + "}");
}

Words with_wire(const Desk& desk, const std::string& options) {
  return run_of(desk, ramp + R"(, "b": {"type": "math.abs", "inputs": {"in": {"from": "a.out", )" +
                          options + "}}}");
}

/// Node "n<k>" has 2^k numbers.
std::string doublings(std::size_t count) {
  return R"("n0": {"type": "source.ramp"},)" +
         repeated(
             count,
             R"("n{1}": {{"type": "math.pack", "inputs": {{"in": ["n{0}.out", "n{0}.out"]}}}})");
}

/// Those, and a node "a" with so many numbers.
std::string signal_of(std::size_t length) {
  std::string wires;
  std::size_t bit = 0;
  for (; length >> bit != 0; ++bit) {
    wires += (length >> bit & 1U) != 0 ? fmt::format(R"("n{}.out",)", bit) : "";
  }
  wires.pop_back();
  return doublings(bit - 1) + ',' + node_of("math.pack", "", R"("in": [)" + wires + "]");
}

TEST_CASE("the limits of nesting in a graph") {
  check_edge({100, "nested more than 100 deep"}, [](const Desk& desk, std::size_t depth) {
    return with_param(desk, std::string(depth - 2, '[') + std::string(depth - 2, ']'));
  });
  check_edge({32, "nested more than 32 deep"}, [](const Desk& desk, std::size_t depth) {
    for (std::size_t i = 1; i <= depth; ++i) {
      desk.write(
          fmt::format("{}.json", i),
          graph_of(i == depth ? ramp : fmt::format(R"("a": {{"graph": "{}.json"}})", i + 1)));
    }
    return run_of(desk, R"("a": {"graph": "1.json"})");
  });
  check_edge({149, "nested too deeply"}, [](const Desk& desk, std::size_t depth) {
    return with_param(desk, "\"= " + std::string(depth, '(') + "1" + std::string(depth, ')') + '"');
  });
  check_edge({150, "nested too deeply"}, [](const Desk& desk, std::size_t depth) {
    return run_of(
        desk, ramp,
        fmt::format(R"("params": {{{}, "p{}": 1}})", repeated(depth, R"("p{0}": "$p{1}")"), depth));
  });
}

TEST_CASE("the limits of names and texts in a graph") {
  check_edge({255, "255"}, [](const Desk& desk, std::size_t bytes) {
    return run_of(desk, '"' + std::string(bytes, 'n') + R"(": {"type": "source.ramp"})");
  });
  check_edge({255, "longer than 255 bytes"}, [](const Desk& desk, std::size_t bytes) {
    desk.write("sub.json", graph_of(ramp));
    return run_of(desk, '"' + std::string(bytes - 2, 'n') + R"(": {"graph": "sub.json"})");
  });
  check_edge({mib, "longer than 1048576 bytes"}, [](const Desk& desk, std::size_t bytes) {
    return with_param(desk, "\"= 'a' + '" + std::string(bytes - 1, 'b') + "'\"");
  });
}

TEST_CASE("the limits of rates, times and wires") {
  const auto at_rate = [](const Desk& desk, double rate) {
    Words words = run_of(desk, fmt::format(R"("a": {{"type": "source.ramp", "rate": {}}})", rate));
    words.insert(words.end(), {"--for", "10ns"});
    return words;
  };
  check_edge({1'000'000'000, "at most 1000000000"},
             [&](const Desk& desk, std::size_t hertz) { return at_rate(desk, hertz); });
  check_edge({1'000'000, "at least 1e-06"},
             [&](const Desk& desk, std::size_t period) { return at_rate(desk, 1.0 / period); });
  check_edge({1'000'000'000, "at most 1000000000"}, [](const Desk& desk, std::size_t seconds) {
    return Words{"run", desk.write("graph.json", fmt::format(R"({{"kinegraph": 1, "rate": 1e-6,
      "duration": {}, "nodes": {{{}}}}})",
                                                             seconds, ramp))};
  });
  check_edge({1'000'000, "at most 1000000"}, [](const Desk& desk, std::size_t samples) {
    return with_wire(desk, fmt::format(R"("queue": {})", samples));
  });
  // Each subgraph hands its input straight on, which is two ports; the output is one more.
  check_edge({499, "more than 1000 ports"}, [](const Desk& desk, std::size_t count) {
    desk.write("sub.json", R"({"kinegraph": 1, "inputs": {"in": {}}, "nodes": {},
                               "outputs": {"out": "inputs.in"}})");
    return run_of(
        desk,
        R"("n0": {"type": "source.ramp"},)" +
            repeated(count, R"("n{1}": {{"graph": "sub.json", "inputs": {{"in": "n{0}.out"}}}})"),
        fmt::format(R"("outputs": {{"y": "n{}.out"}})", count));
  });
}

Words with_signal(const Desk& desk, std::size_t length) { return run_of(desk, signal_of(length)); }

Words with_outputs(const Desk& desk, std::size_t length) {
  return run_of(desk, signal_of(length), R"("outputs": {"y": "a.out"})");
}

/// A delayed signal of 1 MiB, at 100 Hz.
Words with_buffer(const Desk& desk, std::size_t mebibytes) {
  return run_of(desk, doublings(17) + ',' +
                          node_of("math.norm", "",
                                  fmt::format(R"("in": {{"from": "n17.out", "delay": "{} ms"}})",
                                              10 * mebibytes)));
}

Words with_file_bytes(const Desk& desk, std::size_t bytes) {
  std::string text = graph_of(ramp);
  text.resize(bytes, ' ');
  return {"run", desk.write("graph.json", text)};
}

TEST_CASE("a graph that is too large is refused before its memory is taken") {
  check_past({1 << 26, "at most 67108864 elements"}, with_signal);
  check_past({1'000'000, "more than 1000000 numbers"}, with_outputs);
  check_past({2048, "2 GiB"}, with_buffer);
  check_past({128 * mib, "limit of 128 MiB", {64}}, [](const Desk& desk, std::size_t bytes) {
    return Words{"run", write_sparse(desk, "graph.json", "", bytes)};
  });
}

LONG_TEST_CASE("the largest signals and buffers work") {
  check_at({1 << 26, "elements", {2304, 30}}, with_signal);
  check_at({1'000'000, "numbers", {1024, 10}}, with_outputs);
  check_at({2030, "GiB", {2304, 30}}, with_buffer);  // The rest is for the signals themselves.
}

LONG_TEST_CASE("the limits of a graph's size") {
  check_edge({128 * mib, "limit of 128 MiB", {1024, 20}}, with_file_bytes);
  check_edge({16'000'000, "more than 16000000 values", {6144, 60}},
             [](const Desk& desk, std::size_t values) {
               return with_param(desk, '[' + repeated(values - 9, "0") + ']');
             });
  check_edge({1'000'000, "more than 1000000 nodes", {3072, 60}},
             [](const Desk& desk, std::size_t count) {
               return run_of(desk, repeated(count, R"("n{0}": {{"type": "source.ramp"}})"));
             });
}

Words with_scene(const Desk& desk, const std::string& shapes) {
  return run_of(desk, ramp, R"("scene": {"dimensions": 2, "shapes": [)" + shapes + "]}");
}

TEST_CASE("the limit of a scene's text") {
  check_edge({255, "at most 255 bytes"}, [](const Desk& desk, std::size_t bytes) {
    return with_scene(desk, R"({"shape": "text", "text": ")" + std::string(bytes, 't') + "\"}");
  });
}

LONG_TEST_CASE("the limits of a scene's size") {
  check_edge(
      {100'000, "more than 100000 shapes", {512, 10}}, [](const Desk& desk, std::size_t count) {
        return with_scene(
            desk, R"({"shape": "sphere", "radius": 1, "each": [)" + repeated(count, "0") + "]}");
      });
  check_edge({500'000, "1000000 numbers", {1024, 10}}, [](const Desk& desk, std::size_t points) {
    return with_scene(desk,
                      R"({"shape": "points", "points": [)" + repeated(points, "[0,0]") + "]}");
  });
}

TEST_CASE("the limit of a sweep's runs") {
  check_edge({1'000'000'000, "limit of 1000000000 runs"}, [](const Desk& desk, std::size_t runs) {
    return Words{"sweep",     desk.write("graph.json", graph_of(ramp)),
                 "--seeds",   std::to_string(runs),
                 "--shard",   "1/500000000",
                 "--threads", "1"};
  });
}

}  // namespace edge::graphs
