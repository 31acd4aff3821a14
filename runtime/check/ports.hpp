// Makes a node's ports, and works out what each carries from the wires and the declarations.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "runtime/check/params.hpp"

namespace kinegraph {

/// Works on one node at a time.
class PortBuilder {
 public:
  explicit PortBuilder(Model& model) : model_(model) {}

  /// Starts on a node that has just been constructed: makes its inputs from their wires.
  void begin(Node& node);
  /// With the parameters known: makes the outputs, and applies the declared rules.
  void follow_rules(const std::vector<BoundParam>& params);
  /// `declared` or, if it follows another member, that one's unit times `declared`.
  Dimension unit_after(const std::optional<Leader>& leader, Dimension declared,
                       const std::vector<BoundParam>& params) const;

  /// Adds a port to a named group. nullptr if that is no group, or the name is taken.
  void* add(const kg_group* group, std::string_view name, const std::vector<BoundParam>& params);
  Input* input_at(const void* raw);
  Output* output_at(const void* raw);
  /// Tells an input with no known source to be what is wanted of it.
  void update(Input& input);

  /// A C string that lasts.
  const char* unit_text(Dimension unit);

 private:
  Shape leader_shape(const Leader& leader, const std::vector<BoundParam>& params) const;
  Shape ruled_shape(const PortType& port, const std::vector<BoundParam>& params) const;
  void add_input(const PortType& port, std::string_view name, const FlatInput* written, void* raw);
  void add_output(const PortType& port, std::string_view name, void* raw, const Shape& shape);
  const FlatInput* written_input(std::string_view name) const;
  template <class Raw>
  Raw* join_group(const PortType& port, std::size_t index);

  Model& model_;
  Node* node_ = nullptr;
  std::unordered_map<const void*, std::size_t> grouped_;  // where each port of a group is listed
  std::map<decltype(Dimension::powers), const char*> unit_texts_;
};

}  // namespace kinegraph
