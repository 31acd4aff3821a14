// Graph files through every stage, and the two languages of expressions in them.
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "runtime/check/load.hpp"
#include "runtime/execute/instance.hpp"
#include "runtime/live/describe.hpp"
#include "runtime/read/expression.hpp"
#include "runtime/read/graph_reader.hpp"
#include "runtime/read/json.hpp"
#include "runtime/read/json_text.hpp"
#include "tests/fuzz/graph_seeds.hpp"
#include "tests/fuzz/target.hpp"

namespace fuzz::graphs {

using namespace kinegraph;

/// As from a recording, so that no path in it leads to the disk.
Archive archive_of(std::string_view root, std::string_view sub = "") {
  Archive archive;
  for (const auto& [name, text] : {std::pair{"root.json", root}, {"sub.json", sub}}) {
    archive.by_name[name] = std::make_shared<Archive::File>(Archive::File{name, std::string(text)});
  }
  return archive;
}

struct Verdict {
  bool is_good = false;
  std::string messages;
  std::string outputs{};  // their bytes, at each of the first instants

  bool operator==(const Verdict&) const = default;
};

std::string first_outputs(const Plan& plan) {
  Instance instance(plan, {});
  std::string bytes;
  bool steps = instance.start(false);
  for (int i = 0; i < 8 && steps && instance.next() < end_of_time; ++i) {
    steps = instance.step();
    for (const GraphOutput& output : plan.model.outputs) {
      // A struct's padding may hold anything.
      if (!output.tap.shape.type->is_struct()) {
        bytes.append(reinterpret_cast<const char*>(instance.reading(output.tap).value),
                     output.tap.shape.bytes());
      }
    }
  }
  instance.stop();
  return bytes;
}

Verdict load_and_step(const Archive& archive, std::string_view set) {
  LoadOptions options;
  options.plugin_path = harmless_plugins();
  options.origin = {&archive, true};
  if (!set.empty()) {
    options.origin.overrides.emplace_back(set);
  }
  const std::unique_ptr<Model> model = load_model("root.json", options);
  expect(nlohmann::json::accept(live::to_text(live::describe_graph(*model))),
         "the editor can be shown any graph");
  refuse_open_inputs(*model);
  std::optional<Plan> plan;
  if (!model->diagnostics().failed()) {
    plan.emplace(*model);
  }
  Verdict verdict{!model->diagnostics().failed(), model->diagnostics().text()};
  if (!verdict.is_good) {
    expect_readable(verdict.messages);
  } else if (plan->memory_bytes < std::size_t{4} << 20U) {
    verdict.outputs = first_outputs(*plan);
  }
  return verdict;
}

bool check_graph(std::string_view input) {
  const std::string_view root = take_part(input);
  const std::string_view sub = take_part(input);
  const Verdict verdict = load_and_step(archive_of(root, sub), input);
  if (verdict.is_good) {
    const auto sorted = nlohmann::json::parse(root, nullptr, false, true);
    const Verdict other =
        sorted.is_discarded() ? verdict : load_and_step(archive_of(sorted.dump(), sub), input);
    expect(other.is_good && other.outputs == verdict.outputs,
           "layout and the order of keys change nothing");
  }
  return verdict.is_good;
}

Inputs graph_seeds() {
  Inputs seeds = small_graphs();
  for (const char* name :
       {"filters", "pi_loop", "sensor_dropout", "state_feedback", "state_machine"}) {
    seeds.push_back(project_files("graphs/examples", fmt::format("/{}.json", name)).at(0));
  }
  return seeds;
}

bool check_expression(std::string_view input) {
  Documents documents;
  std::deque<Source> sources;
  const auto parsed = [&](const std::string& json) {
    const Source& source = sources.emplace_back(Source{"a.json", json, ""});
    return parse_json(source, documents.arena, documents.diagnostics);
  };
  const Value params =
      parsed(R"({"n": 2, "q": "3 cm", "t": "a", "l": [1, [2]], "r": {"a": true}})");
  const ParamLookup lookup = [&](std::string_view name, Place at) {
    if (const Value* found = params.find(name)) {
      return *found;
    }
    documents.diagnostics.error(at, "no such parameter");
    return Value::of(Value::Kind::invalid, at);
  };
  const Value value = evaluate(parsed(json_string(fmt::format("= {}", input))), lookup, documents);
  if (documents.diagnostics.failed()) {
    expect_readable(documents.diagnostics.text());
    return false;
  }
  expect(!value.is_invalid() && std::isfinite(value.number), "no error means a finite value");
  const Value other =
      evaluate(parsed(json_string(fmt::format("= [({})][0]", input))), lookup, documents);
  // The brackets may be just too many.
  expect(same_value(value, other) || input.size() > 40, "brackets change nothing");
  return true;
}

Inputs expression_seeds() {
  return {"1 + 2 * $n ^ -2 % 3",
          "$q / 2 s > 1 m/s ? $t + 'b' : null",
          "!$r.a || len($l) != 2 && $l[1][0] <= pi",
          "[min(1, 2), max(3, 4), abs(-1), sqrt(4 m^2)]",
          "floor(1.5) + ceil(.5) - round(2e3) == 0",
          "sin(30 deg) * cos(1) / tan(1)"};
}

bool check_condition(std::string_view input) {
  const std::string graph = fmt::format(
      R"({{"kinegraph": 1, "rate": 10, "outputs": {{"y": "m.y"}}, "nodes": {{
        "a": {{"type": "source.ramp"}},
        "m": {{"type": "task.state_machine", "inputs": {{"x": "a.out"}}, "params": {{
          "inputs": [{{"name": "x"}}], "define": {{"d": {1}}},
          "outputs": [{{"name": "y", "value": {0}}}], "states": [{{"name": "A"}}]}}}}}}}})",
      json_string(input.substr(0, input.find(part_break))),
      json_string(input.substr(input.find(part_break) + 1)));
  return load_and_step(archive_of(graph), "").is_good;
}

Inputs condition_seeds() {
  return {"x > 1 && !(d <= 2) || state == 'A' ? 1 : -d\fx * 2 / 3",
          "clamp(abs(x), min(d, 1), max(2, sqrt(x))) + toward(y, 1, 0.1)\f1e3",
          "time > 1 s != (d >= 2 cm)\f3 m"};
}

const Registered graph_target{"graph", {check_graph, graph_seeds, 4096, true}};
const Registered expression_target{"expression", {check_expression, expression_seeds, 400}};
const Registered condition_target{"state_machine", {check_condition, condition_seeds, 200}};

}  // namespace fuzz::graphs
