// Constructs a node, gives it its parameters and inputs, and runs its configure.
#pragma once

#include <deque>
#include <map>
#include <string>

#include "runtime/check/ports.hpp"

namespace kinegraph {

/// What one attempt at configuring a node had to say.
struct Findings {
  Diagnostics of_params;
  Diagnostics of_node;  // from its configure, so perhaps only due to an error upstream
};

/// The runtime's side of kg_setup.
class Configurator {
 public:
  explicit Configurator(Model& model);

  /// May be repeated on a node. The result lasts until the next call.
  const Findings& configure(Node& node);

 private:
  static Configurator& of(const kg_setup* setup);
  bool bind_params();
  void run_configure();
  void say(bool is_error, const void* member, std::string_view text);
  void describe(const void* port, const kg_signal* raw);
  const BoundParam* param_at(const void* member) const;
  const char* parse_unit(const char* text, kg_unit* unit);
  const char* read_file(const char* path, const char** bytes, std::size_t* count);

  Model& model_;
  Findings findings_;
  PortBuilder ports_;
  ParamBinder binder_;
  kg_setup setup_{};
  Node* node_ = nullptr;
  std::vector<BoundParam> params_;
  std::deque<std::string> lent_;  // text and files that the node may read until it returns
  std::map<std::string, Unit, std::less<>> units_;
};

}  // namespace kinegraph
