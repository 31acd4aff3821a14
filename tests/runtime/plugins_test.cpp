#include <filesystem>

#include "runtime/check/load.hpp"
#include "tests/support/small_graph.hpp"

namespace {

Outcome run_with_plugin(const char* plugin, const char* nodes) {
  return run_for(1, nodes, "",
                 fmt::format(R"("plugins": ["{}"])", build_path("tests/bad_plugins/") + plugin));
}

Outcome run_settings(const char* params) {
  return run_for(1, fmt::format(R"("s": {{"type": "test.settings", "params": {{{}}}}})", params),
                 R"("x": "s.out")");
}

}  // namespace

TEST_CASE("a plugin in plain C works, and so does a type's old name") {
  const Outcome outcome = run_for(3, R"("t": {"type": "test.old_time"},
      "c": {"type": "test.twice", "inputs": {"in": "t.out"}})",
                                  R"("x": "c.out")");
  CHECK(in_ms(outcome["x"]) == Numbers{0, 2, 4});
}

TEST_CASE("only the plugins that a graph uses are loaded") {
  const TempDir folder;
  const auto model =
      kinegraph::load_model(folder.write("graph.json", graph_of(R"("c": {"type": "source.step"})")),
                            {{},
                             0,
                             {build_path("lib/kinegraph"), build_path("tests/bad_plugins"),
                              build_path("lib/../lib/kinegraph")}});
  CHECK(model->diagnostics().text().empty());
  CHECK(model->registry.loaded_files() == std::vector{build_path("lib/kinegraph/source.so")});
}

TEST_CASE("a plugin that cannot be trusted is refused by name") {
  check_says(run_with_plugin("newer_abi.so", R"("a": {"type": "bad.newer"})"), 2,
             R"(newer_abi.so" is refused: it needs plugin ABI 2, and this kinegraph has ABI 1)");

  const Outcome clash = run_with_plugin("clashing.so", R"("a": {"type": "math.gain"})");
  check_says(clash, 2, R"(math.so" is refused: its node type "math.gain" clashes with the one in)");
  check_says(clash, 2, "clashing.so");

  const Outcome layout = run_with_plugin(
      "other_layout.so", R"("a": {"type": "test.pose"}, "b": {"type": "bad.pose"})");
  check_says(layout, 2, R"(its signal type "test.Pose" has another layout than the one in)");
  check_says(layout, 2, R"(it has "heading" (a number in rad, at byte 16) where that has "speed")");

  check_says(run_with_plugin("hidden_member.so", R"("a": {"type": "bad.pose"})"), 2,
             "leave out a member at byte 16");
  check_says(run_with_plugin("none.so", R"("a": {"type": "test.time"})"), 2, "cannot load plugin");
  check_refused(R"("a": {"type": "test.time"})", R"(plugin "graph.json" is refused)",
                R"("plugins": ["graph.json"])");
}

TEST_CASE("a node that throws is a fault that names node and instant") {
  const auto run = [](const char* deed) {
    return run_for(
        10,
        fmt::format(
            R"("bad": {{"type": "test.trouble", "params": {{"deed": "{}", "at": "4 ms", "to": 1}}}})",
            deed),
        R"("n": "bad.steps")");
  };
  const Outcome thrown = run("throw");
  check_says(thrown, 3,
             R"(fault: node "bad" (test.trouble) at t = 0.004 s: the gearbox is on fire)");
  CHECK(thrown["n"].size() == 4);
  check_says(run("throw_int"), 3, "not a std::exception");
  check_says(run_for(10, R"("s": {"type": "source.step", "params": {"at": "3 ms", "after": -1}},
                            "c": {"type": "test.twice", "inputs": {"in": "s.out"}})"),
             3, R"(node "c" (test.twice) at t = 0.003 s: it failed without saying why)");

  const Outcome warned = run("warn");
  CHECK(warned.status == 0);
  CHECK(warned.messages ==
        "warning: node \"bad\" (test.trouble) at t = 0.004 s: it is getting warm\n");
  CHECK(warned.counts.at("bad.warnings") == 6);
}

TEST_CASE("parameters of every kind arrive in SI, with their defaults") {
  const Outcome outcome = run_settings(R"("id": 255, "flag": true, "matrix": [[1, 2], [3, "4 mm"]],
      "thrusters": [{"at": ["1 cm", 2]}, {"at": [3, 4], "force": 5}], "extra": {"steps": ["a", 42]})");
  Numbers all;
  for (std::size_t i = 0; i < outcome.columns.size(); ++i) {
    all.push_back(outcome[fmt::format("x.{}", i)].at(0));
  }
  CHECK(all == Numbers{255, 1, 6, 0.01, 2, 2000, 3, 4, 5, 1, 2, 3, 0.004, 42});
}

TEST_CASE("a record's members are not parameters of its node") {
  CHECK(run_for(1, R"("r": {"type": "test.rig", "params": {"main": {"at": [0, 3]}}})",
                R"("x": "r.out")")["x"] == Numbers{6001});
}

TEST_CASE("a parameter is checked against its declaration") {
  for (const auto& [params, cause] : std::vector<std::pair<const char*, const char*>>{
           {R"("id": 256)", "must be at least 0 and at most 255, not 256"},
           {R"("id": 1.5)", "must be a whole number"},
           {R"("flag": 1)", "must be true or false"},
           {R"("label": 5)", "must be text"},
           {R"("matrix": [[1, 2], [3]])", "must be a list of 2 like the first"},
           {R"("thrusters": [{"at": [1]}])", "must be a list of 2, not a list of 1"},
           {R"("thrusters": [{"at": [1, 2], "force": 0}])", "must be above 0 N"},
           {R"("thrusters": [{"at": [1, 2], "forse": 1}])", R"(did you mean "force"?)"},
           {R"("thrusters": [{}])", R"(needs the field "at")"},
           {R"("file": "none.txt")", R"(cannot read "none.txt")"},
           {R"("label": "refuse")",
            R"(parameter "label" of node "s" (test.settings): that label is taken)"},
           {R"("extra": {"steps": []})", R"(node "s" (test.settings): vector)"}}) {
    check_says(run_settings(params), 2, cause);
  }
}

TEST_CASE("a node can name its ports while it loads") {
  const auto run = [](const char* names) {
    return run_for(
        1,
        fmt::format(R"("c": {{"type": "source.constant", "params": {{"value": ["1 m", "2 m"]}}}},
        "p": {{"type": "test.patchbay", "params": {{"names": {}}},
              "inputs": {{"knee": "c.out.0", "hip": "c.out.1", "toe": "c.out.0"}}}})",
                    names),
        R"("x": "p.hip")");
  };
  const Outcome outcome = run(R"(["knee", "toe", "hip"])");
  CHECK(outcome["x"] == Numbers{-2});
  CHECK(outcome.trace("x").unit == "m");
  check_says(run(R"(["knee", "hip"])"), 2, R"(has no input "toe")");
  check_says(run(R"(["hip", "hip"])"), 2, R"(cannot add a port "hip")");
}
