#include "runtime/check/split.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

std::string output_name(const Node& node, const Output& output) {
  return fmt::format("{}.{}", node.flat->path, output.name);
}

bool find_hosts(Model& model, const std::string& host) {
  Diagnostics& errors = model.diagnostics();
  std::set<std::string_view> named;
  for (const FlatNode& node : model.flat.nodes) {
    named.insert(node.host);
  }
  const bool some_lack = named.erase("") > 0;
  model.hosts.assign(named.begin(), named.end());
  if (!named.contains(host)) {
    errors.error(model.flat.place, fmt::format("no node of this graph has host {}", quote(host)),
                 named.empty() ? R"(give each node or subgraph a "host", or run without --host)"
                               : suggest(host, model.hosts));
    return false;
  }
  if (named.size() > limits::hosts) {
    errors.error(model.flat.place, fmt::format("the graph has {} hosts, and the limit is {}",
                                               named.size(), limits::hosts));
  }
  for (std::size_t i = 0; some_lack && i < model.flat.nodes.size(); ++i) {
    if (const FlatNode& node = model.flat.nodes[i]; node.host.empty()) {
      errors.error(
          node.place,
          fmt::format("{} has no host, so with --host it would run nowhere", node.subject().text()),
          R"(give it or its subgraph a "host")");
    }
  }
  return !errors.failed();
}

/// The kind stays, since the order of the nodes follows from it.
NodeType without_code(NodeType type) {
  type.stands_in = true;
  type.raw.flags |= KG_NODE_OWN_STATE;
  type.raw.state_bytes = 0;
  type.raw.init_state = nullptr;
  type.blocks.clear();
  return type;
}

void empty_remote_nodes(Model& model) {
  std::map<const NodeType*, const NodeType*> emptied;
  for (Node& node : model.nodes) {
    node.remote = node.flat->host != model.host;
    if (node.remote) {
      const NodeType*& type = emptied[node.type];
      if (type == nullptr) {
        type = &model.stand_in_types.emplace_back(without_code(*node.type));
      }
      node.type = type;
    }
  }
}

void check_size(Model& model, const Input& input) {
  const Node& source = model.nodes[input.source.node];
  const Output& output = source.outputs[input.source.output];
  if (output.shape.bytes() > limits::crossing_bytes) {
    model.diagnostics().error(
        input.wire()->place,
        fmt::format("{} has {} bytes, and at most {} MiB can pass between hosts",
                    quote(output_name(source, output)), output.shape.bytes(),
                    limits::crossing_bytes >> 20U));
  }
}

void find_transit(Model& model, const Input& input, const Transits* recorded) {
  Node& source = model.nodes[input.source.node];
  Output& output = source.outputs[input.source.output];
  const Wire& wire = *input.wire();
  if (recorded == nullptr) {
    output.transit = output.transit > 0 ? std::min(output.transit, wire.lag()) : wire.lag();
    return;
  }
  const auto found = recorded->find(output_name(source, output));
  if (found == recorded->end()) {
    model.diagnostics().error(
        wire.place, fmt::format("{} was not sent to this host, so its recording does not hold it",
                                quote(output_name(source, output))));
  } else if (wire.lag() < found->second) {
    model.diagnostics().error(
        wire.place, fmt::format("{} came from another host with a delay of {}, and a replay "
                                "cannot shorten that",
                                quote(found->first), time_text(found->second)));
  } else {
    output.transit = found->second;
  }
}

}  // namespace

void split_for_host(Model& model, const std::string& host, const Transits* recorded) {
  if (model.diagnostics().failed() || model.flat.open_input != nullptr ||
      !find_hosts(model, host)) {
    return;
  }
  model.host = host;
  empty_remote_nodes(model);
  const auto is_remote = [&](const Tap& tap) { return model.nodes[tap.node].remote; };
  for (const Node& node : model.nodes) {
    for (const Input& input : node.inputs) {
      if (input.wire() == nullptr || model.flat.nodes[input.source.node].host == node.flat->host) {
        continue;
      }
      check_size(model, input);
      if (!node.remote) {
        find_transit(model, input, recorded);
      }
    }
  }
  std::erase_if(model.outputs, [&](const GraphOutput& output) { return is_remote(output.tap); });
  std::erase_if(model.checks,
                [&](const Check& check) { return !check.expects_trip && is_remote(check.tap); });
  if (model.until && is_remote(*model.until)) {
    model.until.reset();
  }
}

Transits transits_of(const Model& model) {
  Transits transits;
  for (const Node& node : model.nodes) {
    for (const Output& output : node.outputs) {
      if (output.transit > 0) {
        transits[output_name(node, output)] = output.transit;
      }
    }
  }
  return transits;
}

}  // namespace kinegraph
