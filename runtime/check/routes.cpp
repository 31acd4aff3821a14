#include "runtime/check/routes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/check/stages.hpp"
#include "runtime/check/trace.hpp"

namespace kinegraph {
namespace {

std::vector<std::string_view> input_names(const Node& node) {
  std::vector<std::string_view> names;
  for (const PortType& port : node.type->inputs) {
    if (!port.is_group() || port.is_list()) {
      names.push_back(port.name);
    }
  }
  for (const Input& input : node.inputs) {
    if (input.declared->is_group() && !input.declared->is_list()) {
      names.push_back(input.name);
    }
  }
  return names;
}

std::string_view written_name(const Input& input) {
  return input.declared->is_list() ? input.declared->name : input.name;
}

class Router {
 public:
  explicit Router(Model& model) : model_(model), errors_(model.diagnostics()) {}

  void route(Node& node) {
    for (const FlatInput& written : node.flat->inputs) {
      if (written.wire != nullptr) {
        trace(model_, *written.wire, &errors_);
      }
    }
    if (!node.configured) {
      return;
    }
    if (check_names(node)) {
      check_all_wired(node);
    }
    for (Input& input : node.inputs) {
      if (input.source.shape.type != nullptr && !model_.nodes[input.source.node].failed) {
        route_input(node, input);
      }
    }
    read_triggers(node);
    if (node.type->is_actuator()) {
      check_actuator(node);
    }
  }

 private:
  void check_actuator(const Node& node) {
    const Input* with_idle = nullptr;
    const Input* without = nullptr;
    for (const Input& input : node.inputs) {
      if (input.stages && !input.stages->guards.empty()) {
        const bool idles = !input.stages->guards.back().idle.empty();
        with_idle = idles ? &input : with_idle;
        without = idles || input.declared->optional() ? without : &input;
      }
    }
    if (with_idle != nullptr && without != nullptr) {
      errors_.error(
          without->wire()->place,
          fmt::format("{} has an \"idle\" for {} but none for {}, so it could never be sent",
                      node.flat->subject().text(), quote(with_idle->name), quote(without->name)),
          "give both wires one, or neither");
    }
    if (node.flat->latency > 0) {
      errors_.error(node.flat->place,
                    fmt::format("{} is an actuator, so it cannot have a latency",
                                node.flat->subject().text()),
                    "its safe command could not be sent in time");
    }
  }

  static bool may_lack_ports(const Node& node) {
    return node.failed &&
           std::any_of(node.type->inputs.begin(), node.type->inputs.end(),
                       [](const PortType& port) { return port.is_group() && !port.is_list(); });
  }

  bool check_names(const Node& node) {
    known_.assign(node.flat->inputs.size(), false);
    for (const Input& input : node.inputs) {
      if (input.written == nullptr) {
        continue;
      }
      known_[input.written - node.flat->inputs.data()] = true;
      if (input.written->in_list && !input.declared->is_list()) {
        errors_.error(input.written->place,
                      fmt::format("input {} of {} takes one wire, not a list", quote(input.name),
                                  node.flat->subject().text()),
                      "a math.pack node joins several");
        return false;
      }
    }
    bool good = true;
    for (std::size_t i = 0; i < known_.size() && !may_lack_ports(node); ++i) {
      if (known_[i]) {
        continue;
      }
      const FlatInput& written = node.flat->inputs[i];
      const std::vector<std::string_view> names = input_names(node);
      if (std::count(names.begin(), names.end(), written.name) == 0) {
        errors_.error(
            written.place,
            fmt::format("{} has no input {}", node.flat->subject().text(), quote(written.name)),
            suggest(written.name, names));
        good = false;
      }
    }
    return good;
  }

  void check_all_wired(const Node& node) {
    const auto report = [&](std::string_view name, std::string_view help) {
      errors_.error(
          node.flat->place,
          fmt::format("{} needs a wire into {}", node.flat->subject().text(), quote(name)),
          std::string(help));
    };
    for (const Input& input : node.inputs) {
      if (input.wire() == nullptr && !input.declared->optional()) {
        report(input.name, input.declared->help);
      }
    }
    for (const PortType& port : node.type->inputs) {
      if (port.is_list() && !port.optional() &&
          std::none_of(node.inputs.begin(), node.inputs.end(),
                       [&](const Input& input) { return input.declared == &port; })) {
        report(port.name, port.help);
      }
    }
  }

  void route_input(const Node& node, Input& input) {
    const Wire& wire = *input.wire();
    const Node& source = model_.nodes[wire.node];
    if (!misfit(input.wanted, input.source.shape, "").empty()) {
      // What a failed node wants of a wire may be a guess, unless its declaration says so.
      const PortType& port = *input.declared;
      if (!node.failed || !(port.length_of || port.unit_of || port.frame_of)) {
        errors_.error(
            wire.place,
            fmt::format("input {} of {} needs {}", quote(input.name), node.flat->subject().text(),
                        misfit(input.wanted, input.source.shape, wire_name(model_, wire))),
            input.source.shape.type->is_struct() && input.type() != input.source.shape.type
                ? fmt::format("a wire can pick a field, as in \"{}.{}\"", wire_name(model_, wire),
                              input.source.shape.type->fields.front().name)
                : "");
      }
      return;
    }
    input.stages = read_stages(model_, node, input, memory_);
    if (source.flat->host != node.flat->host && wire.delay == 0) {
      const auto host = [](const Node& end) {
        return end.flat->host.empty() ? "no named host" : "host " + quote(end.flat->host);
      };
      errors_.error(
          wire.place,
          fmt::format("this wire leads from {} on {} to {} on {}, so it needs a \"delay\" "
                      "of some duration",
                      quote(source.flat->path), host(source), quote(node.flat->path), host(node)),
          R"(the network's budget, as in "delay": "5 ms")");
    }
    if (source.type->is_device() &&
        (!input.stages || std::none_of(input.stages->guards.begin(), input.stages->guards.end(),
                                       [](const GuardRule& guard) { return guard.max_age; }))) {
      errors_.warning(wire.place,
                      fmt::format("{} comes from a device and has no \"max_age\", so nothing would "
                                  "notice if it died",
                                  quote(wire_name(model_, wire))));
    }
  }

  void read_triggers(Node& node) {
    if (node.flat->triggers.empty() || may_lack_ports(node)) {
      return;
    }
    const Subject owner = node.flat->subject();
    const std::vector<std::string_view> names = input_names(node);
    bool good = true;
    for (const Value& trigger : node.flat->triggers) {
      good = Fields(errors_).choice(trigger, {"", "trigger", &owner}, names) && good;
      for (Input& input : node.inputs) {
        if (written_name(input) != trigger.text || input.wire() == nullptr) {
          continue;
        }
        input.triggers = true;
        if (input.wire()->latched) {
          errors_.error(trigger.place,
                        fmt::format("{} cannot trigger {}, since its wire has \"delay\": true",
                                    quote(input.name), owner.text()),
                        "give the delay a duration, or the node a rate");
        }
      }
    }
    if (good && std::none_of(node.inputs.begin(), node.inputs.end(),
                             [](const Input& input) { return input.triggers; })) {
      errors_.error(node.flat->triggers.front().place,
                    fmt::format("{} would never step: no trigger of it is wired", owner.text()));
    }
  }

  Model& model_;
  Diagnostics& errors_;
  std::vector<bool> known_;
  std::size_t memory_ = 0;
};

}  // namespace

void route_wires(Model& model) {
  Router router(model);
  for (Node& node : model.nodes) {
    router.route(node);
  }
  if (!model.diagnostics().failed() && model.flat.open_input == nullptr &&
      std::none_of(model.nodes.begin(), model.nodes.end(),
                   [](const Node& node) { return static_cast<bool>(node.flat->rate); })) {
    model.diagnostics().error(model.flat.place, "no node has a rate, so nothing would ever step");
  }
}

}  // namespace kinegraph
