#include <doctest/doctest.h>
#include <sys/stat.h>

#include <random>

#include "tests/tools/edit/opened.hpp"

namespace {

using kgtest::changed;
using kgtest::holds;
using kgtest::Json;
using kgtest::Opened;

const std::string outer_graph = R"({
  "kinegraph": 1,
  "rate": 100,
  "nodes": {
    "goal": { "type": "source.constant", "params": { "value": 2 } }, // the aim
    "inner": { "graph": "inner.json", "inputs": { "in": "goal.out" } }
  }
}
)";

const std::string inner_graph = R"({
  "kinegraph": 1,
  "inputs": { "in": {} },
  "nodes": {
    "gain": { "type": "math.gain", "params": { "gain": 3 }, "inputs": { "in": "inputs.in" } }
  }
}
)";

const std::vector<std::string> goal_value{"nodes", "goal", "params", "value"};

struct TwoFiles {
  kgtest::TempDir folder;
  std::string inner = folder.write("robot/inner.json", inner_graph);
  std::string outer = folder.write("robot/outer.json", outer_graph);
  Opened opened{outer};
};

}  // namespace

TEST_CASE_FIXTURE(TwoFiles, "edits of the root and a subgraph reach the disk only when saved") {
  REQUIRE(opened.edit("set", goal_value, "5") == 200);
  REQUIRE(opened.edit("set", {"nodes", "gain", "params", "gain"}, "4", inner) == 200);
  CHECK(opened.state["graph"]["nodes"][1]["params"][0]["written"] == 4);
  CHECK(kgtest::read_file(outer) == outer_graph);
  REQUIRE(opened.ask("save") == 200);
  CHECK(kgtest::read_file(outer) == changed(outer_graph, "2", "5"));
  CHECK(kgtest::read_file(inner) == changed(inner_graph, "3", "4"));
  CHECK(opened.state["files"][0]["saved"].is_null());
}

TEST_CASE_FIXTURE(TwoFiles, "the loader's errors in a draft name their node") {
  opened.edit("set", {"nodes", "gain", "params", "gain"}, R"("3 furlongs")", inner);
  REQUIRE(opened.problems().size() == 1);
  CHECK(opened.problems()[0]["node"] == "inner.gain");
  CHECK(opened.problems()[0]["param"] == "gain");
}

TEST_CASE_FIXTURE(TwoFiles, "a file with a syntax error opens, and can be mended as text") {
  for (const auto& [file, text] : {std::pair{outer, outer_graph}, {inner, inner_graph}}) {
    folder.write(file.substr(folder.path().size() + 1), changed(text, "1,", "1"));
    Opened broken(outer);
    CHECK(broken.problems().at(0).at("place").at("line") == 3);
    CHECK(broken.edit("set", {"rate"}, "5", file) == 400);
    REQUIRE(broken.edit("rewrite", {}, text, file) == 200);
    CHECK(broken.problems().empty());
    CHECK(broken.ask("save") == 200);
  }
}

TEST_CASE_FIXTURE(TwoFiles, "undo and redo go through every text that there was, past a save too") {
  std::mt19937 random(1);
  std::vector<std::string> texts{outer_graph};
  std::size_t at = 0;
  for (int i = 0; i < 80; ++i) {
    const auto choice = random() % 7;
    if (choice < 3) {
      opened.edit("set", {choice == 0 ? "description" : "duration"},
                  '"' + std::to_string(i) + " s\"");
      texts.resize(++at);
      texts.push_back(opened.text());
    } else if (choice < 5) {
      opened.ask("undo");
      at -= at > 0 ? 1 : 0;
    } else if (choice == 5) {
      opened.ask("redo");
      at += at + 1 < texts.size() ? 1 : 0;
    } else {
      opened.ask("save");
    }
    REQUIRE(opened.text() == texts[at]);
    CHECK(opened.state["files"][0]["saved"].is_null() == (kgtest::read_file(outer) == texts[at]));
  }
}

TEST_CASE_FIXTURE(TwoFiles, "the edits of one request are made all or not at all") {
  const Json good{{"kind", "set"}, {"path", {"rate"}}, {"text", "5"}};
  const Json bad{{"kind", "remove"}, {"path", {"nothing"}}};
  CHECK(opened.ask("apply", {{"file", opened.state["files"][0]["path"]}, {"edits", {good, bad}}}) ==
        400);
  opened.ask("state");
  CHECK(opened.text() == outer_graph);
}

TEST_CASE_FIXTURE(TwoFiles, "a request made on an older revision is refused") {
  opened.edit("set", goal_value, "5");
  CHECK(opened.ask("undo", {{"revision", 0}}) == 409);
}

TEST_CASE_FIXTURE(TwoFiles, "a conflict loses neither side's edits") {
  opened.edit("set", goal_value, "5");
  opened.edit("rename", {"nodes", "goal"}, "aim");
  const std::string ours = opened.text();
  const std::string theirs = changed(outer_graph, "100,", "200, // faster");
  folder.write("robot/outer.json", theirs);
  CHECK(opened.ask("save") == 409);
  CHECK(kgtest::read_file(outer) == theirs);
  opened.ask("state");
  CHECK(opened.text() == ours);
  CHECK(opened.state["files"][0]["stale"] == true);

  REQUIRE(opened.ask("reload", {{"keepEdits", true}}) == 200);
  CHECK(opened.reply["clashes"].empty());
  REQUIRE(opened.ask("save") == 200);
  CHECK(kgtest::read_file(outer) == changed(ours, "100,", "200, // faster"));
}

TEST_CASE_FIXTURE(TwoFiles, "edits that meet on one value are named, and on a lost node refused") {
  opened.edit("set", goal_value, "5");
  const std::string ours = opened.text();
  folder.write("robot/outer.json", changed(outer_graph, "\"goal\"", "\"other\""));
  CHECK(opened.ask("reload", {{"keepEdits", true}}) == 400);
  CHECK(holds(opened.error, "nodes.goal"));
  folder.write("robot/outer.json", changed(outer_graph, "2", "9"));
  REQUIRE(opened.ask("reload", {{"keepEdits", true}}) == 200);
  CHECK(opened.reply["clashes"] == Json::array({"nodes.goal.params.value"}));
  CHECK(opened.text() == ours);
}

TEST_CASE_FIXTURE(TwoFiles, "typing is carried over to a changed file, unless its line changed") {
  opened.edit("rewrite", {}, changed(outer_graph, "  }\n}", "  } // typed\n}"));
  opened.edit("rewrite", {}, changed(opened.text(), "the aim", "the goal"));
  const std::string ours = opened.text();
  folder.write("robot/outer.json", changed(outer_graph, "2", "9"));
  CHECK(opened.ask("reload", {{"keepEdits", true}}) == 400);
  CHECK(holds(opened.error, "line 5"));
  folder.write("robot/outer.json", "// new\n" + changed(outer_graph, "100", "200"));
  REQUIRE(opened.ask("reload", {{"keepEdits", true}}) == 200);
  CHECK(opened.text() == "// new\n" + changed(ours, "100", "200"));
}

TEST_CASE_FIXTURE(TwoFiles, "a path in a request reaches no file but the graph's") {
  const std::string other = folder.write("robot/other.json", inner_graph);
  for (const std::string& path : {other, folder.path("robot/new.json")}) {
    CHECK(opened.edit("rewrite", {}, "{}", path) == 400);
  }
  opened.ask("save");
  CHECK(kgtest::read_file(other) == inner_graph);
  CHECK_FALSE(std::filesystem::exists(folder.path("robot/new.json")));
}

TEST_CASE_FIXTURE(TwoFiles, "a graph nearby that a draft includes can be edited") {
  const std::string other = folder.write("robot/parts/other.json", inner_graph);
  opened.edit("set", {"nodes", "inner", "graph"}, R"("parts/other.json")");
  CHECK(opened.problems().empty());
  CHECK(opened.edit("set", {"rate"}, "5", other) == 200);
  CHECK(opened.ask("save") == 200);
  CHECK(holds(kgtest::read_file(other), "\"rate\": 5"));
}

TEST_CASE_FIXTURE(TwoFiles, "a draft cannot show, edit or save its way to any other file") {
  const std::string secret = R"({"private_word": {"kinegraph": 1}})";
  folder.write("robot/notes.json", secret);
  folder.write("robot/notes.txt", "private_word");
  folder.write("robot/.hidden/graph.json", changed(inner_graph, "gain", "private_word"));
  folder.write("outside.json", changed(inner_graph, "gain", "private_word"));
  std::filesystem::create_symlink("../outside.json", folder.path("robot/link.json"));
  REQUIRE(mkfifo(folder.path("robot/pipe").c_str(), 0600) == 0);
  for (const std::string name :
       {"notes.json", "notes.txt", ".hidden/graph.json", "../outside.json", "link.json", "pipe"}) {
    CAPTURE(name);
    REQUIRE(opened.edit("set", {"nodes", "inner", "graph"}, '"' + name + '"') == 200);
    CHECK_FALSE(holds(opened.state.dump(), "private_word"));
    CHECK(opened.problems().at(0).at("node") == "inner");
    CHECK(opened.edit("rewrite", {}, "{}", folder.path("robot/" + name)) == 400);
    CHECK(opened.ask("save") == 400);
  }
  CHECK(kgtest::read_file(outer) == outer_graph);
}

TEST_CASE_FIXTURE(TwoFiles,
                  "a file that is no graph stays unwritable though the saved graph names it") {
  const std::string notes = folder.write("robot/notes.txt", "my notes");
  Opened naming(folder.write("robot/outer.json", changed(outer_graph, "inner.json", "notes.txt")));
  CHECK(naming.state["files"].size() == 1);
  CHECK(naming.edit("rewrite", {}, "{}", notes) == 400);
}

TEST_CASE_FIXTURE(TwoFiles, "a draft's nodes read data only within the graph's folders") {
  folder.write("robot/near.csv", "t,x\n0,1\n");
  folder.write("far.csv", "t,private_word\n0,1\n");
  const std::string node =
      R"({"type": "source.csv", "params": {"file": "near.csv", "time": "t", "columns": ["x"]}})";
  opened.edit("set", {"nodes", "log"}, node);
  CHECK(opened.problems().empty());
  opened.edit("set", {"nodes", "log"}, changed(node, "near", "../far"));
  CHECK(opened.problems().at(0).at("node") == "log");
  CHECK_FALSE(holds(opened.state.dump(), "private_word"));
  CHECK(opened.ask("save") == 400);
}

TEST_CASE_FIXTURE(TwoFiles, "a draft loads only the plugins that the saved graph does") {
  folder.write("robot/mine.so", "not a library");
  opened.edit("set", {"plugins"}, R"(["mine.so"])");
  const std::string naming = opened.text();
  CHECK(holds(opened.problems().at(0).at("cause"), "the editor loads no plugin"));
  CHECK(opened.ask("save") == 400);

  const Opened trusting(folder.write("robot/outer.json", naming));
  CHECK(holds(trusting.problems().at(0).at("cause"), "is refused"));  // So it was tried.
}

TEST_CASE_FIXTURE(TwoFiles, "a draft's sink may write only to a new file") {
  const std::string plugins = Json(kgtest::build_path("tests/plugins/unruly.so")).dump();
  Opened logging(folder.write(
      "robot/outer.json", changed(outer_graph, "100,", "100, \"plugins\": [" + plugins + "],")));
  folder.write("robot/notes.txt", "my notes");
  std::filesystem::create_symlink("../nothing_yet", folder.path("robot/link"));
  const std::string node =
      R"({"type": "test.logger", "params": {"file": "log.txt"}, "inputs": {"in": ["goal.out"]}})";
  for (const std::string name : {"notes.txt", "inner.json", "link", "../new.txt"}) {
    CAPTURE(name);
    logging.edit("set", {"nodes", "log"}, changed(node, "log.txt", name));
    CHECK(logging.problems().at(0).at("param") == "file");
    CHECK(logging.ask("save") == 400);
  }
  logging.edit("set", {"nodes", "log"}, node);
  CHECK(logging.ask("save") == 200);
  folder.write("robot/log.txt", "from a run");
  logging.edit("set", goal_value, "5");
  CHECK(logging.problems().empty());
}

TEST_CASE_FIXTURE(TwoFiles, "the palette has the types that the graph does not use yet") {
  REQUIRE(opened.ask("types") == 200);
  CHECK(holds(opened.reply.dump(), R"("name":"control.pid")"));
}
