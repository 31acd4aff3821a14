#include <doctest/doctest.h>

#include <random>

#include "runtime/live/describe.hpp"
#include "tests/support/graph.hpp"
#include "tests/tools/edit/opened.hpp"
#include "tools/inspector/edit/value_text.hpp"

namespace {

using kgtest::changed;
using kgtest::holds;
using kgtest::Json;
using kgtest::Opened;

const std::string tuned_root = R"({
  "kinegraph": 1,
  "rate": 100,
  "params": { "k": { "default": 2, "tunable": true }, "shared": 3, "first": 1 },
  "nodes": {
    "one": { "type": "source.constant", "params": { "value": 1 } },
    "lag": { "type": "filter.low_pass", "params": { "tau": "200 ms", "initial": 0 }, "inputs": { "in": "one.out" } },
    "pid": { "type": "control.pid", "params": { "kp": "$k" }, "inputs": { "target": "one.out", "measured": "lag.out" } },
    "a": { "type": "math.gain", "params": { "gain": "$shared" }, "inputs": { "in": "lag.out" } },
    "b": { "type": "math.gain", "params": { "gain": "$shared" }, "inputs": { "in": "a.out" } },
    "c": { "type": "math.gain", "params": { "gain": "= 2 * 3 N" }, "inputs": { "in": "b.out" } },
    "pair": { "type": "source.constant", "params": { "value": [1, 1] } },
    "d": { "type": "math.gain", "params": { "gain": ["$first", /* up */ 4.0] }, "inputs": { "in": "pair.out" } },
    "left": { "graph": "part.json", "inputs": { "in": "c.out" } },
    "right": { "graph": "part.json", "inputs": { "in": "c.out" } },
    "given": { "graph": "part.json", "params": { "size": "9 mm" }, "inputs": { "in": "c.out" } }
  },
  "outputs": { "pid": "pid.out", "d": "d.out", "left": "left.out", "right": "right.out", "given": "given.out" }
})";

const std::string tuned_part = R"({
  "kinegraph": 1,
  "params": { "size": "5 cm" },
  "inputs": { "in": {} },
  "nodes": {
    "scale": { "type": "math.gain", "params": { "gain": "$size" }, "inputs": { "in": "inputs.in" } },
    "fixed": { "type": "math.gain", "params": { "gain": 7 }, "inputs": { "in": "scale.out" } }
  },
  "outputs": { "out": "fixed.out" }
})";

struct TunedRun {
  kgtest::TempDir folder;
  std::string part = folder.write("part.json", tuned_part);
  std::string root = folder.write("root.json", tuned_root);
  Opened opened = attach({});

  Opened attach(const std::vector<std::string>& overrides) const {
    kinegraph::inspector::OpenGraph graph = Opened::describe(root);
    graph.is_live = true;
    graph.overrides = overrides;
    graph.files = {{root, kinegraph::live::text_version(tuned_root)},
                   {part, kinegraph::live::text_version(tuned_part)}};
    return Opened(graph);
  }

  static Json changes(const std::string& key, const Json& value) {
    return Json::array({{{"key", key}, {"value", value}}});
  }

  Json plan(const std::string& key, const Json& value) {
    REQUIRE(opened.ask("tuned", {{"changes", changes(key, value)}}) == 200);
    return opened.reply["plans"][0];
  }

  /// Saves it in the best way, and requires that the files then run as --set did.
  Json save_and_run(const std::string& key, const Json& value, std::size_t way = 0) {
    const kgtest::Outcome before = kgtest::run_file(root, {.seconds = 0.1});
    const kgtest::Outcome live =
        kgtest::run_file(root, {.seconds = 0.1, .sets = {key + '=' + value.dump()}});
    REQUIRE_MESSAGE(live.status == 0, live.messages);
    Json placement = plan(key, value)["placements"].at(way);
    REQUIRE(opened.ask("tuned", {{"changes", changes(key, value)},
                                 {"placements", Json::array({placement["id"]})}}) == 200);
    const kgtest::Outcome saved = kgtest::run_file(root, {.seconds = 0.1});
    CHECK(saved.hash != before.hash);
    CHECK((saved.hash == live.hash) == placement["also"].empty());
    return placement;
  }
};

}  // namespace

TEST_CASE_FIXTURE(TunedRun, "a tuned value is saved in the unit that the file has") {
  CHECK(save_and_run("lag.tau", 0.35)["cautions"].empty());
  CHECK(kgtest::read_file(root) == changed(tuned_root, "200 ms", "350 ms"));
}

TEST_CASE_FIXTURE(TunedRun, "a parameter at its default gets a member of its own") {
  save_and_run("pid.ki", 0.5);
  CHECK(kgtest::read_file(root) == changed(tuned_root, R"("$k")", R"("$k", "ki": 0.5)"));
}

TEST_CASE_FIXTURE(TunedRun, "a value from a graph parameter is saved there, again and again") {
  save_and_run("pid.kp", 6);
  CHECK(kgtest::read_file(root) == changed(tuned_root, "\"default\": 2", "\"default\": 6"));
  save_and_run("k", 8);
  CHECK(kgtest::read_file(root) == changed(tuned_root, "\"default\": 2", "\"default\": 8"));
}

TEST_CASE_FIXTURE(TunedRun, "other readers of a graph parameter are named, and can be spared") {
  SUBCASE("at the source") { CHECK(save_and_run("a.gain", 5)["also"] == Json::array({"b.gain"})); }
  SUBCASE("at the node") {
    CHECK(holds(save_and_run("a.gain", 5, 1)["cautions"].at(0), "$shared"));
    CHECK(kgtest::read_file(root) == changed(tuned_root, "\"$shared\"", "5"));
  }
}

TEST_CASE_FIXTURE(TunedRun,
                  "an expression is replaced only with a word of it, and keeps its unit") {
  CHECK(holds(save_and_run("c.gain", 7)["cautions"].at(0), "= 2 * 3 N"));
  CHECK(kgtest::read_file(root) == changed(tuned_root, "= 2 * 3 N", "7 N"));
}

TEST_CASE_FIXTURE(TunedRun, "each element of a list goes to its own source") {
  save_and_run("d.gain", {2, 4});
  CHECK(kgtest::read_file(root) == changed(tuned_root, "\"first\": 1", "\"first\": 2"));
}

TEST_CASE_FIXTURE(TunedRun, "a subgraph's value is saved on the node that gives it") {
  save_and_run("given.scale.gain", Json::array({0.012}));
  CHECK(kgtest::read_file(root) == changed(tuned_root, "9 mm", "12 mm"));
}

TEST_CASE_FIXTURE(TunedRun, "the default of a subgraph that is used twice is left alone") {
  CHECK(save_and_run("left.scale.gain", 0.07)["id"] == "including");
  CHECK(kgtest::read_file(part) == tuned_part);
  CHECK(kgtest::read_file(root) ==
        changed(tuned_root, "\"part.json\",", R"("part.json", "params": { "size": "7 cm" },)"));
}

TEST_CASE_FIXTURE(TunedRun, "a value within a shared subgraph names the other uses") {
  const Json placement = save_and_run("left.fixed.gain", 8);
  CHECK(placement["also"] == Json::array({"given.fixed.gain", "right.fixed.gain"}));
  CHECK(holds(placement["cautions"].at(0), "other graphs"));
}

TEST_CASE_FIXTURE(TunedRun, "values that follow a tuned graph parameter are saved through it") {
  const Json all{changes("a.gain", 5)[0], changes("b.gain", 5)[0], changes("shared", 5)[0]};
  REQUIRE(opened.ask("tuned", {{"changes", all}}) == 200);
  CHECK(opened.reply["plans"][0]["placements"][0]["writes"].empty());
  CHECK(opened.reply["plans"][2]["placements"][0]["also"].empty());
  const std::vector<std::string> ids(3, "source");
  CHECK(opened.ask("tuned", {{"changes", all}, {"placements", ids}}) == 200);
  CHECK(kgtest::read_file(root) == changed(tuned_root, "\"shared\": 3", "\"shared\": 5"));
}

TEST_CASE_FIXTURE(TunedRun, "a --set that would hide the saved value is named") {
  opened = attach({"k=5", "shared=1"});
  CHECK(plan("pid.kp", 6)["placements"][0]["overrides"] == Json::array({"k=5"}));
}

TEST_CASE_FIXTURE(TunedRun, "what cannot be saved says why, and changes nothing") {
  CHECK(holds(plan("lag.tau", -1)["error"], "tau"));
  CHECK(holds(plan("lag.initial", 1)["error"], "no tunable parameter"));
  CHECK(holds(plan("nobody.kp", 1)["error"], "no tunable parameter"));
  const Json both{changes("a.gain", 5)[0], changes("b.gain", 6)[0]};
  CHECK(opened.ask("tuned",
                   {{"changes", both}, {"placements", Json::array({"source", "source"})}}) == 400);
  CHECK(holds(opened.error, "a.gain"));
  CHECK(kgtest::read_file(root) == tuned_root);
  CHECK(opened.routes.size() == 1);
}

TEST_CASE_FIXTURE(TunedRun,
                  "a file that changed during the run is saved only once it is read again") {
  const std::string theirs = "// newer\n" + tuned_root;
  folder.write("root.json", theirs);
  const Json request{{"changes", changes("lag.tau", 0.3)}, {"placements", Json::array({"source"})}};
  CHECK(opened.ask("tuned", request) == 409);
  CHECK(kgtest::read_file(root) == theirs);
  CHECK(opened.ask("tuned", {{"changes", request["changes"]}, {"reread", true}}) == 200);
  CHECK(opened.ask("tuned", request) == 200);
  CHECK(kgtest::read_file(root) == changed(theirs, "200 ms", "300 ms"));
}

TEST_CASE_FIXTURE(TunedRun, "saving a tuned value neither saves nor loses the editor's drafts") {
  opened = Opened(root);
  opened.edit("set", {"rate"}, "50");
  save_and_run("lag.tau", 0.3);
  const std::string saved = changed(tuned_root, "200 ms", "300 ms");
  CHECK(kgtest::read_file(root) == saved);
  opened.ask("state");
  CHECK(opened.text() == changed(saved, "100", "50"));
  CHECK(opened.ask("save") == 200);
}

TEST_CASE("a number written in another unit reads back exactly, or in deg to the last digit") {
  using kinegraph::Value;
  std::mt19937_64 random(1);
  for (const std::string_view written : {"8 cm", "-2ms", "+1e3 kHz", "5 %", ".5 N s/m", "3 deg"}) {
    Value model = Value::of(Value::Kind::text, {});
    model.text = written;
    for (int i = 0; i < 200; ++i) {
      const double number = std::ldexp(static_cast<double>(random()), -40 - i % 50) * (i % 2 - 0.5);
      const std::string text =
          Json::parse(kinegraph::edit::json_like(Value::of_number(number, {}, {}), model));
      CHECK(text.back() == written.back());
      const double back = kinegraph::parse_quantity(text).value().value;
      CHECK(std::abs(back - number) <= (written == "3 deg" ? 2.3e-16 * std::abs(number) : 0));
    }
  }
}
