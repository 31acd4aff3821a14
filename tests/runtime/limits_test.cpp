#include <filesystem>

#include "tests/support/small_graph.hpp"

TEST_CASE("a chain of 100,000 nodes loads and runs") {
  std::string nodes = R"("n0": {"type": "test.time"})";
  for (int i = 1; i < 100'000; ++i) {
    nodes += fmt::format(R"(,"n{}": {{"type": "test.twice", "inputs": {{"in": "n{}.out"}}}})", i,
                         i % 1000 == 0 ? 0 : i - 1);
  }
  CHECK(run_for(2, nodes, R"("x": "n99999.out")")["x"] == Numbers{0, std::ldexp(1e6, 1000)});
}

TEST_CASE("deep nesting is refused") {
  check_says(run_graph(std::string(100'000, '[')), 2, "nested more than 100 deep");
  for (const char opener : {'(', '-', '['}) {
    check_refused(R"("a": {"type": "test.time"})", "nested too deeply",
                  R"("params": {"p": "= )" + std::string(100'000, opener) + "\"}");
  }
}

TEST_CASE("a value that doubles through parameters is refused") {
  for (const auto& [first, next] : {std::pair{"[1]", R"(["$p{0:02}", "$p{0:02}"])"},
                                    {"\"ab\"", R"("= $p{0:02} + $p{0:02}")"}}) {
    std::string params = fmt::format(R"("p00": {})", first);
    for (int i = 1; i < 60; ++i) {
      params += fmt::format(R"(, "p{:02}": {})", i, fmt::format(fmt::runtime(next), i - 1));
    }
    check_refused(R"("a": {"type": "test.time"})", "cannot evaluate this",
                  "\"params\": {" + params + "}");
  }
}

TEST_CASE("subgraphs cannot nest or multiply without end") {
  const TempDir folder;
  for (int level = 0; level < 40; ++level) {
    folder.write(fmt::format("deep{}.json", level),
                 graph_of(fmt::format(R"("a": {{"graph": "deep{}.json"}})", level + 1)));
  }
  check_says(run_file(folder.path("deep0.json")), 2, "nested more than 32 deep");

  const std::string name(200, 'n');
  folder.write("named.json", graph_of(fmt::format(R"("{}": {{"graph": "deep9.json"}})", name)));
  check_says(run_file(folder.write(
                 "root.json", graph_of(fmt::format(R"("{}": {{"graph": "named.json"}})", name)))),
             2, "longer than 255 bytes");

  std::string nodes = R"("a": {"graph": "wide.json"})";
  std::string absent = R"("a": {"when": false})";
  for (int i = 0; i < 1000; ++i) {
    nodes += fmt::format(R"(, "a{}": {{"graph": "wide.json"}})", i);
    absent += fmt::format(R"(, "a{}": {{"when": false}})", i);
  }
  folder.write("wide.json", graph_of(absent));
  check_says(run_file(folder.write("root.json", graph_of(nodes))), 2, "more than 1000000 nodes");
}

TEST_CASE("buffers past the limit are refused before they are made") {
  for (const char* rest : {R"("inputs": {"in": {"from": "a.out", "delay": "1e8 s"}})",
                           R"("inputs": {"in": "a.out"}, "latency": "1e8 s")"}) {
    check_refused(
        fmt::format(R"("a": {{"type": "test.time"}}, "b": {{"type": "test.probe", {}}})", rest),
        "the limit is 2 GiB; node \"b\"");
  }
}

TEST_CASE("what is not a small file is refused") {
  const TempDir folder;
  std::filesystem::resize_file(folder.write("huge.json", ""), (std::uintmax_t{128} << 20U) + 1);
  check_says(run_file(folder.path("huge.json")), 2, "larger than the limit of 128 MiB");
  check_says(run_file(folder.path()), 2, "it is a folder");
  check_says(run_file("/dev/zero"), 2, "it is not a file");
  check_says(run_file(folder.path("none.json")), 2, "No such file");
}
