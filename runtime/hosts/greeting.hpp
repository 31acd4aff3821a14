// The hello by which hosts find out that they do not run the same graph.
#pragma once

#include <optional>

#include "runtime/hosts/messages.hpp"
#include "runtime/hosts/roster.hpp"

namespace kinegraph::hosts {

/// A host with another graph, seed or version.
struct Stranger {
  bool is_running = false;
  bool has_known_name = false;  // else it is probably somebody else's
  std::array<char, 400> text{};
};

class Greeting {
 public:
  Greeting(const Model& model, const Roster& roster) : model_(model), roster_(roster) {}

  std::size_t room() const;
  std::byte* write(std::byte* at, bool answers) const;
  /// What follows the head of a hello that does not fit this graph. It allocates nothing.
  std::optional<Stranger> read(const Head& head, MessageReader& message) const;

 private:
  const Model& model_;
  const Roster& roster_;
};

}  // namespace kinegraph::hosts
