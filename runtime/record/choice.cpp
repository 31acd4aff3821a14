#include "runtime/record/choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "runtime/record/format.hpp"
#include "runtime/record/pattern.hpp"

namespace kinegraph {
namespace {

/// Within the format's limits, the first of these go first.
enum class Claim { needed, named, watched, small, none };

struct Candidate {
  RecordedSignal signal;
  Claim claim = Claim::none;
  std::vector<std::string_view> outputs{};  // of the graph, that are parts of it

  bool is_small() const { return signal.shape.bytes() <= format::small_bytes; }
  void raise(Claim to) { claim = std::min(claim, to); }
};

void add_inputs(const Node& node, std::uint32_t position, std::vector<Candidate>& all) {
  for (std::uint32_t port = 0; port < node.inputs.size(); ++port) {
    const Input& input = node.inputs[port];
    if (input.wire() == nullptr) {
      continue;
    }
    const bool shares_name = std::any_of(node.outputs.begin(), node.outputs.end(),
                                         [&](const Output& out) { return out.name == input.name; });
    const Shape& given = input.source.shape;
    Candidate& candidate = all.emplace_back(
        Candidate{{fmt::format("{}.{}{}", node.flat->path, input.name, shares_name ? ".in" : ""),
                   position,
                   port,
                   true,
                   {input.type(), input.raw->length, given.unit, given.frame}}});
    candidate.raise(candidate.is_small() ? Claim::watched : Claim::none);
  }
}

std::vector<Candidate> candidates_of(const Model& model) {
  std::vector<Candidate> all;
  std::vector<std::size_t> first_outputs(model.nodes.size());
  for (std::uint32_t position = 0; position < model.order.nodes.size(); ++position) {
    const NodeId id = model.order.nodes[position];
    const Node& node = model.nodes[id];
    if (!node.type->is_recomputed() && !node.remote) {
      add_inputs(node, position, all);
    }
    first_outputs[id] = all.size();
    for (std::uint32_t port = 0; port < node.outputs.size(); ++port) {
      const Output& output = node.outputs[port];
      if (node.remote && output.transit == 0) {
        continue;
      }
      all.push_back({{fmt::format("{}.{}", node.flat->path, output.name), position, port, false,
                      output.shape},
                     node.type->is_recomputed() ? Claim::none : Claim::needed});
    }
  }
  for (const GraphOutput& output : model.outputs) {
    Candidate& candidate = all[first_outputs[output.tap.node] + output.tap.output];
    candidate.outputs.push_back(output.name);
    candidate.raise(candidate.is_small() ? Claim::watched : Claim::none);
  }
  return all;
}

void apply_pattern(const std::string& pattern, std::vector<Candidate>& all, Diagnostics& errors) {
  bool found = pattern == "none" || pattern == "small";
  for (Candidate& candidate : all) {
    if (matches(pattern, candidate.signal.name) ||
        std::any_of(candidate.outputs.begin(), candidate.outputs.end(),
                    [&](std::string_view name) { return matches(pattern, name); })) {
      candidate.raise(Claim::named);
      found = true;
    } else if (pattern == "small" && candidate.is_small()) {
      candidate.raise(Claim::small);
    }
  }
  if (!found) {
    std::vector<std::string_view> names;
    for (const Candidate& candidate : all) {
      names.push_back(candidate.signal.name);
      names.insert(names.end(), candidate.outputs.begin(), candidate.outputs.end());
    }
    errors.error({}, fmt::format("--record-signals {} matches no signal", quote(pattern)),
                 suggest(pattern, names));
  }
}

/// Takes the claim from those that do not fit.
void keep_within_limits(std::vector<Candidate>& all, Diagnostics& errors) {
  std::size_t count = 0;
  std::size_t bytes = 0;
  std::size_t left_out = 0;
  const std::string limit = fmt::format("a recording holds at most {} signals, of {} MiB together",
                                        format::most_signals, format::instant_bytes >> 20U);
  for (const Claim claim : {Claim::needed, Claim::named, Claim::watched, Claim::small}) {
    for (Candidate& candidate : all) {
      if (candidate.claim != claim) {
        continue;
      }
      const std::size_t size = candidate.signal.shape.bytes();
      if (count < format::most_signals && bytes + size <= format::instant_bytes) {
        ++count;
        bytes += size;
      } else if (claim <= Claim::named) {
        errors.error({}, fmt::format("cannot record {}: {}", quote(candidate.signal.name), limit));
        return;
      } else {
        candidate.claim = Claim::none;
        ++left_out;
      }
    }
  }
  if (left_out > 0) {
    errors.warning({}, fmt::format("{} signals are not recorded: {}", left_out, limit),
                   "choose among them with --record-signals");
  }
}

}  // namespace

std::vector<RecordedSignal> choose_signals(const Model& model,
                                           const std::vector<std::string>& patterns,
                                           Diagnostics& errors) {
  std::vector<Candidate> all = candidates_of(model);
  for (const std::string& pattern :
       patterns.empty() ? std::vector<std::string>{"small"} : split_patterns(patterns)) {
    apply_pattern(pattern, all, errors);
  }
  keep_within_limits(all, errors);
  std::vector<RecordedSignal> chosen;
  for (Candidate& candidate : all) {
    if (candidate.claim != Claim::none) {
      chosen.push_back(std::move(candidate.signal));
    }
  }
  return chosen;
}

}  // namespace kinegraph
