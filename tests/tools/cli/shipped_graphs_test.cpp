// What holds for every graph and plugin that ships.
#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"
#include "tests/support/trials.hpp"

namespace {

Words files_in(const std::string& folder, const char* extension) {
  Words files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == extension) {
      files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// Those with inputs are subgraphs, and run as parts of the others. Those with devices are
/// rehearsed in the drivers' suites.
Words runnable_graphs(const char* folder) {
  Words graphs = files_in(source_path(folder), ".json");
  std::erase_if(graphs, [](const std::string& path) {
    const auto graph = nlohmann::json::parse(read_file(path), nullptr, true, true);
    return graph.contains("inputs") || !graph.contains("checks") || path.ends_with("/rig.json") ||
           path.ends_with("/hardware.json");
  });
  return graphs;
}

}  // namespace

TEST_CASE("every shipped graph passes its checks, and allocates nothing in its tick") {
  const Desk desk;
  // Under the sanitizers, each robot's own suite runs a few of its graphs.
  const Words graphs = runnable_graphs(kgtest::is_sanitized ? "graphs/examples" : "graphs");
  CHECK(graphs.size() >= (kgtest::is_sanitized ? 5 : 20));
  for (const std::string& graph : graphs) {
    const Finished finished =
        desk.run({"run", graph, "--count-allocations", "--json", "--csv", "/dev/null"});
    INFO(graph, "\n", finished.err, finished.out);
    REQUIRE(finished.status == 0);
    const auto report = nlohmann::json::parse(finished.out);
    CHECK(report["allocations"]["total"] == 0);

    if (contains(desk.run({"check", graph}).out, "sim.mujoco")) {
      continue;  // Its bits depend on the processor, and it says so.
    }
    // glibc now picks other code for its sine and the like, as on an older processor.
    const Finished other = desk.run({"run", graph, "--json", "--threads", "2"}, [] {
      setenv("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4", 1);
    });
    CHECK(nlohmann::json::parse(other.out)["hash"] == report["hash"]);
  }
}

TEST_CASE("every shipped graph, subgraphs too, checks cleanly and can be drawn") {
  const Desk desk;
  for (const std::string& graph : files_in(source_path("graphs"), ".json")) {
    const Finished finished = desk.run({"check", graph, "--dot"});
    INFO(graph, "\n", finished.err);
    CHECK(finished.status == 0);
    CHECK(finished.err.empty());
    CHECK(desk.tool({"dot", "-Tcanon", desk.write("graph.dot", finished.out)}).status == 0);
  }
}

TEST_CASE("the schema takes every shipped graph, and catches mistakes") {
  const Desk desk;
  desk.write("schema.json", desk.run({"schema"}).out);
  const auto validate = [&](const Words& graphs) {
    Words command{"/usr/bin/python3", "-m", "jsonschema", "schema.json"};
    for (const std::string& text : graphs) {
      const std::string name = fmt::format("{}.json", command.size());
      desk.write(name, nlohmann::json::parse(text, nullptr, true, true).dump());
      command.insert(command.end(), {"-i", name});
    }
    return desk.tool(command);
  };
  Words shipped = files_in(source_path("graphs"), ".json");
  std::transform(shipped.begin(), shipped.end(), shipped.begin(), read_file);
  const Finished valid = validate(shipped);
  INFO(valid.err);
  CHECK(valid.status == 0);
  for (const char* node :
       {R"({"type": "math.gian"})", R"({"type": "math.gain", "params": {"gian": 1}})",
        R"({"type": "math.add", "inputs": {"c": "a.out"}})",
        R"({"type": "filter.low_pass", "params": {"tau": -1}})",
        R"({"type": "math.abs", "inputs": {"in": {"from": "a.out", "dealy": true}}})"}) {
    INFO(std::string(node));
    CHECK(validate({graph_of(fmt::format(R"("a": {})", node))}).status == 1);
  }
}

TEST_CASE("no stock plugin calls a function of glibc whose bits depend on the processor") {
  const Desk desk;
  for (const std::string& plugin : files_in(build_path("lib/kinegraph"), ".so")) {
    const Finished symbols = desk.tool({"nm", "-D", "--undefined-only", plugin});
    REQUIRE(contains(symbols.out, "@GLIBC"));
    for (const char* name :
         {"sin", "cos",  "sincos", "tan", "asin", "acos",  "atan",  "atan2", "sinh", "cosh", "tanh",
          "exp", "exp2", "expm1",  "log", "log2", "log10", "log1p", "pow",   "cbrt", "hypot"}) {
      INFO(plugin, " ", std::string(name));
      CHECK_FALSE(contains(symbols.out, fmt::format(" {}@", name)));
      CHECK_FALSE(contains(symbols.out, fmt::format(" {}f@", name)));
    }
  }
}
