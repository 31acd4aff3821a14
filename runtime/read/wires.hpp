// Follows wires through the ports of subgraphs to the node that they start at.
#pragma once

#include <optional>
#include <vector>

#include "runtime/read/flat_graph.hpp"
#include "runtime/read/key_index.hpp"
#include "runtime/read/scope.hpp"

namespace kinegraph {

/// One use of a graph file: the root, or a subgraph.
struct GraphUse {
  /// What a name under "nodes" turned out to be.
  struct Child {
    NodeId node = Wire::broken;
    GraphUse* subgraph = nullptr;
    bool absent = false;  // its "when" is false
  };

  /// The wire at an input or output, once it has been followed.
  struct PortWire {
    const Wire* wire = nullptr;
    bool started = false;
    bool done = false;
  };

  GraphUse* parent = nullptr;
  const Value* file = nullptr;
  const Value* written = nullptr;  // the node that includes it
  Subject subject;
  std::optional<Scope> scope;
  Value nodes;  // these three are records, or null
  Value inputs;
  Value outputs;
  std::vector<Child> children;  // each beside the items of its record
  KeyIndex by_name;             // of a large file's nodes
  std::vector<PortWire> input_wires;
  std::vector<PortWire> output_wires;
};

/// What outlasts the reading, once the use's wires have been followed.
FlatUse flatten(const GraphUse& use, Arena& arena);

/// Every function gives nullptr for a wire left unwired, and a broken wire after an error.
class WireReader {
 public:
  explicit WireReader(Documents& documents);

  /// "node.port", or an object with "from".
  const Wire* read(GraphUse& use, const Value& written);
  const Wire* input(GraphUse& use, std::size_t index);
  const Wire* output(GraphUse& use, std::size_t index);
  /// As a check or "until" names it: one of the graph's outputs, or any node's.
  const Wire* signal(GraphUse& use, const Value& text, const Subject& subject);

 private:
  const Wire* reference(GraphUse& use, const Value& text);
  const Wire* through(const Wire* upstream, std::string_view path, Place place,
                      const WireOptions* options = nullptr, const InputContract* contract = nullptr,
                      std::string_view text = {});
  const Wire* port(GraphUse& use, bool is_input, std::string_view path, const Value& text);
  const Wire* read_input(GraphUse& use, const Value& declared);
  const Wire* read_output(GraphUse& use, const Value& declared);
  const WireOptions* read_options(const Value& wire);
  const Wire* refuse(Place place, std::string cause, std::string hint = {});
  template <class Read>
  const Wire* once(GraphUse::PortWire& memo, const Value& declared, Read read);

  Documents& documents_;
  Fields fields_;
  const Wire* broken_;
  int depth_ = 0;
};

}  // namespace kinegraph
