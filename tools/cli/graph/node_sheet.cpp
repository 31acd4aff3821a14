#include "tools/cli/graph/node_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/plugins/abi_struct.hpp"

namespace kinegraph::cli {
namespace {

std::string unit_rule_text(Dimension unit, const std::optional<Leader>& leader) {
  if (!leader) {
    return unit == Dimension::pure() ? "" : unit.text();
  }
  return fmt::format("as {}{}", leader->name, unit.known ? ", times " + unit.text() : "");
}

std::string in_brackets(const std::vector<std::string>& notes) {
  const std::string text = joined(notes, "; ");
  return text.empty() ? "" : " (" + text + ")";
}

TextRow port_row(const PortType& port) {
  std::string type = port.shape.text();
  if (port.shape.length == 0) {
    type =
        port.shape.type == nullptr ? "any type" : fmt::format("{} or array", port.shape.type->name);
  }
  const char* const group = port.is_list() ? "a list of wires" : "named by the parameters";
  return {
      std::string(port.name), type, unit_rule_text(port.shape.unit, port.unit_of),
      std::string(port.help) +
          in_brackets({port.optional() ? "optional" : "", port.is_group() ? group : "",
                       port.length_of ? fmt::format("as long as {}", port.length_of->name) : "",
                       port.shape.frame.empty() ? "" : fmt::format("frame {}", port.shape.frame)})};
}

std::string param_type_text(const ParamType& param) {
  constexpr std::array<const char*, 11> names{"any",    "bool",   "number", "integer",
                                              "text",   "choice", "path",   "number or list",
                                              "matrix", "list",   "record"};
  if (param.raw.kind != KG_PARAM_LIST) {
    return names.at(param.raw.kind);
  }
  const bool fixed = param.raw.min_items == param.raw.max_items;
  return fmt::format("[{}{}]", fixed ? fmt::format("{} x ", param.raw.min_items) : "",
                     param_type_text(param.parts.front()));
}

void add_param_rows(const ParamType& param, const std::string& prefix, std::vector<TextRow>& rows) {
  const ParamType* element = &param;
  while (element->raw.kind == KG_PARAM_LIST) {
    element = &element->parts.front();
  }
  // Bounds that only keep a value within its C++ type tell the user nothing.
  Bounds bounds = element->bounds;
  bounds.min = bounds.min < -2e9 ? -INFINITY : bounds.min;
  bounds.max = bounds.max > 2e9 ? INFINITY : bounds.max;
  const char* const need = param.optional() ? "optional" : "required";
  rows.push_back(
      {prefix + std::string(param.name), param_type_text(param),
       unit_rule_text(element->unit, param.unit_of),
       std::string(param.help) +
           in_brackets(
               {joined({element->choices.begin(), element->choices.end()}, ", "), bounds.text({}),
                param.default_value ? fmt::format("default {}", param.raw.default_json) : need,
                (param.raw.flags & KG_PARAM_TUNABLE) != 0 ? "tunable" : ""})});
  for (const ParamType& field : element->parts) {
    add_param_rows(field, fmt::format("{}{}.", prefix, param.name), rows);
  }
}

void add_structs(const SignalType* type, std::vector<const SignalType*>& structs) {
  if (type != nullptr && type->is_struct() &&
      std::count(structs.begin(), structs.end(), type) == 0) {
    structs.push_back(type);
    for (const Field& field : type->fields) {
      add_structs(field.shape.type, structs);
    }
  }
}

}  // namespace

NodeSheet sheet_of(const NodeType& type) {
  NodeSheet sheet;
  sheet.traits = joined(
      {std::string(type.kind_name()), type.is_device() ? "device" : "",
       type.aliases.empty() ? ""
                            : "also " + joined({type.aliases.begin(), type.aliases.end()}, ", ")},
      "; ");
  for (const auto& [rows, ports] :
       {std::pair{&sheet.inputs, &type.inputs}, {&sheet.outputs, &type.outputs}}) {
    for (const PortType& port : *ports) {
      rows->push_back(port_row(port));
      add_structs(port.shape.type, sheet.structs);
    }
  }
  for (const ParamType& param : type.params) {
    add_param_rows(param, "", sheet.params);
  }
  for (const BlockType& block : type.blocks) {
    if (block.is_counter()) {
      sheet.counts.push_back({std::string(block.name), std::string(block.help)});
    }
  }
  return sheet;
}

std::vector<TextRow> field_rows(const SignalType& type) {
  std::vector<TextRow> rows;
  for (const Field& field : type.fields) {
    rows.push_back({std::string(field.name), field.shape.text(),
                    unit_rule_text(field.shape.unit, std::nullopt), std::string(field.help)});
  }
  return rows;
}

}  // namespace kinegraph::cli
