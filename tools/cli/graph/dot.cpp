#include "tools/cli/graph/dot.hpp"

#include <fmt/core.h>

#include "runtime/check/trace.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// Closes and opens clusters so that those of `path` are the open ones.
void enter_clusters(std::string_view path, std::vector<std::string_view>& open, std::string& dot) {
  while (!open.empty() && !path.starts_with(open.back())) {
    dot += "  }\n";
    open.pop_back();
  }
  for (std::size_t start = open.empty() ? 0 : open.back().size(), end = 0;
       (end = path.find('.', start)) != std::string_view::npos; start = end + 1) {
    open.push_back(path.substr(0, end + 1));
    dot += fmt::format("  subgraph \"cluster_{}\" {{ label=\"{}\"; style=rounded; color=gray60;\n",
                       path.substr(0, end), path.substr(start, end - start));
  }
}

}  // namespace

std::string timing_text(const Node& node) {
  std::vector<std::string> triggers;
  for (const Value& trigger : node.flat->triggers) {
    triggers.emplace_back(trigger.text);
  }
  return joined({node.flat->rate ? node.flat->rate.text() : "on " + joined(triggers, ", "),
                 node.flat->latency > 0 ? "latency " + time_text(node.flat->latency) : ""},
                ", ");
}

std::string stages_text(const Input& input) {
  const Wire& wire = *input.wire();
  const WireStages* stages = input.stages.get();
  return joined(
      {wire.delay > 0 ? "delay " + time_text(wire.delay) : "", wire.latched ? "delayed" : "",
       stages != nullptr && !stages->guards.empty() ? "guard" : "",
       stages != nullptr && stages->queue > 0 ? fmt::format("queue {}", stages->queue) : ""},
      ", ");
}

// Only names, numbers and units go into the text, and none of those can hold a quote. Without
// newrank, Graphviz fails on some loops through nested clusters.
std::string dot_text(const Model& model) {
  std::string dot =
      "digraph kinegraph {\n  rankdir=LR; newrank=true; fontname=sans;\n"
      "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=sans, fontsize=11];\n"
      "  edge [fontname=sans, fontsize=9];\n";
  std::vector<std::string_view> open;
  for (const Node& node : model.nodes) {
    const std::string_view path = node.flat->path;
    constexpr std::array<const char*, 4> fills{"gray96", "lightblue", "wheat", "mistyrose"};
    enter_clusters(path, open, dot);
    dot += fmt::format("  \"{}\" [label=\"{}\\n{}\\n{}\", fillcolor={}];\n", path,
                       path.substr(path.rfind('.') + 1), node.type->name, timing_text(node),
                       fills.at(node.type->raw.kind));
  }
  enter_clusters("", open, dot);
  for (const Node& node : model.nodes) {
    for (const Input& input : node.inputs) {
      if (input.wire() == nullptr) {
        continue;
      }
      const std::string name = wire_name(model, *input.wire());
      const std::string_view source =
          input.wire()->has_source() ? model.flat.nodes[input.wire()->node].path : "inputs";
      const std::string unit = input.source.shape.unit.text();
      dot += fmt::format("  \"{}\" -> \"{}\" [label=\"{}\"{}{}];\n", source, node.flat->path,
                         joined({fmt::format("{} → {}{}", name.substr(source.size() + 1),
                                             input.name, unit.empty() ? "" : " [" + unit + "]"),
                                 stages_text(input)},
                                "\\n"),
                         input.wire()->lag() > 0 ? ", style=dashed" : "",
                         input.stages && !input.stages->guards.empty() ? ", color=firebrick" : "");
    }
  }
  for (const GraphOutput& output : model.outputs) {
    dot += fmt::format(
        "  \"output {0}\" [label=\"{0}\", shape=plaintext];\n"
        "  \"{1}\" -> \"output {0}\" [color=gray60];\n",
        output.name, model.flat.nodes[output.tap.node].path);
  }
  return dot + "}\n";
}

}  // namespace kinegraph::cli
