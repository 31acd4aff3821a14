// Turns the model of a whole graph into that of one host.
#pragma once

#include <map>
#include <string>

#include "runtime/check/model.hpp"

namespace kinegraph {

/// By "node.output": Output::transit, for each that has one.
using Transits = std::map<std::string, Time>;

/// The other hosts' nodes keep their ports and timing, and lose their code. Their outputs and
/// checks are left to them. A replay gives the `recorded` transits, since its samples come when
/// they came.
void split_for_host(Model& model, const std::string& host, const Transits* recorded);

Transits transits_of(const Model& model);

}  // namespace kinegraph
