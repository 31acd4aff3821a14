// What every host works out alike from the graph: who takes part, and what passes between them.
#pragma once

#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph::hosts {

struct Member {
  static constexpr Time grace = 200'000'000;

  std::string_view name;
  bool has_actuator_device = false;
  bool has_finishers = false;
  // The shortest lag of any wire between it and this host, or 0 if there is none.
  Time budget_from = 0;
  Time budget_to = 0;

  /// It is taken for lost when it is this far behind.
  Time patience() const { return grace + budget_from; }
};

/// An output that some other host reads.
struct Crossing {
  NodeId node = 0;
  std::uint32_t output = 0;
  std::size_t host = 0;
  std::size_t bytes = 0;
};

struct Roster {
  explicit Roster(const Model& model);

  std::vector<Member> members;  // by name
  std::size_t self = 0;
  std::vector<Crossing> crossings;

  /// Of each node. Paths are left out, since files and ports lie elsewhere on each computer.
  std::vector<std::uint32_t> prints;
  std::uint64_t graph = 0;  // of those, the outputs, checks and endings, and the seed
};

}  // namespace kinegraph::hosts
