#include "tools/inspector/edit/graph_edit.hpp"

#include <doctest/doctest.h>

#include <filesystem>

#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace {

namespace edit = kinegraph::edit;
using Kind = edit::Edit::Kind;

std::string renamed(const std::string& text, const edit::Path& path, const std::string& name) {
  return edit::edited(text, {Kind::rename, path, name});
}

}  // namespace

TEST_CASE("renaming a node changes what names it, and no word that only looks the same") {
  const auto graph = [](const std::string& a) {
    return R"({ "description": "a.out", // a.out
      "params": { "wire": ")" +
           a + R"(.out", "mode": "a", "label": "a.out" },
      "until": ")" +
           a + R"(.done",
      "nodes": {
        ")" +
           a + R"(": { "type": "a.out", "params": { "text": "a.out" } },
        "b": { "inputs": {
          "plain": ")" +
           a + R"(.out.0", "other": "ab.out", "param": "$wire",
          "list": ["b.a", { "from": ")" +
           a + R"(.out", "safe": "a.out" }],
          "chosen": "= $mode == 'a' ? ')" +
           a + R"(.out' : 'b.a.out'" } } },
      "outputs": { "x": { "from": ")" +
           a + R"(.out", "help": "a.out" } },
      "checks": [{ "name": "a.out", "signal": ")" +
           a + R"(.out" }],
      "scene": { "shapes": [{ "text": "a.out", "color": "a", "position": [")" +
           a + R"(.out", 0] }, { "node": ")" + a + R"(" }] } })";
  };
  CHECK(renamed(graph("a"), {"nodes", "a"}, "plant") == graph("plant"));
}

TEST_CASE("a check follows the node or the output that it means, when both have one name") {
  const std::string text = R"({"nodes": {"x": {}}, "outputs": {"x": "x.state"},
    "checks": [{"signal": "x"}, {"signal": "x.angle"}, {"signal": "x.state.angle"}]})";
  CHECK(renamed(text, {"nodes", "x"}, "n") == R"({"nodes": {"n": {}}, "outputs": {"x": "n.state"},
    "checks": [{"signal": "x"}, {"signal": "x.angle"}, {"signal": "n.state.angle"}]})");
  CHECK(renamed(text, {"outputs", "x"}, "o") == R"({"nodes": {"x": {}}, "outputs": {"o": "x.state"},
    "checks": [{"signal": "o"}, {"signal": "o.angle"}, {"signal": "x.state.angle"}]})");
}

TEST_CASE("the crane runs with every node and output of every file renamed") {
  const kgtest::TempDir folder;
  std::filesystem::copy(kgtest::source_path("graphs/crane"), folder.path(),
                        std::filesystem::copy_options::recursive);
  const kgtest::Outcome before = kgtest::run_file(folder.path("sim.json"), {.seconds = 0.01});
  std::size_t count = 0;
  for (const char* file : {"sim.json", "controller.json", "parts/closed_loop.json",
                           "parts/machine.json", "parts/planning.json"}) {
    std::string text = kgtest::read_file(folder.path(file));
    for (const std::string part : {"nodes", "outputs"}) {
      if (part == "outputs" && std::string_view(file) != "sim.json") {
        continue;
      }
      for (const edit::Item& item : edit::items_of(text, edit::find_item(text, {part}).value())) {
        text = renamed(text, {part, item.key}, "new_" + item.key);
        ++count;
      }
    }
    folder.write(file, text);
  }
  const kgtest::Outcome after = kgtest::run_file(folder.path("sim.json"), {.seconds = 0.01});
  CHECK(count > 20);
  INFO(after.messages);
  CHECK(after.status == before.status);
  CHECK(after["new_payload.0"].size() == before["payload.0"].size());
  CHECK(after.checks.size() == before.checks.size());
}

TEST_CASE("a name that is taken, reserved or no name is refused") {
  const std::string text = R"({"nodes": {"a": {}, "b": {}}})";
  for (const char* name : {"b", "inputs", "", "2a", "a.b", "a\""}) {
    CHECK_THROWS_AS(renamed(text, {"nodes", "a"}, name), edit::Refused);
  }
  CHECK_THROWS_AS(renamed(text, {"nodes", "c"}, "d"), edit::Refused);
}

TEST_CASE("a removed node takes the wires from it along") {
  const std::string text = R"({
  "nodes": {
    // the source
    "a": { "type": "t" },
    "b": { "type": "t", "inputs": { "in": { "from": "a.out", "delay": true } } },
    "c": { "inputs": { "in": ["a.out", "b.out", "a.x"], "other": "ab.out" } }
  },
  "outputs": { "x": "a.out", "y": "b.out" }
})";
  CHECK(edit::edited(text, {Kind::remove, {"nodes", "a"}, ""}) == R"({
  "nodes": {
    // the source
    "b": { "type": "t" },
    "c": { "inputs": { "in": ["b.out"], "other": "ab.out" } }
  },
  "outputs": { "y": "b.out" }
})");
}

TEST_CASE("a graph built from one line comes out as a person would write it") {
  std::string text = "{ \"kinegraph\": 1, \"nodes\": {} }\n";
  for (const edit::Edit& step :
       std::vector<edit::Edit>{{Kind::set, {"nodes", "goal"}, R"({"type":"source.constant"})"},
                               {Kind::set, {"nodes", "lag"}, R"({"type":"filter.low_pass"})"},
                               {Kind::set, {"nodes", "lag", "inputs", "in"}, R"("goal.out")"},
                               {Kind::set, {"nodes", "lag", "params", "tau"}, R"("200 ms")"},
                               {Kind::set, {"outputs", "lag"}, R"("lag.out")"},
                               {Kind::set, {"rate"}, "100"}}) {
    text = edit::edited(text, step);
  }
  CHECK(text == R"({
  "kinegraph": 1,
  "rate": 100,
  "nodes": {
    "goal": { "type": "source.constant" },
    "lag": {
      "type": "filter.low_pass",
      "params": { "tau": "200 ms" },
      "inputs": { "in": "goal.out" }
    }
  },
  "outputs": { "lag": "lag.out" }
}
)");
}

TEST_CASE("text from a browser gets the file's line breaks back") {
  CHECK(edit::edited("a\r\nb\r\nc\nd\n", {Kind::rewrite, {}, "a\nnew\nb\nc\nd\n"}) ==
        "a\r\nnew\r\nb\r\nc\nd\n");
}
