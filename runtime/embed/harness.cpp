#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <kinegraph/harness.hpp>

#include "runtime/embed/embedding.hpp"
#include "runtime/read/json_text.hpp"

namespace kinegraph::embed {
namespace {

/// The members of three of the graph's objects.
struct NodePorts {
  std::vector<std::string> inputs;
  std::vector<std::string> wires;
  std::vector<std::string> outputs;
};

/// The parameters have lines of their own, since errors show the line.
std::string one_node_text(const std::string& type, const std::string& params,
                          const kg::GraphOptions& options, const NodePorts& ports) {
  return fmt::format(R"({{"kinegraph": 1, {} "inputs": {{{}}}, "outputs": {{{}}}, "nodes": {{
"node": {{"type": {},
"inputs": {{{}}}, "params":
{}
}}}}}})",
                     options.rate != 0 ? rate_member(options) : R"("rate": 100,)",
                     fmt::join(ports.inputs, ", "), fmt::join(ports.outputs, ", "),
                     json_string(type), fmt::join(ports.wires, ", "),
                     params.empty() ? "{}" : params);
}

NodePorts ports_of(const Node& node, const kg::GraphOptions& options) {
  NodePorts ports;
  const auto declare = [&](std::string_view name, bool optional) {
    ports.inputs.push_back(fmt::format(R"("{}": {{"optional": {}}})", name, optional));
    return fmt::format(R"("inputs.{}")", name);
  };
  for (const Input& input : node.inputs) {
    ports.wires.push_back(
        fmt::format(R"("{}": {})", input.name, declare(input.name, input.declared->optional())));
  }
  for (const PortType& port : node.type->inputs) {
    std::vector<std::string> list;
    while (port.is_list()) {
      const std::string name = fmt::format("{}_{}", port.name, list.size());
      const bool named = std::any_of(options.inputs.begin(), options.inputs.end(),
                                     [&](const auto& input) { return input.name == name; });
      if (!named && (!list.empty() || port.optional())) {
        ports.wires.push_back(fmt::format(R"("{}": [{}])", port.name, fmt::join(list, ", ")));
        break;
      }
      list.push_back(declare(name, false));
    }
  }
  for (const Output& output : node.outputs) {
    ports.outputs.push_back(fmt::format(R"("{0}": "node.{0}")", output.name));
  }
  return ports;
}

/// Parameters may name ports, so the node is first configured with no wires. Whatever it then
/// objects to, it will object to again.
kg::Graph one_node(const std::string& type, const std::string& params,
                   const kg::GraphOptions& options) {
  const Drafts unwired{{text_name, one_node_text(type, params, options, {})}};
  const std::unique_ptr<Model> model = load_model(text_name, load_options(options, unwired));
  if (model->nodes.empty() || !model->nodes.front().configured) {
    throw_errors(model->diagnostics());
  }
  return kg::Graph::from_text(
      one_node_text(type, params, options, ports_of(model->nodes.at(0), options)), options);
}

}  // namespace
}  // namespace kinegraph::embed

namespace kg {

Harness::Harness(const std::string& type, const std::string& params, const GraphOptions& options)
    : Graph(kinegraph::embed::one_node(type, params, options)) {}

void Harness::expect(std::string_view output, std::span<const double> values, double within) const {
  const std::vector<double> found = get_all(output);
  if (!std::equal(found.begin(), found.end(), values.begin(), values.end(),
                  [within](double a, double b) { return a == b || std::abs(a - b) <= within; })) {
    throw Error(fmt::format("before t = {} s, output {} is {}, and should be {} within {}", time(),
                            kinegraph::quote(output), fmt::join(found, ", "),
                            fmt::join(values, ", "), within));
  }
}

}  // namespace kg
