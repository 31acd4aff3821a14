// Steps one node in a unit test. docs/embedding.md is its manual.
#pragma once

#include <kinegraph/graph.hpp>

namespace kg {

/// A graph of one node, whose inputs and outputs are the node's own. The runtime checks and runs it
/// as it would in any graph, at 100 Hz unless the options give a rate.
class __attribute__((visibility("default"))) Harness : public Graph {
 public:
  /// `params` is a JSON object, as a graph file has it. For an input `in` that takes a list of
  /// wires, name `in_0`, `in_1` and so on among the options' inputs.
  explicit Harness(const std::string& type, const std::string& params = "{}",
                   const GraphOptions& options = {});

  /// Throws an Error that gives both values, unless the output has these.
  void expect(std::string_view output, std::span<const double> values, double within = 0) const;
  void expect(std::string_view output, std::initializer_list<double> values,
              double within = 0) const {
    expect(output, std::span(values.begin(), values.size()), within);
  }
  void expect(std::string_view output, double value, double within = 0) const {
    expect(output, std::span(&value, 1), within);
  }
};

}  // namespace kg
