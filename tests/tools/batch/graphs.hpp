// The graphs that these tests share, and a way to sweep them.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace kgtest {

using Json = nlohmann::json;

inline std::string batch_plugin(const char* name = "batch") {
  return build_path(fmt::format("tests/batch_plugins/{}.so", name));
}

/// Its one check gives a * b, and passes up to 10. Nothing reads `note` and `more`.
inline std::string product_graph() {
  return graph_of(
      R"("a": {"type": "source.constant", "params": {"value": "$a"}},
         "b": {"type": "math.gain", "params": {"gain": "$b"}, "inputs": {"in": "a.out"}},
         "noise": {"type": "source.noise", "params": {"std": 1}})",
      R"("noise": "noise.out", "product": "b.out")",
      R"("duration": "3 ms",
         "params": {"a": {"default": 1, "min": -100}, "b": 1, "note": "", "more": 0},
         "checks": [{"name": "product", "signal": "product", "statistic": "final", "max": 10}])");
}

/// One constant, `value`, which must be at most 1.
inline std::string checked_graph(std::string_view value, std::string_view nodes = "",
                                 std::string_view more = R"("duration": "5 ms")") {
  return graph_of(
      fmt::format(R"("x": {{"type": "source.constant", "params": {{"value": {}}}}}{}{})", value,
                  nodes.empty() ? "" : ", ", nodes),
      R"("x": "x.out")",
      fmt::format(R"("checks": [{{"name": "small", "signal": "x", "max": 1}}]{}{})",
                  more.empty() ? "" : ", ", more));
}

inline Words lines_of(const std::string& text) {
  Words lines;
  for (std::size_t at = 0, end = 0; (end = text.find('\n', at)) != std::string::npos;
       at = end + 1) {
    lines.push_back(text.substr(at, end - at));
  }
  return lines;
}

/// A desk with a graph in g.json.
struct SweepDesk : Desk {
  explicit SweepDesk(const std::string& graph = product_graph()) { write("g.json", graph); }

  Finished sweep(Words arguments) const {
    arguments.insert(arguments.begin(), {"sweep", "g.json"});
    return run(arguments);
  }

  Json report(Words arguments) const {
    arguments.emplace_back("--json");
    const Finished finished = sweep(arguments);
    INFO(finished.err);
    Json json = Json::parse(finished.out, nullptr, false);
    REQUIRE(json.is_object());
    CHECK(json["status"] == finished.status);
    return json;
  }

  /// One member of every run.
  Json column(const Words& arguments, const char* pointer) const {
    return column_of(report(arguments), pointer);
  }

  static Json column_of(const Json& report, const char* pointer) {
    Json values = Json::array();
    for (const Json& each : report.at("runs")) {
      values.push_back(each.at(Json::json_pointer(pointer)));
    }
    return values;
  }

  void check_refusal(const Words& arguments, std::string_view cause) const {
    const Finished finished = sweep(arguments);
    INFO("wanted: ", cause, "\ngot: ", finished.err);
    CHECK(finished.status == 2);
    CHECK(finished.out.empty());
    CHECK(contains(finished.err, cause));
  }
};

}  // namespace kgtest
