#include "runtime/check/load.hpp"

#include <fmt/core.h>

#include <kinegraph/random.hpp>
#include <utility>

#include "runtime/check/checks.hpp"
#include "runtime/check/order.hpp"
#include "runtime/check/routes.hpp"
#include "runtime/check/settle.hpp"
#include "runtime/read/graph_reader.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

void find_types(Model& model, const LoadOptions& options) {
  for (const std::string& folder : options.plugin_path) {
    model.registry.index(folder);
  }
  for (const std::string& plugin : options.plugins) {
    model.registry.add(plugin, {});
  }
  if (options.origin.archive == nullptr) {
    for (const Value& plugin : model.flat.plugins) {
      model.registry.add(resolve_path(plugin), plugin.place);
    }
  }
  model.nodes.reserve(model.flat.nodes.size());
  std::vector<std::pair<Node*, const NodeOutline*>> stand_ins;
  for (FlatNode& flat : model.flat.nodes) {
    Node& node = model.nodes.emplace_back(flat, model.documents.arena);
    if (!flat.type->is_text()) {
      continue;
    }
    if (options.casting == nullptr) {
      node.type = model.registry.find(flat.type->text, flat.type->place);
    } else if (const NodeOutline* outline = options.casting->stand_in(flat, model)) {
      stand_ins.emplace_back(&node, outline);
    } else {
      node.type = options.casting->find(flat, model);
    }
  }
  // Last, so that a signal type that has changed is blamed on the outline and not on its plugin.
  for (const auto& [node, outline] : stand_ins) {
    node->type = stand_in_type(*outline, model, node->flat->place);
  }
  for (Node& node : model.nodes) {
    node.failed = node.type == nullptr;
  }
}

bool place_objects(Model& model) {
  std::size_t total = 0;
  for (const NodeId id : model.order.nodes) {
    Node& node = model.nodes[id];
    if (node.type == nullptr) {
      continue;
    }
    const std::size_t bytes = std::max(node.type->raw.node_bytes, 1U);
    total += bytes;
    if (total > limits::memory_bytes) {
      model.diagnostics().error(node.flat->place, fmt::format("the nodes need more than {} GiB",
                                                              limits::memory_bytes >> 30U));
      return false;
    }
    node.object = static_cast<std::byte*>(model.objects.allocate(bytes, node.type->raw.node_align));
  }
  return true;
}

}  // namespace

const SignalType* Input::type() const {
  if (wanted.type != nullptr) {
    return wanted.type;
  }
  return source.shape.type != nullptr ? source.shape.type : scalar_type(KG_TYPE_FLOAT64);
}

void Node::destroy() {
  if (std::exchange(constructed, false) && type->raw.destroy != nullptr) {
    type->raw.destroy(object);
  }
}

Model::~Model() {
  for (Node& node : nodes) {
    node.destroy();
  }
}

std::uint64_t derive_seed(std::uint64_t seed, std::string_view name) {
  std::uint64_t hash = 0xcbf29ce484222325U;  // FNV-1a
  for (const char c : name) {
    hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
  }
  hash ^= kg::split_mix(seed);
  return kg::split_mix(hash);
}

std::unique_ptr<Model> load_model(const std::string& path, const LoadOptions& options) {
  auto model = std::make_unique<Model>();
  model->seed = options.seed;
  model->path = path;
  model->overrides = options.origin.overrides;
  model->overrides.insert(model->overrides.end(), options.overrides.begin(),
                          options.overrides.end());
  model->documents.origin = options.origin;
  model->documents.drafts = options.drafts;
  model->documents.veto = options.veto;
  model->flat = read_graph(path, options.overrides, model->documents);
  find_types(*model, options);
  std::vector<bool> is_actuator;
  for (const Node& node : model->nodes) {
    is_actuator.push_back(node.type != nullptr && node.type->is_actuator());
  }
  model->order = find_order(model->flat, is_actuator, model->diagnostics());
  if (place_objects(*model)) {
    settle_nodes(*model);
    route_wires(*model);
    read_outputs_and_checks(*model);
  }
  if (options.host) {
    split_for_host(*model, *options.host, options.transits);
  }
  return model;
}

void refuse_open_inputs(Model& model) {
  if (const Value* input = model.flat.open_input) {
    model.diagnostics().error(
        input->key_place,
        fmt::format("this graph cannot run alone, since nothing feeds its input {}",
                    quote(input->key)),
        R"(run a graph that includes it with "graph")");
  }
}

}  // namespace kinegraph
