// What the tests of recording and replay share.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "runtime/check/load.hpp"
#include "runtime/record/choice.hpp"
#include "runtime/replay/replay.hpp"
#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace kgtest {

using Json = nlohmann::json;

inline Words test_plugin_path() {
  return {build_path("lib/kinegraph"), build_path("tests/plugins")};
}

/// A folder with "g.json" in it, which is recorded as "r.mcap".
struct Studio : Desk {
  explicit Studio(const std::string& graph) { write("g.json", graph); }

  Json record(Words flags = {}, int status = 0) const {
    flags.insert(flags.begin(), {"run", "g.json", "--record", "r.mcap", "--overwrite", "--json"});
    return parsed(run(flags), status);
  }
  Finished try_replay(Words flags = {}) const {
    flags.insert(flags.begin(), {"replay", "r.mcap"});
    return run(flags);
  }
  Json replay(Words flags = {}, int status = 0) const {
    flags.emplace_back("--json");
    return parsed(try_replay(flags), status);
  }
  void check_refuses(const Words& flags, std::string_view cause) const {
    const Finished finished = try_replay(flags);
    INFO("wanted: ", cause, "\ngot: ", finished.err);
    CHECK(finished.status == 2);
    CHECK(contains(finished.err, cause));
  }
  bool has(std::string_view name) const { return std::filesystem::exists(path(name)); }
  void remove(std::string_view name) const { std::filesystem::remove_all(path(name)); }

  static Json parsed(const Finished& finished, int status) {
    INFO(finished.err, finished.out);
    REQUIRE(finished.status == status);
    return Json::parse(finished.out);
  }
};

/// A graph that is recorded inside the test's process. Set `options` before `run`.
struct Take {
  Take(const TempDir& folder, const std::string& graph)
      : path(folder.path("r.mcap")),
        file(std::fopen(path.c_str(), "we"), &std::fclose),
        model(kinegraph::load_model(folder.write("g.json", graph), {{}, 7, test_plugin_path()})) {
    INFO(model->diagnostics().text());
    REQUIRE(!model->diagnostics().failed());
    options.privileges = {0, std::nullopt, false};
    options.guardian = {kgtest::build_path("bin/kg-guardian"), 60'000'000'000};
    options.record = {fileno(file.get()), path, choose_signals(*model, {}, model->diagnostics())};
  }

  kinegraph::RunReport run() const { return kinegraph::run(kinegraph::Plan(*model), options); }

  kinegraph::ReplayReport replay(kinegraph::ReplayOptions given = {}) const {
    given.plugin_path = test_plugin_path();
    return kinegraph::replay(path, given);
  }

  std::string path;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file;
  std::unique_ptr<kinegraph::Model> model;
  kinegraph::RunOptions options;
};

inline void check_identical(const kinegraph::ReplayReport& report, std::uint64_t hash) {
  const auto& first = report.first_difference;
  INFO(report.refusal,
       first ? fmt::format("{} {} {}", first->time, first->signal, first->text) : "");
  REQUIRE(report.status == kinegraph::ExitStatus::fine);
  CHECK(report.identical);
  CHECK(report.complete);
  CHECK(report.hash == hash);
}

/// A stick from a file, a gain and a motor. The stick is 0, then 2 from 0.25 s, and ends at 3 s.
inline std::string rig(const std::string& gain = R"("$k")", const std::string& more_nodes = "") {
  return graph_of(R"("stick": {"type": "source.csv", "params": {"file": "stick.csv"}},
      "amp": {"type": "math.gain", "params": {"gain": )" +
                      gain + R"(}, "inputs": {"in": "stick.out"}},
      "motor": {"type": "test.model_motor", "params": {"port": "port.txt"}, "inputs":
        {"in": {"from": "amp.out", "limits": [-7, 7], "max_age": "1 s", "safe": 0}}})" +
                      more_nodes,
                  R"("force": "amp.out")", R"("params": {"k": 3})");
}

struct RigStudio : Studio {
  RigStudio() : Studio(rig()) { write("stick.csv", "time,x\n0,0\n0.25,2\n1.5,5\n3,1\n"); }
};

}  // namespace kgtest
