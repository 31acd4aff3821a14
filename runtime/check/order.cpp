#include "runtime/check/order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/range/iterator_range.hpp>
#include <numeric>

namespace kinegraph {
namespace {

constexpr NodeId nobody = UINT32_MAX;

/// Edges lead from each node to those that it reads.
using Dependencies =
    boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                       boost::no_property, NodeId>;

bool is_direct(const FlatInput& input) {
  return input.wire != nullptr && input.wire->has_source() && input.wire->lag() == 0;
}

Dependencies dependencies(const FlatGraph& graph, bool with_delays) {
  std::vector<std::pair<NodeId, NodeId>> edges;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const auto first = static_cast<std::ptrdiff_t>(edges.size());
    for (const FlatInput& input : graph.nodes[id].inputs) {
      if (is_direct(input) || (with_delays && input.wire != nullptr && input.wire->has_source())) {
        edges.emplace_back(id, input.wire->node);
      }
    }
    std::sort(edges.begin() + first, edges.end());
    edges.erase(std::unique(edges.begin() + first, edges.end()), edges.end());
  }
  return {boost::edges_are_sorted, edges.begin(), edges.end(),
          static_cast<NodeId>(graph.nodes.size())};
}

/// Numbers the loops and single nodes so that each comes after those that it reads.
std::vector<NodeId> components(const Dependencies& reads) {
  const NodeId count = num_vertices(reads);
  std::vector<NodeId> component(count);
  std::vector<boost::default_color_type> colors(count);
  const auto index = get(boost::vertex_index, reads);
  if (count > 0) {
    boost::strong_components(
        reads, boost::make_iterator_property_map(component.begin(), index),
        boost::color_map(boost::make_iterator_property_map(colors.begin(), index)));
  }
  return component;
}

void report_loop(const FlatGraph& graph, const std::vector<NodeId>& component, NodeId start,
                 std::vector<const Wire*>& taken, Diagnostics& diagnostics) {
  // Walk upstream within the component until a node comes round again.
  NodeId at = start;
  for (; taken[at] == nullptr; at = taken[at]->node) {
    const auto& inputs = graph.nodes[at].inputs;
    taken[at] = std::find_if(inputs.begin(), inputs.end(), [&](const FlatInput& input) {
                  return is_direct(input) && component[input.wire->node] == component[start];
                })->wire;
  }
  std::vector<NodeId> loop{at};
  do {
    loop.push_back(taken[loop.back()]->node);
  } while (loop.back() != at);
  constexpr std::size_t shown = 20;
  std::string names;
  for (std::size_t i = 0; i < std::min(loop.size(), shown); ++i) {
    names += fmt::format("{}{}", i == 0 ? "" : " -> ", graph.nodes[loop[loop.size() - 1 - i]].path);
  }
  const bool slow =
      std::any_of(loop.begin(), loop.end(), [&](NodeId id) { return graph.nodes[id].latency > 0; });
  diagnostics.error(taken[at]->place,
                    fmt::format("this loop has no delayed wire{}: {}{}",
                                slow ? ", and a latency does not break a loop" : "", names,
                                loop.size() > shown ? " -> ..." : ""),
                    R"(write one of its wires as { "from": ..., "delay": true })");
}

void report_loops(const FlatGraph& graph, const Dependencies& reads,
                  const std::vector<NodeId>& component, Diagnostics& diagnostics) {
  std::vector<bool> reported(graph.nodes.size());
  std::vector<const Wire*> taken(graph.nodes.size());
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    for (const NodeId source : boost::make_iterator_range(adjacent_vertices(id, reads))) {
      if (component[source] == component[id] && !reported[component[id]]) {
        reported[component[id]] = true;
        report_loop(graph, component, id, taken, diagnostics);
      }
    }
  }
}

struct Strand {
  std::uint32_t level = 0;
  Rate rate;
  NodeId head = 0;
};

}  // namespace

Order find_order(const FlatGraph& graph, const std::vector<bool>& is_actuator,
                 Diagnostics& diagnostics) {
  const auto count = static_cast<NodeId>(graph.nodes.size());
  const Dependencies reads = dependencies(graph, false);
  const std::vector<NodeId> component = components(reads);
  report_loops(graph, reads, component, diagnostics);
  std::vector<NodeId> sorted(count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](NodeId a, NodeId b) { return component[a] < component[b]; });

  std::vector<std::uint32_t> readers(count);
  for (const auto edge : boost::make_iterator_range(edges(reads))) {
    ++readers[target(edge, reads)];
  }
  std::vector<Strand> strands;
  std::vector<std::uint32_t> level(count);
  std::vector<NodeId> next(count, nobody);
  for (const NodeId id : sorted) {
    const auto sources = boost::make_iterator_range(adjacent_vertices(id, reads));
    if (is_actuator[id] && readers[id] == 0) {
      strands.push_back({UINT32_MAX, graph.nodes[id].rate, id});
      continue;
    }
    if (sources.size() == 1 && readers[sources.front()] == 1 &&
        component[sources.front()] != component[id]) {
      next[sources.front()] = id;
      level[id] = level[sources.front()];
      continue;
    }
    for (const NodeId source : sources) {
      level[id] = std::max(level[id], level[source] + 1);
    }
    strands.push_back({level[id], graph.nodes[id].rate, id});
  }
  // Strands of one rate lie together, so that an instant skips them in one jump.
  std::sort(strands.begin(), strands.end(), [](const Strand& a, const Strand& b) {
    if (a.level != b.level) {
      return a.level < b.level;
    }
    return a.rate != b.rate ? b.rate < a.rate : a.head < b.head;
  });

  Order order;
  order.position.resize(count);
  for (const Strand& strand : strands) {
    for (NodeId id = strand.head; id != nobody; id = next[id]) {
      order.position[id] = static_cast<std::uint32_t>(order.nodes.size());
      order.nodes.push_back(id);
    }
    order.strand_ends.push_back(static_cast<std::uint32_t>(order.nodes.size()));
  }
  return order;
}

std::vector<NodeId> order_with_delays(const FlatGraph& graph, const Order& order) {
  std::vector<NodeId> sorted = order.nodes;
  const bool any_delay = std::any_of(graph.nodes.begin(), graph.nodes.end(), [](const auto& node) {
    return std::any_of(node.inputs.begin(), node.inputs.end(), [](const FlatInput& input) {
      return input.wire != nullptr && input.wire->lag() > 0;
    });
  });
  if (any_delay) {
    const std::vector<NodeId> component = components(dependencies(graph, true));
    std::stable_sort(sorted.begin(), sorted.end(),
                     [&](NodeId a, NodeId b) { return component[a] < component[b]; });
  }
  return sorted;
}

}  // namespace kinegraph
