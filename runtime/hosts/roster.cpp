#include "runtime/hosts/roster.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "runtime/check/outline.hpp"
#include "runtime/check/params.hpp"
#include "runtime/check/trace.hpp"
#include "runtime/read/json_text.hpp"

namespace kinegraph::hosts {
namespace {

std::string layout_text(const Shape& shape) {
  std::string text = fmt::format("{} {}{{", shape.length, shape.type->name);
  for (const Field& field : shape.type->fields) {
    text += fmt::format("{} {} {},", field.name, field.offset, layout_text(field.shape));
  }
  return text + '}';
}

std::string text_without_paths(const kg_value& value, const ParamType& param) {
  if (param.raw.kind == KG_PARAM_PATH) {
    return {};
  }
  if (param.parts.empty() || value.count == 0) {
    return json_text(value);
  }
  std::string text = "[";
  for (std::size_t i = 0; i < value.count; ++i) {
    text += text_without_paths(*value.items[i], param.parts[std::min(i, param.parts.size() - 1)]);
    text += ',';
  }
  return text + ']';
}

std::string node_text(const Model& model, const Node& node) {
  const NodeOutline outline = outline_of(model, node);
  std::string text = fmt::format("{} {} {} {} {} {}", outline.path, outline.type, node.flat->host,
                                 outline.rate.steps, outline.rate.span, outline.latency);
  Diagnostics ignored;
  ParamBinder binder(ignored);
  for (const ParamType& param : node.type->params) {
    const kg_value* value = binder.resolve(node, param);
    text += fmt::format(" {}={}", param.name,
                        value != nullptr ? text_without_paths(*value, param) : "");
  }
  for (const PortOutline& input : outline.inputs) {
    text += fmt::format(" {}<{}", input.name, input.wire);
  }
  for (const PortOutline& output : outline.outputs) {
    text += fmt::format(" {}>{}", output.name, layout_text(output.shape));
  }
  return text;
}

std::string root_text(const Model& model) {
  const FlatGraph& flat = model.flat;
  std::string text =
      fmt::format("{} {} {}", flat.duration.value_or(-1), static_cast<int>(flat.overrun),
                  flat.until != nullptr ? wire_name(model, *flat.until) : "");
  for (const FlatOutput& output : flat.outputs) {
    text += fmt::format(" {}={}", output.name, wire_name(model, *output.wire));
  }
  for (const FlatCheck& check : flat.checks) {
    text += json_text(check.fields);
  }
  return text;
}

void shorten(Time& budget, Time lag) { budget = budget > 0 ? std::min(budget, lag) : lag; }

}  // namespace

Roster::Roster(const Model& model) : graph(derive_seed(model.seed, root_text(model))) {
  const auto index_of = [&](std::string_view host) -> std::size_t {
    return std::lower_bound(model.hosts.begin(), model.hosts.end(), host) - model.hosts.begin();
  };
  for (const std::string_view name : model.hosts) {
    members.push_back({name});
  }
  self = index_of(model.host);
  std::set<std::pair<NodeId, std::uint32_t>> crossing;
  for (const Node& node : model.nodes) {
    const std::size_t host = index_of(node.flat->host);
    members[host].has_actuator_device |= node.type->is_actuator_device();
    members[host].has_finishers |= node.will_finish;
    for (const Input& input : node.inputs) {
      const std::size_t from =
          input.wire() != nullptr ? index_of(model.flat.nodes[input.source.node].host) : host;
      if (from == host) {
        continue;
      }
      crossing.emplace(input.source.node, input.source.output);
      if (host == self) {
        shorten(members[from].budget_from, input.wire()->lag());
      } else if (from == self) {
        shorten(members[host].budget_to, input.wire()->lag());
      }
    }
    const std::uint64_t print = derive_seed(0, node_text(model, node));
    prints.push_back(static_cast<std::uint32_t>(print));
    graph = derive_seed(graph ^ print, "");
  }
  for (const auto& [id, output] : crossing) {
    const Node& node = model.nodes[id];
    crossings.push_back(
        {id, output, index_of(node.flat->host), node.outputs[output].shape.bytes()});
  }
}

}  // namespace kinegraph::hosts
