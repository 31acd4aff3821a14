#include "runtime/check/settle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "runtime/check/configure.hpp"
#include "runtime/check/order.hpp"
#include "runtime/check/trace.hpp"

namespace kinegraph {
namespace {

class Settler {
 public:
  explicit Settler(Model& model)
      : model_(model),
        configurator_(model),
        order_(order_with_delays(model.flat, model.order)),
        rank_(order_.size()),
        readers_(order_.size()),
        repeats_(order_.size()) {
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) {
      rank_[order_[rank]] = rank;
    }
  }

  void settle() {
    std::uint32_t horizon = 0;  // the last node that any so far reads
    for (std::uint32_t rank = 0; rank < order_.size(); ++rank) {
      const NodeId id = order_[rank];
      const bool in_loop = any_source(id, [&](NodeId source) { return rank_[source] >= rank; });
      if (in_loop || (horizon >= rank && rank > 0)) {
        for (const FlatInput& input : model_.flat.nodes[id].inputs) {
          if (input.wire != nullptr && input.wire->has_source()) {
            readers_[input.wire->node].push_back(id);
            horizon = std::max(horizon, rank_[input.wire->node]);
          }
        }
      }
      configure(id);
      if (horizon <= rank) {  // A loop is complete, and settles before anything downstream looks.
        repeat_while_stale();
      }
    }
    report();
  }

 private:
  template <class Test>
  bool any_source(NodeId id, Test test) const {
    const std::span<const FlatInput> inputs = model_.flat.nodes[id].inputs;
    return std::any_of(inputs.begin(), inputs.end(), [&](const FlatInput& input) {
      return input.wire != nullptr && input.wire->has_source() && test(input.wire->node);
    });
  }

  void configure(NodeId id) {
    Node& node = model_.nodes[id];
    if (node.type == nullptr) {
      return;
    }
    const Findings& findings = configurator_.configure(node);
    if (findings.of_params.empty() && findings.of_node.empty()) {
      findings_.erase(id);
    } else {
      findings_[id] = findings;
    }
    for (const NodeId reader : readers_[id]) {
      pending_.insert(rank_[reader]);
    }
  }

  const Input* stale_input(const Node& node) const {
    for (const Input& input : node.inputs) {
      if (input.wire() != nullptr && trace(model_, *input.wire()).shape != input.source.shape) {
        return &input;
      }
    }
    return nullptr;
  }

  void repeat_while_stale() {
    // Sweeps in order, so that a node with many stale inputs is repeated once for them all.
    for (std::uint32_t from = 0; !pending_.empty();) {
      auto next = pending_.lower_bound(from);
      next = next != pending_.end() ? next : pending_.begin();
      from = *next + 1;
      const NodeId id = order_[*next];
      pending_.erase(next);
      Node& node = model_.nodes[id];
      const Input* input = gave_up_ ? nullptr : stale_input(node);
      constexpr std::size_t patience = 24;
      if (input != nullptr && ++repeats_[id] > patience + 3 * node.inputs.size()) {
        give_up(node, *input);
      } else if (input != nullptr) {
        configure(id);
      }
    }
    gave_up_ = false;
  }

  void give_up(Node& node, const Input& input) {
    const Shape now = trace(model_, *input.wire()).shape;
    const bool grows = now.length != input.source.shape.length;
    model_.diagnostics().error(
        input.wire()->place,
        fmt::format("the {} of {} changes on every way round this loop", grows ? "length" : "unit",
                    quote(wire_name(model_, *input.wire()))),
        grows ? "pick the elements that it should keep"
              : R"(give a gain in the loop the unit that undoes it, such as "2 1/s")");
    node.failed = true;
    gave_up_ = true;
  }

  /// An error makes the shapes downstream guesses, so only the first on each path is reported.
  void report() {
    for (const NodeId id : order_) {
      Node& node = model_.nodes[id];
      const bool guessed =
          any_source(id,
                     [&](NodeId source) {
                       return rank_[source] < rank_[id] && model_.nodes[source].failed;
                     }) ||
          std::any_of(node.inputs.begin(), node.inputs.end(), [](const Input& input) {
            return input.wire() != nullptr && input.wire()->node != Wire::open &&
                   input.source.shape.type == nullptr;
          });
      if (const auto found = findings_.find(id); found != findings_.end()) {
        model_.diagnostics().merge(found->second.of_params);
        if (!guessed) {
          model_.diagnostics().merge(found->second.of_node);
        }
      }
      node.failed = node.failed || guessed;
    }
  }

  Model& model_;
  Configurator configurator_;
  std::vector<NodeId> order_;
  std::vector<std::uint32_t> rank_;
  std::vector<std::vector<NodeId>> readers_;
  std::vector<std::uint32_t> repeats_;
  std::set<std::uint32_t> pending_;  // ranks
  std::unordered_map<NodeId, Findings> findings_;
  bool gave_up_ = false;
};

}  // namespace

void settle_nodes(Model& model) { Settler(model).settle(); }

}  // namespace kinegraph
