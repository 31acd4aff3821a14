#include <fmt/core.h>

#include "runtime/check/load.hpp"
#include "runtime/check/trace.hpp"
#include "runtime/plan/latency.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/graph/commands.hpp"
#include "tools/cli/graph/dot.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

constexpr std::size_t most_rows = 1000;

std::string schedule_text(const Model& model) {
  std::vector<TextRow> rows;
  for (std::size_t i = 0; i < std::min(model.nodes.size(), most_rows); ++i) {
    const Node& node = model.nodes[model.order.nodes[i]];
    std::string notes;
    for (const Input& input : node.inputs) {
      if (const std::string stages = input.wire() != nullptr ? stages_text(input) : "";
          !stages.empty()) {
        notes += fmt::format("{}{}: {}", notes.empty() ? "" : "; ", input.name, stages);
      }
    }
    rows.push_back({std::string(node.flat->path), std::string(node.type->name), timing_text(node),
                    node.flat->host.empty() ? "" : fmt::format("on {}", node.flat->host), notes});
  }
  const std::size_t more = model.nodes.size() - rows.size();
  return "schedule, in the order of each instant:\n" + table_text(rows) +
         (more > 0 ? fmt::format("  and {} more\n", more) : "");
}

std::string latencies_text(const Model& model) {
  constexpr std::size_t most_paths = 100;
  constexpr std::size_t most_hops = 12;
  std::vector<TextRow> rows;
  for (const LatencyPath& path : sensor_to_actuator(model, most_paths)) {
    std::string names;
    for (std::size_t i = 0; i < path.nodes.size(); ++i) {
      if (i < most_hops || i + 1 == path.nodes.size()) {
        names += fmt::format("{}{}", i == 0 ? "" : " -> ", model.flat.nodes[path.nodes[i]].path);
      } else if (i == most_hops) {
        names += " -> ...";
      }
    }
    rows.push_back({time_text(path.latency), names});
  }
  if (rows.empty()) {
    return "latency from sensor to actuator: none, as no actuator or guard with \"safe\" is fed\n";
  }
  return fmt::format("latency from sensor to actuator, at most{}:\n{}",
                     rows.size() == most_paths ? " (the first 100)" : "", table_text(rows));
}

std::string outputs_text(const Model& model) {
  std::vector<TextRow> rows;
  for (const FlatOutput& output : model.flat.outputs) {
    const Shape shape = trace(model, *output.wire).shape;
    rows.push_back({std::string(output.name), shape.text(), shape.unit.text(),
                    wire_name(model, *output.wire)});
  }
  return rows.empty() ? "" : "outputs:\n" + table_text(rows);
}

std::string ending_text(const Model& model) {
  if (model.flat.open_input != nullptr) {
    return "it is a subgraph";
  }
  std::string ways;
  const auto add = [&](bool applies, const std::string& way) {
    ways += applies ? (ways.empty() ? "" : " or ") + way : "";
  };
  add(model.flat.duration.has_value(), "at " + time_text(model.flat.duration.value_or(0)));
  add(model.until.has_value(), "when its \"until\" signal is true");
  add(std::any_of(model.nodes.begin(), model.nodes.end(),
                  [](const Node& node) { return node.will_finish; }),
      "when its files are used up");
  return ways.empty() ? "it runs until it is stopped" : "it ends " + ways;
}

}  // namespace

int check_command(const CheckArguments& arguments) {
  const std::unique_ptr<Model> model = load_model(arguments.graph, {arguments.sets});
  if (!model->diagnostics().failed()) {
    const Plan plan(*model);
  }
  print_error(model->diagnostics().text());
  if (model->diagnostics().failed()) {
    return static_cast<int>(ExitStatus::bad_input);
  }
  if (arguments.dot) {
    print(dot_text(*model));
    return 0;
  }
  print(fmt::format("{} is valid: {}, {}; {}\n", printable(arguments.graph),
                    plural(model->nodes.size(), "node"), plural(model->checks.size(), "check"),
                    ending_text(*model)));
  print(schedule_text(*model) + latencies_text(*model) + outputs_text(*model));
  return 0;
}

}  // namespace kinegraph::cli
