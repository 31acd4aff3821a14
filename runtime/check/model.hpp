// A checked graph: every node configured, and every wire's type known and agreed.
#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <memory_resource>
#include <optional>
#include <vector>

#include "runtime/plugins/registry.hpp"
#include "runtime/read/flat_graph.hpp"

namespace kinegraph {

using Bytes = std::vector<std::byte>;

/// A part of a node's output.
struct Tap {
  NodeId node = Wire::broken;
  std::uint32_t output = 0;
  std::uint32_t offset = 0;  // bytes into the output's value
  Shape shape;
};

/// Neighbouring scalars of one type, and the limits that a guard keeps them within.
struct GuardedRun {
  std::uint32_t offset = 0;
  std::uint32_t kind = KG_TYPE_FLOAT64;
  std::uint32_t count = 1;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

struct GuardRule {
  Tap tap;
  std::vector<GuardedRun> runs;
  std::optional<Time> max_age;
  bool follows_arming = false;  // it has "safe"
  Bytes safe;                   // each of these is empty if it was not given; so is "hold"
  Bytes idle;
  Bytes fallback;
};

/// What happens to a sample on its way to an input, in this order.
struct WireStages {
  Tap delayed;  // the part that the delay keeps
  Bytes initial;
  std::vector<GuardRule> guards;
  bool converts = false;  // to the input's scalar type
  std::uint32_t queue = 0;
};

struct Input {
  std::string_view name;
  const PortType* declared = nullptr;
  kg_input* raw = nullptr;
  kg_wire* raw_wire = nullptr;
  const FlatInput* written = nullptr;  // nullptr if the graph does not mention it
  Tap source;                          // a null type if unwired, or not known
  Shape wanted;
  bool triggers = false;
  std::unique_ptr<WireStages> stages;  // nullptr: it reads the output where it lies

  const Wire* wire() const { return written != nullptr ? written->wire : nullptr; }
  /// The element type that the node sees.
  const SignalType* type() const;
  std::size_t bytes() const { return std::size_t{raw->length} * type()->raw.bytes; }
};

struct Output {
  std::string_view name;
  const PortType* declared = nullptr;
  kg_output* raw = nullptr;
  Shape shape;
  /// If it comes from another host: the shortest lag of this host's wires from it. Each sample is
  /// published here that long after it was there.
  Time transit = 0;
};

struct Node {
  Node(const FlatNode& written, Arena& arena)
      : flat(&written), inputs(arena.resource()), outputs(arena.resource()) {}

  const FlatNode* flat;
  const NodeType* type = nullptr;
  std::byte* object = nullptr;
  bool constructed = false;
  bool configured = false;  // its outputs can be looked up
  bool failed = false;
  bool will_finish = false;
  bool remote = false;  // another host runs it
  std::pmr::vector<Input> inputs;
  std::pmr::vector<Output> outputs;

  kg_block& block(const BlockType& declared) const {
    return *reinterpret_cast<kg_block*>(object + declared.raw.offset);
  }
  void destroy();
};

/// The order in which nodes step. A strand is a chain with no branch.
struct Order {
  std::vector<NodeId> nodes;
  std::vector<std::uint32_t> position;     // of each node in `nodes`
  std::vector<std::uint32_t> strand_ends;  // positions
};

struct GraphOutput {
  std::string_view name;
  Tap tap;
};

enum class Statistic { every, rms, mean, min, max, max_abs, final, count, settling_time };

/// What a check asks of one scalar of its signal.
struct CheckedLeaf {
  Leaf leaf;
  std::optional<double> min;
  std::optional<double> max;
  std::optional<double> near;
  double within = 0;
};

struct Check {
  std::string name;
  Time from = 0;
  Time to = INT64_MAX;  // not included
  Tap tap;
  Statistic statistic = Statistic::every;
  std::vector<CheckedLeaf> leaves;
  std::optional<bool> expects_trip;  // in place of a signal
};

/// Its nodes' objects are bound to the memory of one run, so load a model for each run.
struct Model {
  Model() = default;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model();

  Documents documents;
  Registry registry{documents};
  Arena objects;  // the nodes' own structs, side by side in the order in which they step
  std::deque<NodeType> stand_in_types;
  FlatGraph flat;
  std::string path;                    // of the root file, as given
  std::vector<std::string> overrides;  // the archived ones, then the user's
  std::uint64_t seed = 0;
  std::string host;                     // empty if this process runs every node
  std::vector<std::string_view> hosts;  // with a host, all of them, by name
  std::pmr::vector<Node> nodes{huge_pages()};
  Order order;
  std::vector<GraphOutput> outputs;
  std::vector<Check> checks;
  std::optional<Tap> until;

  Diagnostics& diagnostics() { return documents.diagnostics; }
};

/// Stirs a name into a seed.
std::uint64_t derive_seed(std::uint64_t seed, std::string_view name);

}  // namespace kinegraph
